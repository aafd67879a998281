#include "console/run/run_watch.h"

#include <fmt/core.h>

#include <utility>

#include "common/bus/signals.h"
#include "common/conversions.h"
#include "common/input_error.h"
#include "common/io/log.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

using WallClock = std::chrono::steady_clock;

// How long to wait, by the wall clock, for the vehicle to come to rest after a fault or Ctrl-C, and
// for the vehicle's clock to advance.
constexpr std::chrono::seconds kStoppingPatience{5};
constexpr std::chrono::seconds kClockPatience{60};

}  // namespace

RunWatch::RunWatch(EventLoop& loop, const Config& config, const Duties& duties, RunFolder* folder)
    : loop_(loop),
      duties_(duties),
      folder_(folder),
      statistics_(loop, duties.vehicle),
      coverage_(loop, duties.vehicle),
      operator_(loop, config, duties),
      progress_(loop),
      events_([folder](const Event& event) { folder->Add(event); }) {
  loop.Subscribe(topics::kSimTruth, [this](const SimTruth& truth) {
    if (!truth.harm().empty() && !harm_) harm_ = ToPose2(truth.pose()).position;
  });
  for (const TopicInfo& topic : EventLog::kTopics) {
    if (folder == nullptr) break;
    loop.SubscribeBytes(topic, [this, name = topic.name](std::string_view bytes) {
      events_.Take(loop_.Now(), name, bytes);
    });
  }
  loop.SubscribeBytes(topics::kPlayback, [this](std::string_view) { player_heard_ = true; });
}

void RunWatch::RunToTheEnd(const std::function<std::string()>& find_fault) {
  double time_s = 0;
  WallClock::time_point give_up = WallClock::now() + kClockPatience;
  bool interrupted = false;
  loop_.RunUntil([&] {
    if (folder_ != nullptr && loop_.Now() > 0 && !operator_.awaits_place()) folder_->GoAhead();
    if (interrupted) return operator_.finished() || WallClock::now() > give_up;
    if (std::exchange(time_s, loop_.Now()) != loop_.Now() || std::exchange(player_heard_, false) ||
        duties_.clock_may_stand) {
      give_up = WallClock::now() + kClockPatience;
    }
    const std::string fault =
        WallClock::now() > give_up ? "the vehicle's clock stopped" : find_fault();
    interrupted = StopRequested() || !fault.empty();
    if (interrupted) {
      operator_.End(fault.empty() ? Interrupted() : Ending{Outcome::kFault, fault});
      give_up = WallClock::now() + (time_s > 0 ? kStoppingPatience : std::chrono::seconds(0));
    }
    return operator_.finished();
  });
  progress_.Finish();
  loop_.Publish(topics::kEnding, operator_.EndingMessage(true));
}

int RunWatch::Report(const std::vector<std::string>& restarts) {
  const Ending ending = operator_.ending().value_or(Ending());
  if (operator_.bad_itinerary()) throw InputError(ending.reason);
  fmt::print("{}: {}\nDrove {:.0f} m in {:.1f} s.\n", NameOf(ending.outcome), ending.reason,
             statistics_.distance(), statistics_.seconds());
  if (folder_ != nullptr) {
    LogOnlyToFile(fmt::format("{}: {}", NameOf(ending.outcome), ending.reason));
    // Logs the ending directly, since the bus may have stopped before delivering it.
    events_.Take(loop_.Now(), topics::kEnding.name,
                 operator_.EndingMessage(true).SerializeAsString());
    folder_->GoAhead();
    folder_->EndTrajectory();
    std::vector<Vec2> goals;
    for (const GoalResult& result : operator_.results()) goals.push_back(result.goal);
    std::ranges::copy(operator_.goals(), back_inserter(goals));
    folder_->WriteSummary(ending, operator_.results(), operator_.skipped(), coverage_, statistics_,
                          restarts);
    folder_->WritePicture(statistics_.trajectory(), {goals, harm_});
    fmt::print("The summary, trajectory, map and picture are in {}\n",
               folder_->map_file().parent_path().string());
  }
  // Ctrl-C is how a day with a real vehicle ends.
  const bool ended_by_hand =
      duties_.vehicle == Vehicle::kReal && ending.outcome == Outcome::kAborted;
  return ending.outcome == Outcome::kArrived || ending.outcome == Outcome::kReplayed ||
                 ended_by_hand
             ? 0
             : 1;
}

}  // namespace screeway
