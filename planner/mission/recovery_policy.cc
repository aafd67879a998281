#include "planner/mission/recovery_policy.h"

#include <fmt/core.h>

#include <utility>

#include "common/tracks.h"

namespace screeway {
namespace {

constexpr double kStallSeconds = 3;
// This many visits to a block count as progress: enough to drive into a dead end, out again, and
// through a manoeuvre.
constexpr int kUsefulVisits = 4;
constexpr int kSecondLooks = 2;
// The creeping state lasts long enough for perception to hear of it, and to answer with its cells.
constexpr int kCreepingCycles = 4;
// What is in sight may yet open, so the vehicle leaves to look elsewhere only after this share of
// its wait.
constexpr double kWatchingShare = 1.0 / 3;

}  // namespace

RecoveryPolicy::RecoveryPolicy(const Config& config)
    : config_(config.mission()),
      blocks_(config.vehicle().front_m() + config.vehicle().rear_m()),
      can_reverse_(config.arcs().reverse() && config.manoeuvres().enabled()),
      longest_yield_s_(PeopleRules(config).wait_for_movers_s) {}

RecoveryPolicy::Remedy RecoveryPolicy::Update(const Situation& now) {
  const double seconds = std::max(now.time_s - last_time_s_.value_or(now.time_s), 0.0);
  last_time_s_ = now.time_s;
  // Waiting for as long as the way round would take is never worse than twice the better choice.
  const bool must_back_away = now.route_closed && !now.mover_in_sight && can_reverse_ &&
                              (!backed_away_ || (state_ == RECOVERY_BACKING_OUT && now.has_path));
  if (now.held || (now.way_round_s && WouldYield(*now.way_round_s) && !must_back_away)) {
    if (now.free_to_move) yielded_s_ += seconds;
    held_ = now.held;
    way_round_s_ = now.held ? kInfinity : now.way_round_s.value_or(kInfinity);
    return Enter(now.held && !WouldYield(kInfinity) ? RECOVERY_GIVING_UP : RECOVERY_YIELDING,
                 Remedy::kNone);
  }
  if (state_ == RECOVERY_YIELDING) state_ = RECOVERY_NONE;
  stalled_s_ = now.at_rest && now.has_path && now.free_to_move ? stalled_s_ + seconds : 0;
  const bool stalled = stalled_s_ >= kStallSeconds;
  if (stalled) stalled_s_ = 0;

  if (std::exchange(was_closed_, now.route_closed) && now.route_closed) waited_s_ += seconds;
  if (now.route_closed) return WhileClosed(now, stalled);
  if (BreaksNewGround(now.position)) {
    waited_s_ = fruitless_s_ = 0;
    if (!now.way_round_s) yielded_s_ = 0;
    state_ = RECOVERY_NONE;
  }
  if (now.free_to_move) fruitless_s_ += seconds;
  return WhileOpen(now, stalled);
}

std::string RecoveryPolicy::Outlook(const std::string& giving_up) const {
  const auto left = [](double seconds) { return std::ceil(std::max(seconds, 0.0)); };
  if (state_ == RECOVERY_YIELDING) {
    return fmt::format("it drives on as soon as the way is clear; otherwise, in {} s, it {}",
                       left(std::min(way_round_s_, longest_yield_s_) - yielded_s_),
                       held_                      ? giving_up
                       : way_round_s_ < kInfinity ? "takes the way round"
                                                  : "looks for another way");
  }
  if (state_ != RECOVERY_WAITING) return "";
  const double watching_s = kWatchingShare * config_.wait_for_route_s() - waited_s_;
  const std::string look =
      watching_s > 0
          ? fmt::format(
                "; in {} s it may drive off, to look again at obstacles that it saw long ago",
                left(watching_s))
          : "";
  return fmt::format("it drives on as soon as a way opens{}; otherwise, in {} s, it {}", look,
                     left(config_.wait_for_route_s() - waited_s_), giving_up);
}

void RecoveryPolicy::NoteProgress() {
  visits_.clear();
  second_looks_ = 0;
}

RecoveryPolicy::Remedy RecoveryPolicy::WhileOpen(const Situation& now, bool stalled) {
  backed_away_ = false;
  creeping_cycles_ = 0;
  if (fruitless_s_ > config_.patience_s()) return Enter(RECOVERY_GIVING_UP, Remedy::kNone);
  if (stalled) return Enter(RECOVERY_BACKING_OUT, Remedy::kChangeGear);
  if (state_ == RECOVERY_WAITING) state_ = RECOVERY_LOOKING_AGAIN;
  if (!gap_) return Remedy::kNone;
  const double lengths_away = Distance(now.position, *gap_) / blocks_.size();
  reached_gap_ |= lengths_away < 0.5;
  if (!reached_gap_ || lengths_away < 2) return Enter(RECOVERY_SQUEEZING_THROUGH, Remedy::kNone);
  gap_.reset();
  return Enter(RECOVERY_NONE, Remedy::kRestoreMargins);
}

// The remedies come in the order of their cost, and each is tried a bounded number of times.
RecoveryPolicy::Remedy RecoveryPolicy::WhileClosed(const Situation& now, bool stalled) {
  if (now.narrow_gap && !gap_) {
    gap_ = now.narrow_gap;
    reached_gap_ = false;
    return Enter(RECOVERY_SQUEEZING_THROUGH, Remedy::kNarrowMargins);
  }
  if (waited_s_ >= config_.wait_for_route_s()) return Enter(RECOVERY_GIVING_UP, Remedy::kNone);
  if (can_reverse_ && !backed_away_ && now.at_rest) {
    backed_away_ = true;
    return Enter(RECOVERY_BACKING_OUT, Remedy::kBackAway);
  }
  if (state_ == RECOVERY_BACKING_OUT && backed_away_ && now.has_path && !stalled)
    return Remedy::kNone;
  if (backed_away_ && now.has_marks && second_looks_ < kSecondLooks) {
    ++second_looks_;
    return Enter(RECOVERY_LOOKING_AGAIN, Remedy::kForgetMarks);
  }
  // Perception hears of this state, and opens the ground behind a crest if its own checks allow
  // that.
  const bool may_creep = !config_.has_creep_over_crests() || config_.creep_over_crests();
  if (may_creep && backed_away_ && now.has_marks && now.free_to_move &&
      creeping_cycles_++ < kCreepingCycles) {
    return Enter(RECOVERY_CREEPING_OVER_CREST, Remedy::kNone);
  }
  const bool watched = waited_s_ >= kWatchingShare * config_.wait_for_route_s();
  return Enter(RECOVERY_WAITING, watched ? Remedy::kDoubtOldObstacles : Remedy::kNone);
}

RecoveryPolicy::Remedy RecoveryPolicy::Enter(Recovery state, Remedy remedy) {
  state_ = state;
  return remedy;
}

bool RecoveryPolicy::BreaksNewGround(Vec2 position) {
  const Cell block = blocks_.CellAt(position);
  if (block == block_ && !visits_.empty()) return false;
  block_ = block;
  return ++visits_[block] <= kUsefulVisits;
}

}  // namespace screeway
