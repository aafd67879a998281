#include "vehicle_io/ros2/ros_clock.h"

#include <chrono>
#include <utility>

namespace screeway {
namespace {

// /clock counts as silent after this long by the computer's clock.
constexpr double kClockSilenceSeconds = 1;
// A driver may take this long to deliver a cloud. A stamp that is further out is by another clock.
constexpr double kLongestDelaySeconds = 0.4;
constexpr double kLongestLeadSeconds = 0.03;
// A simulator's clock that steps by more than this has been set.
constexpr double kLongestTickSeconds = 2;

}  // namespace

void RosClock::Follow(const std::vector<RosMessage>& ticks, double steady_s) {
  const double passed_s = std::max(steady_s - std::exchange(steady_s_, steady_s), 0.0);
  if (steady_s - heard_steady_s_ > kClockSilenceSeconds) {
    now_s_ += passed_s;
    offset_s_.reset();
  }
  for (const RosMessage& tick : ticks) {
    const double stamp_s = tick.stamp_s.value_or(0);
    const double step_s = stamp_s - std::exchange(last_tick_s_, stamp_s);
    const bool was_set = step_s < 0 || step_s > kLongestTickSeconds;
    if (offset_s_ && was_set) reset_s_ = now_s_;
    if (!offset_s_ || was_set) offset_s_ = now_s_ - stamp_s;
    now_s_ = std::max(now_s_, stamp_s + *offset_s_);
    heard_steady_s_ = steady_s;
  }
}

void RosClock::Learn(const RosMessage& message) {
  const double stamp_s = message.stamp_s.value_or(0);
  if (stamp_s <= 0) return;
  if (!simulated_) {
    offset_s_ = robot_.Add(stamp_s, message.log_time_s) - stamp_s;
  } else if (offset_s_ && stamp_s + *offset_s_ < now_s_ + kLongestDelaySeconds) {
    // Gazebo Classic sends /clock only ten times a second.
    now_s_ = std::max(now_s_, stamp_s + *offset_s_);
  }
}

double RosClock::Measured(const RosMessage& message, double offset_s, ClockMap& own) const {
  const double arrival_s = simulated_ ? now_s_ : message.log_time_s;
  if (message.stamp_s.value_or(0) <= 0) return arrival_s;
  const double stamp_s = *message.stamp_s + offset_s;
  const double by_robot_s = stamp_s + offset_s_.value_or(kInfinity);
  // A simulator's message may overtake its /clock.
  if (simulated_ && std::abs(by_robot_s - arrival_s) < kLongestDelaySeconds)
    return std::min(by_robot_s, arrival_s);
  const double by_arrivals_s = own.Add(stamp_s, arrival_s);
  // The quickest message decides, so that one late message is not taken for another clock.
  const double least_delay_s = by_arrivals_s - by_robot_s;
  const bool shares_clock =
      least_delay_s > -kLongestLeadSeconds && least_delay_s < kLongestDelaySeconds;
  return shares_clock ? std::min(by_robot_s, arrival_s) : by_arrivals_s;
}

double RosClock::StampAt(double now_s) const {
  if (offset_s_) return std::max(now_s - *offset_s_, 0.0);
  const std::chrono::duration<double> since_1970 =
      std::chrono::system_clock::now().time_since_epoch();
  return simulated_ ? last_tick_s_ : since_1970.count();
}

std::string RosClock::Trouble() const {
  constexpr double kSettlingSeconds = 0.5;
  if (!simulated_) return "";
  if (!offset_s_) return "/clock is silent, and ros2.use_sim_time is true";
  return now_s_ < reset_s_ + kSettlingSeconds ? "the simulator's clock was reset" : "";
}

}  // namespace screeway
