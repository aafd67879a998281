#include "controller/controller_node.h"

#include <fmt/core.h>

#include "common/arcs.h"
#include "common/conversions.h"
#include "common/mission_state.h"
#include "common/vehicle/uncertainty.h"

namespace screeway {
namespace {

constexpr double kSetPointLifeSeconds = 0.2;
constexpr double kClockSlackSeconds = 1;
// The vehicle aims to stop this share of the goal radius from the goal, and nearer if its position
// is uncertain.
constexpr double kGoalAimShare = 0.2;

}  // namespace

ControllerNode::ControllerNode(EventLoop& loop, const Config& config)
    : loop_(loop),
      config_(config),
      modes_(loop, config,
             [this] {
               SendSetPoint();
               SendState();
             }),
      watch_(config),
      shaper_(config.vehicle()),
      guard_(config, 1 / topics::kSetPoint.rate_hz, kSetPointLifeSeconds) {
  loop.Subscribe(topics::kPose, [this](const Pose& pose) {
    // A controller that has restarted must not turn the wheels of a vehicle that is braking.
    if (!pose_) curvature_ = pose.curvature_per_m();
    pose_ = pose;
  });
  loop.Subscribe(topics::kMission, [this](const Mission& mission) {
    mission_ = mission;
    // A planner that has restarted knows of no fence, and its silence must not lift the one in
    // force.
    if (!mission.has_fence()) return;
    guard_.SetFence(mission.fence());
    zones_ = SpeedZones(config_.vehicle(), mission.fence());
  });
  loop.Subscribe(topics::kCommand, [this](const DriveCommand& command) {
    if (loop_.Now() > 0 && command.expiry_s() > loop_.Now() + config_.arbiter().command_life_s() +
                                                    kClockSlackSeconds) {
      return loop_.Drop(topics::kCommand, "its expiry is too far ahead");
    }
    command_ = command;
    SendSetPoint();
  });
  loop.Subscribe(topics::kManualDrive, [this](const ManualDrive& manual) {
    if (manual.expiry_s() > loop_.Now() + ManualOrder::kLongestLifeSeconds) {
      return loop_.Drop(topics::kManualDrive, "its expiry is too far ahead");
    }
    manual_.Hear(loop_.Now(), manual);
  });
  loop.Every(1 / topics::kSetPoint.rate_hz, [this] { SendSetPoint(); });
  loop.Every(1 / topics::kController.rate_hz, [this] { SendState(); });
}

bool ControllerNode::PoseIsFresh() const {
  return pose_ && std::abs(loop_.Now() - pose_->time_s()) < config_.controller().max_pose_age_s();
}

std::string ControllerNode::MissingEvidence() const {
  if (!PoseIsFresh()) return "no poses are coming";
  if (command_.expiry_s() > loop_.Now()) return "";
  const bool explained = command_.expiry_s() == 0 && !command_.reason().empty() &&
                         command_.time_s() + config_.arbiter().command_life_s() > loop_.Now();
  return explained ? command_.reason() : "no fresh command from the arbiter";
}

ControllerNode::Wish ControllerNode::Decide() const {
  if (!Moves(modes_.mode())) return Halt(modes_.WhyHeld());
  if (!PoseIsFresh()) return Halt(MissingEvidence());
  if (modes_.mode() == MODE_AUTONOMOUS) {
    const char* where = guard_.WhyOutOfBounds(*pose_);
    if (where == nullptr) return DriveToGoal();
    return Halt(fmt::format("it is {}; drive it back by hand", where));
  }
  const ManualDrive& order = manual_.order();
  if (order.expiry_s() <= loop_.Now()) return Halt("the operator is not driving");
  return {MoveToward(0, order.speed_m_s(), config_.controller().manual_speed_m_s()),
          order.curvature_per_m(), order.expiry_s(), "the operator is driving",
          order.turn_rate_rad_s()};
}

ControllerNode::Wish ControllerNode::DriveToGoal() const {
  if (std::string missing = MissingEvidence(); !missing.empty()) return Halt(std::move(missing));
  if (mission_.state() == MISSION_IDLE)
    return Halt(mission_.reason().empty() ? "it has no goal" : mission_.reason());
  // While the mission waits for a way to open, only a planned manoeuvre may move the vehicle.
  const bool may_move = mission_.state() == MISSION_DRIVING ||
                        (mission_.state() == MISSION_WAITING && config_.manoeuvres().enabled());
  if (!may_move || mission_.paused() || !pose_) return Halt(mission_.reason());

  Wish wish{MoveToward(0, command_.speed_m_s(), config_.controller().cruise_speed_m_s()),
            command_.curvature_per_m(), command_.expiry_s(), command_.reason(),
            command_.turn_rate_rad_s()};
  if (mission_.state() == MISSION_WAITING) wish.reason = mission_.reason();
  const auto slow_to = [&](double limit, const char* reason) {
    if (limit >= std::abs(wish.speed)) return;
    wish.speed = std::copysign(limit, wish.speed);
    wish.reason = reason;
  };
  if (mission_.speed_m_s() > 0) slow_to(mission_.speed_m_s(), "it keeps to the mission's speed");
  // A route may pass its own end many times before it ends there.
  if (mission_.has_progress()) return wish;
  const Vec2 goal = Frame(ToPose2(*pose_)).ToLocal(ToVec2(mission_.goal()));
  const double radius = GoalRadius(config_, mission_.goal_radius_m());
  const Braking braking =
      VehicleModel(config_.vehicle()).Stop(margins::kEasingBraking, config_.arbiter().period_s());
  const bool passing = Norm(goal) < radius && goal.x * wish.speed <= 0;
  const double to_spare = std::max(radius - ExcessUncertaintyOf(*pose_), 0.0);
  slow_to(passing ? 0 : braking.SpeedWithin(Norm(goal) - kGoalAimShare * to_spare),
          "the goal is near");
  return wish;
}

// The path follower knows which zones lie on its path. Without a path, any zone may be next.
void ControllerNode::KeepToSpeedZones(Wish& wish) const {
  if (!pose_ || zones_.empty()) return;
  const VehicleModel vehicle(config_.vehicle());
  const bool has_path = modes_.mode() == MODE_AUTONOMOUS && config_.manoeuvres().enabled();
  const SpeedAndArc motion = vehicle.MotionOf(*pose_);
  const Pose2 soon = vehicle.Advance({ToPose2(*pose_), motion}, motion, CommandDelay(config_)).pose;
  const double limit =
      std::min(zones_.LimitAt(ToPose2(*pose_)),
               zones_.LimitNear(soon, has_path ? 0 : vehicle.Easing().deceleration));
  if (limit >= std::abs(wish.speed)) return;
  wish.speed = std::copysign(limit, wish.speed);
  wish.reason = "it keeps to a speed limit";
}

ControllerNode::Wish ControllerNode::Halt(std::string reason) const {
  return {0, curvature_, kInfinity, std::move(reason)};
}

SpeedAndArc ControllerNode::KeepWithinFence(SpeedAndArc motion, const Pose& pose) {
  // Out of bounds, only an operator moves the vehicle, and has to cross an edge to bring it back.
  if (!PoseIsFresh() || guard_.WhyOutOfBounds(pose) != nullptr) return motion;
  const SpeedAndArc safe = guard_.Filter(loop_.Now(), pose, motion, shaper_.HeldCurvature(pose));
  if (safe.speed != motion.speed || safe.spin != motion.spin) {
    motion_reason_ = ExcessUncertaintyOf(pose) > 0
                         ? fmt::format("the fence is near, and the position may be {:.1f} m out",
                                       pose.uncertainty_m())
                         : "the fence is near";
  }
  if (safe.curvature != motion.curvature) curvature_ = safe.curvature;
  return safe;
}

void ControllerNode::SendSetPoint() {
  const Pose pose = pose_.value_or(Pose());
  const std::string& jump = pose.localization().fault();
  modes_.Update({PoseIsFresh() ? std::optional(ToPoint(ToPose2(pose).position)) : std::nullopt,
                 MissingEvidence(),
                 jump.empty() || !PoseIsFresh() ? watch_.Fault() : "positioning: " + jump});
  manual_.FollowArming(loop_.Now(), modes_.mode() == MODE_MANUAL ? modes_.arming() : 0);
  Wish wish = Decide();
  KeepToSpeedZones(wish);
  curvature_ = wish.curvature;
  motion_reason_ = wish.reason;
  const SpeedAndArc motion =
      KeepWithinFence(shaper_.Limit({wish.speed, wish.curvature, wish.spin}, pose), pose);
  guard_.NoteSent(loop_.Now(), motion);
  SetPoint set_point = shaper_.Shape(loop_.Now(), motion, pose);
  set_point.set_expiry_s(std::min(wish.expiry_s, loop_.Now() + kSetPointLifeSeconds));
  set_point.set_arming(modes_.arming());
  watch_.Follow(set_point, pose, modes_.vehicle().steering_obeys());
  loop_.Publish(topics::kSetPoint, set_point);
}

void ControllerNode::SendState() {
  ControllerState state = modes_.State();
  state.set_time_s(loop_.Now());
  state.set_motion_reason(motion_reason_);
  loop_.Publish(topics::kController, state);
}

}  // namespace screeway
