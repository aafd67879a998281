#include "arbiter/arbiter.h"

#include <fmt/core.h>

#include "common/vehicle/vehicle_model.h"

namespace screeway {
namespace {

constexpr std::size_t kMaxVoters = 256;

std::string ReasonOf(const Votes& votes) {
  if (!votes.reason().empty()) return votes.reason();
  return fmt::format("the '{}' voter holds it back", votes.voter());
}

bool VetoesAll(const ArcVotes& arcs) {
  return !arcs.votes().empty() && std::ranges::count(arcs.votes(), kVeto) == arcs.votes_size();
}

// A voter that knows only arcs, and stops the vehicle on all of them, means it to stand still.
ArcVotes TurnsOf(const Votes& votes) {
  if (votes.has_turn()) return votes.turn();
  ArcVotes turns;
  const auto& limits = votes.forward().speed_limits_m_s();
  if (VetoesAll(votes.forward())) turns.mutable_votes()->Resize(kTurns, kVeto);
  if (!limits.empty() && std::ranges::max(limits) == 0)
    turns.mutable_speed_limits_m_s()->Resize(kTurns, 0);
  return turns;
}

}  // namespace

Arbiter::Arbiter(const Config& config)
    : config_(config.arbiter()),
      curvatures_(ArcCurvatures(config)),
      may_reverse_(config.arcs().reverse()),
      top_speed_(config.controller().cruise_speed_m_s()),
      top_turn_rate_(VehicleModel(config.vehicle()).max_turn_rate()),
      last_arc_(curvatures_.size() / 2) {
  for (const auto& [voter, rules] : config_.voters()) {
    rules_[voter] = config_.other_voters();
    rules_[voter].MergeFrom(rules);
  }
}

std::string Arbiter::Accept(const Votes& votes) {
  if (votes.voter().empty()) return "it names no voter";
  for (const ArcVotes* arcs : {&votes.forward(), &votes.reverse(), &votes.turn()}) {
    const auto choices = arcs == &votes.turn() ? kTurns : std::ssize(curvatures_);
    for (const int count : {arcs->votes_size(), arcs->speed_limits_m_s_size()}) {
      if (count != 0 && count != choices) {
        return fmt::format("'{}' votes on {} arcs, not {}", votes.voter(), count, choices);
      }
    }
  }
  const bool known = votes_.contains(votes.voter()) || rules_.contains(votes.voter());
  if (!known && votes_.size() >= kMaxVoters) return "there are too many voters";
  votes_[votes.voter()] = votes;
  return "";
}

DriveCommand Arbiter::Decide(double now_s) {
  std::erase_if(votes_, [&](const auto& entry) { return entry.second.expiry_s() <= now_s; });
  DriveCommand command;
  command.set_time_s(now_s);
  command.set_curvature_per_m(curvatures_[last_arc_]);
  double expiry_s = now_s + config_.command_life_s();
  for (const auto& [voter, rules] : rules_) {
    if (!rules.required()) continue;
    if (!votes_.contains(voter)) {
      command.set_reason(fmt::format("the '{}' voter is silent", voter));
      return command;
    }
    expiry_s = std::min(expiry_s, votes_.at(voter).expiry_s());
  }
  if (votes_.empty()) {
    command.set_reason("nobody votes");
    return command;
  }
  command.set_expiry_s(expiry_s);
  command.set_reason(WhyNoArc());

  const std::size_t previous_arc = last_arc_;
  const bool previous_reverse = last_reverse_;
  double best = -kInfinity;
  for (const bool reverse : {false, true}) {
    if (reverse && !may_reverse_) break;
    ArcVotes& totals = reverse ? *command.mutable_reverse() : *command.mutable_forward();
    const std::vector<Tally> tallies =
        Count(curvatures_.size(), top_speed_, [&](const Votes& votes) -> const ArcVotes& {
          return reverse ? votes.reverse() : votes.forward();
        });
    for (std::size_t arc = 0; arc < tallies.size(); ++arc) {
      const Tally& tally = tallies[arc];
      totals.add_votes(tally.vetoed ? kVeto : static_cast<float>(tally.vote));
      totals.add_speed_limits_m_s(static_cast<float>(tally.speed_limit));
      // The previous arc wins a near tie, and the arc nearest to it wins an exact tie.
      const double change = std::abs(curvatures_[arc] - curvatures_[previous_arc]);
      const bool same = arc == previous_arc && reverse == previous_reverse;
      const double score = tally.vote + (same ? config_.tie_margin() : -1e-9 * change);
      if (tally.vetoed || score <= best) continue;
      best = score;
      last_arc_ = arc;
      last_reverse_ = reverse;
      command.set_curvature_per_m(curvatures_[arc]);
      command.set_speed_m_s(reverse ? -tally.speed_limit : tally.speed_limit);
      command.set_reason(tally.slowest == nullptr ? "" : ReasonOf(*tally.slowest));
    }
  }
  if (top_turn_rate_ > 0) ConsiderTurns(best, command);
  return command;
}

void Arbiter::ConsiderTurns(double best, DriveCommand& command) {
  const std::vector<Tally> tallies = Count(kTurns, top_turn_rate_, TurnsOf);
  for (int turn = 0; turn < kTurns; ++turn) {
    const Tally& tally = tallies[turn];
    command.mutable_turn()->add_votes(tally.vetoed ? kVeto : static_cast<float>(tally.vote));
    command.mutable_turn()->add_speed_limits_m_s(static_cast<float>(tally.speed_limit));
    if (tally.vetoed || tally.vote <= std::max(best, 0.0)) continue;
    best = tally.vote;
    last_arc_ = curvatures_.size() / 2;
    command.clear_speed_m_s();
    command.clear_curvature_per_m();
    command.set_turn_rate_rad_s(SideOfTurn(turn) * tally.speed_limit);
    command.set_reason(tally.slowest == nullptr ? "it turns on the spot"
                                                : ReasonOf(*tally.slowest));
  }
}

std::string Arbiter::WhyNoArc() const {
  for (const auto& [voter, votes] : votes_) {
    if (RulesFor(voter).veto() && VetoesAll(votes.forward()) &&
        (!may_reverse_ || VetoesAll(votes.reverse())) && VetoesAll(TurnsOf(votes)))
      return ReasonOf(votes);
  }
  return "the way is blocked: every arc is vetoed";
}

const VoterConfig& Arbiter::RulesFor(const std::string& voter) const {
  const auto found = rules_.find(voter);
  return found != rules_.end() ? found->second : config_.other_voters();
}

template <class Ballot>
std::vector<Arbiter::Tally> Arbiter::Count(std::size_t choices, double top_speed,
                                           Ballot ballot) const {
  std::vector<Tally> tallies(choices, {.speed_limit = top_speed, .slowest = nullptr});
  double total_weight = 0;
  for (const auto& [voter, votes] : votes_) {
    const VoterConfig& rules = RulesFor(voter);
    const ArcVotes& arcs = ballot(votes);
    total_weight += rules.weight();
    for (int arc = 0; arc < arcs.votes_size(); ++arc) {
      tallies[arc].vote += rules.weight() * arcs.votes(arc);
      tallies[arc].vetoed |= rules.veto() && arcs.votes(arc) == kVeto;
    }
    for (int arc = 0; arc < arcs.speed_limits_m_s_size(); ++arc) {
      if (arcs.speed_limits_m_s(arc) >= tallies[arc].speed_limit) continue;
      tallies[arc].speed_limit = arcs.speed_limits_m_s(arc);
      tallies[arc].slowest = &votes;
    }
  }
  for (Tally& tally : tallies) tally.vote /= total_weight > 0 ? total_weight : 1;
  return tallies;
}

}  // namespace screeway
