#include "console/run/hold_tally.h"

#include <fmt/core.h>

#include "common/arcs.h"
#include "common/io/words.h"

namespace screeway {

HoldTally::HoldTally(EventLoop& loop) {
  constexpr std::size_t kMostHolds = 1000;
  loop.Subscribe(topics::kPose, [this](const Pose& pose) { pose_ = pose; });
  loop.Subscribe(topics::kMission, [this](const Mission& mission) { mission_ = mission; });
  loop.Subscribe(topics::kController, [this](const ControllerState& controller) {
    const double seconds = controller.time_s() - std::exchange(controller_, controller).time_s();
    const std::string reason = PresentHold();
    if (reason.empty() || holds_.size() == kMostHolds) return;
    Hold& hold = holds_[WithoutFigures(reason)];
    hold = {reason, hold.seconds + std::clamp(seconds, 0.0, 1.0)};
  });
}

std::string HoldTally::PresentHold() const {
  if (controller_.mode() == MODE_AUTONOMOUS && mission_.recovery() != RECOVERY_NONE &&
      mission_.recovery() != RECOVERY_YIELDING)
    return mission_.reason();
  return AtRest(pose_) || controller_.mode() != MODE_AUTONOMOUS ? controller_.motion_reason() : "";
}

std::string HoldTally::Explain() const {
  constexpr double kTellingShare = 0.1;
  const std::string present = PresentHold();
  const std::string& limit = controller_.motion_reason();
  std::string now = !present.empty()
                        ? present
                        : fmt::format("it was driving at {:.1f} m/s, with {:.0f} m to go{}",
                                      std::abs(pose_.speed_m_s()), mission_.distance_to_go_m(),
                                      limit.empty() ? "" : " (" + limit + ")");
  const auto longest =
      std::ranges::max_element(holds_, {}, [](const auto& entry) { return entry.second.seconds; });
  if (longest == holds_.end() || longest->second.seconds < kTellingShare * controller_.time_s())
    return now;
  const std::string held = fmt::format("the vehicle was held for {:.0f} s: {}",
                                       longest->second.seconds, longest->second.reason);
  return longest->first == WithoutFigures(present) ? held : held + "; at the end, " + now;
}

}  // namespace screeway
