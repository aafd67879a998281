#include "vehicle_io/ros2/ros_base.h"

#include <fmt/core.h>

#include "common/arcs.h"
#include "common/input_error.h"
#include "vehicle_io/ros2/ros_encoders.h"
#include "vehicle_io/ros2/ros_names.h"

namespace screeway {
namespace {

constexpr double kEngageTimeoutSeconds = 2;
// Zero commands are repeated for this long, since a subscriber need not be reliable.
constexpr double kZerosSeconds = 0.5;
// Even a bridge that exits at once waits this long to find a base and stop it.
constexpr double kFindingSeconds = 2;
// Slower than this, the turn rate says little of the steering.
constexpr double kSpeedThatShowsSteering = 0.5;

// Indexed by Ros2BaseConfig::Message.
constexpr std::array kCommandTypes{"", "geometry_msgs/msg/Twist", "geometry_msgs/msg/TwistStamped",
                                   "ackermann_msgs/msg/AckermannDriveStamped"};

}  // namespace

RosBase::RosBase(const RosRobot& robot, const Config& config, bool listen_only)
    : GuardedActuator(config.vehicle(), kEngageTimeoutSeconds, listen_only),
      robot_(robot),
      config_(config.actuation().ros2()),
      topic_(
          FullTopicName("actuation.ros2.address", config_.address(), config.ros2().namespace_())),
      message_(Ros2BaseConfig::MESSAGE_AUTO) {
  if (config.ros2().odometry().empty())
    throw InputError(
        "actuation.ros2 needs ros2.odometry, the topic on which the base says how it moves");
  if (skids() && config_.message() == Ros2BaseConfig::MESSAGE_ACKERMANN)
    throw InputError("actuation.ros2.message is ackermann, but vehicle.steering is skid");
}

ActuatorTraits RosBase::Traits() const {
  return {.command_period_s = 1 / config_.rate_hz(),
          .feedback_timeout_s = RosRobot::kOdometryPatienceSeconds,
          .holds_command_s = config_.command_timeout_s(),
          .brakes_when_abandoned = config_.has_command_timeout_s()};
}

std::vector<SettingCheck> RosBase::CheckSettings(const Config& config) const {
  const std::size_t rivals = robot_.network().Endpoints(true, topic_).size();
  const double speed = config.controller().cruise_speed_m_s();
  std::vector<SettingCheck> checks{
      {true, fmt::format("it takes {} on {}", kCommandTypes.at(message_), topic_)}};
  if (rivals > 0) {
    checks.push_back(Remark(fmt::format(
        "{} others publish there too, and the base obeys whichever came last", rivals)));
  }
  checks.push_back(Remark(fmt::format(
      "a base that keeps its last command would drive on at up to {} m/s if this computer "
      "or its network died; {}",
      speed,
      config_.has_command_timeout_s()
          ? fmt::format("test that this one brakes after {} s", config_.command_timeout_s())
          : "give this one a time-out, and state it as actuation.ros2.command_timeout_s")));
  return checks;
}

void RosBase::SuitSubscribers() {
  if (std::exchange(generation_, robot_.network().generation()) == robot_.network().generation())
    return;
  const std::vector<Endpoint> subscribers = robot_.network().Endpoints(false, topic_);
  const auto suits = [&](Ros2BaseConfig::Message message) {
    const bool allowed =
        config_.message() == Ros2BaseConfig::MESSAGE_AUTO || config_.message() == message;
    return allowed && !(skids() && message == Ros2BaseConfig::MESSAGE_ACKERMANN) &&
           std::ranges::count(subscribers, kCommandTypes.at(message), &Endpoint::type) > 0;
  };
  if (suits(message_)) return;
  writer_.reset();
  message_ = Ros2BaseConfig::MESSAGE_AUTO;
  for (const auto message : {Ros2BaseConfig::MESSAGE_TWIST, Ros2BaseConfig::MESSAGE_TWIST_STAMPED,
                             Ros2BaseConfig::MESSAGE_ACKERMANN}) {
    if (suits(message)) message_ = message;
  }
  if (message_ != Ros2BaseConfig::MESSAGE_AUTO)
    writer_.emplace(robot_.network(), topic_, kCommandTypes.at(message_));
}

std::string RosBase::FindAbsence() const {
  if (writer_ && writer_->IsHeard()) return "";
  const std::vector<Endpoint> subscribers = robot_.network().Endpoints(false, topic_);
  if (subscribers.empty())
    return fmt::format("nobody subscribes to {} in domain {}", topic_,
                       robot_.network().domain_id());
  if (writer_)
    return fmt::format("the subscriber to {} asks for a quality of service that is not offered",
                       topic_);
  return fmt::format(
      "the subscriber to {} takes {:.100}, which does not suit vehicle.steering and "
      "actuation.ros2.message",
      topic_, subscribers.front().type);
}

ActuatorReport RosBase::Listen(double now_s) {
  SuitSubscribers();
  ActuatorReport report;
  report.trouble = FindAbsence();
  report.odometry = robot_.Wheels();
  if (!listen_only()) HoldOrLetGo(now_s, report.trouble.empty(), report.odometry);
  if (report.trouble.empty()) report.trouble = robot_.OdometryTrouble();
  report.connected = report.trouble.empty();
  auto& [speed, curvature, turn_rate] = report.odometry;
  if (!skids() && speed && turn_rate) {
    if (std::abs(*speed) > kSpeedThatShowsSteering) curvature = *turn_rate / *speed;
    turn_rate.reset();
  }
  report.assumed_curvature_per_m = AssumeCurvature(now_s, report.odometry);
  return report;
}

void RosBase::HoldUntil(double time_s) {
  TakeHold();
  hold_until_s_ = std::max(hold_until_s_, time_s);
}

void RosBase::HoldOrLetGo(double now_s, bool is_heard, const Odometry& odometry) {
  // A base that has just been found may still follow the last command of a bridge that was killed.
  if (!was_heard_) HoldUntil(now_s + kFindingSeconds);
  if (is_heard && was_heard_ != true) {
    hold_until_s_ = 0;
    HoldUntil(now_s + kZerosSeconds);
  }
  was_heard_ = is_heard;
  const bool stands = std::abs(odometry.speed_m_s.value_or(kInfinity)) < kRestSpeed &&
                      std::abs(odometry.turn_rate_rad_s.value_or(0)) < kRestTurnRate;
  was_moved_ = demand().moves() || (was_moved_ && !stands);
  if (IsDriven(now_s) || was_moved_) HoldUntil(now_s + kZerosSeconds);
  if (!holding() || now_s < hold_until_s_) return;
  if (control() == Control::kEngaged) Fail("the commands to the base ceased");
  LetGo();
}

std::string RosBase::ContinueHandshake(double now_s, const std::string& hindrance) {
  if (hindrance.empty()) HoldUntil(now_s + kZerosSeconds);
  return hindrance;
}

void RosBase::Send(double now_s, bool urgent) {
  if (!holding() || !writer_ || !(commands_.Due(now_s, 1 / config_.rate_hz()) || urgent)) return;
  const Movement& order = demand();
  const std::string base = robot_.motion() ? robot_.motion()->pose.child : "";
  const RosHeader header{robot_.clock().StampAt(now_s), base};
  if (message_ == Ros2BaseConfig::MESSAGE_ACKERMANN) {
    const double steering_rad = std::atan(vehicle().wheelbase_m() * order.curvature_per_m);
    writer_->Write(EncodeAckermannDriveStamped(header, order.speed_m_s, steering_rad));
  } else if (message_ == Ros2BaseConfig::MESSAGE_TWIST) {
    writer_->Write(EncodeTwist(order.speed_m_s, order.turn_rate_rad_s()));
  } else {
    writer_->Write(EncodeTwistStamped(header, order.speed_m_s, order.turn_rate_rad_s()));
  }
}

}  // namespace screeway
