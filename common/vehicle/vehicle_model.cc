#include "common/vehicle/vehicle_model.h"

#include "proto/config.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

constexpr double kCrawlSpeed = 0.15;
// Skid steering takes this long to reach its fastest turn.
constexpr double kTurnRampSeconds = 0.4;

}  // namespace

VehicleModel::VehicleModel(const VehicleConfig& vehicle)
    : body_(BodyOf(vehicle)),
      max_curvature_(vehicle.max_curvature_per_m()),
      max_turn_rate_(
          vehicle.steering() == VehicleConfig::STEERING_SKID ? vehicle.max_turn_rate_rad_s() : 0),
      steering_rate_(vehicle.steering_rate_per_m_s()),
      max_speed_(vehicle.max_speed_m_s()),
      max_reverse_speed_(vehicle.max_reverse_speed_m_s()),
      acceleration_(vehicle.acceleration_m_s2()),
      braking_(vehicle.braking_m_s2()),
      cornering_(vehicle.max_cornering_m_s2()),
      lag_s_(vehicle.actuator_lag_s()) {}

VehicleModel VehicleModel::WithGrip(double grip_m_s2) const {
  VehicleModel model = *this;
  for (double* limit : {&model.acceleration_, &model.braking_, &model.cornering_}) {
    *limit = std::min(*limit, grip_m_s2);
  }
  return model;
}

double VehicleModel::turn_acceleration() const { return max_turn_rate_ / kTurnRampSeconds; }

double VehicleModel::SteeringRateAt(double speed) const {
  return skids() ? turn_acceleration() / std::max(std::abs(speed), kCrawlSpeed) : steering_rate_;
}

SpeedAndArc VehicleModel::MotionOf(const Pose& pose) const {
  const double speed = pose.speed_m_s();
  if (!skids()) return {speed, pose.curvature_per_m()};
  const double turn_rate =
      pose.turn_rate_rad_s() != 0 ? pose.turn_rate_rad_s() : speed * pose.curvature_per_m();
  const double curvature =
      std::abs(speed) < kCrawlSpeed ? 0 : MoveToward(0, turn_rate / speed, max_curvature_);
  return {speed, curvature, turn_rate - speed * curvature};
}

double VehicleModel::SpeedOn(double curvature) const {
  const double speed = CorneringSpeed(curvature, margins::kCornering * cornering_);
  return skids() ? std::min(speed, max_turn_rate_ / std::max(std::abs(curvature), 1e-6)) : speed;
}

double VehicleModel::CurvatureAt(double speed) const {
  const double curvature = margins::kCornering * cornering_ / std::max(speed * speed, 1e-6);
  return skids() ? std::min(curvature, max_turn_rate_ / std::max(std::abs(speed), 1e-6))
                 : curvature;
}

SpeedAndArc VehicleModel::WithinLimits(SpeedAndArc motion) const {
  SpeedAndArc within{std::clamp(motion.speed, -max_reverse_speed_, max_speed_),
                     MoveToward(0, motion.curvature, max_curvature_)};
  if (!skids()) return within;
  const double on_arc = within.turn_rate();
  const double room = std::max(max_turn_rate_, std::abs(on_arc));
  if (motion.spin != 0) within.spin = MoveToward(0, on_arc + motion.spin, room) - on_arc;
  return within;
}

MovingPose VehicleModel::Advance(const MovingPose& from, SpeedAndArc order, double seconds,
                                 double braking_share) const {
  const SpeedAndArc& before = from.motion;
  const double wanted = order.speed * before.speed < 0 ? 0 : order.speed;
  const double rate =
      std::abs(wanted) > std::abs(before.speed) ? acceleration_ : braking_share * braking_;
  const SpeedAndArc after{
      MoveToward(before.speed, wanted, rate * seconds),
      MoveToward(before.curvature, order.curvature, SteeringRateAt(before.speed) * seconds),
      MoveToward(before.spin, order.spin, turn_acceleration() * seconds)};
  const double half_spun = (before.spin + after.spin) / 4 * seconds;
  Pose2 pose = AlongArc({from.pose.position, from.pose.heading + half_spun},
                        (before.curvature + after.curvature) / 2,
                        (before.speed + after.speed) / 2 * seconds);
  pose.heading += half_spun;
  return {pose, after};
}

Rollout::Rollout(const VehicleModel& model, SpeedAndArc now, double arc, double gear, Braking stop)
    : model_(model),
      state_{{}, now},
      arc_(arc),
      gear_(gear),
      stop_(stop),
      first_speed_(std::max(gear * now.speed, 0.0)),
      lag_left_s_(first_speed_ > kCrawlSpeed ? model.lag_s() : 0) {}

void Rollout::Extend(double distance) {
  const double speed = std::max(stop_.SpeedAfter(first_speed_, travelled_), kCrawlSpeed);
  const double seconds = distance / speed;
  const double lag_s = std::min(lag_left_s_, seconds);
  state_.motion.speed = gear_ * speed;
  if (lag_s > 0) state_ = model_.Advance(state_, state_.motion, lag_s);
  state_ = model_.Advance(state_, {gear_ * speed, arc_}, seconds - lag_s);
  lag_left_s_ -= lag_s;
  travelled_ += distance;
}

}  // namespace screeway
