#include "vehicle_io/sim/body.h"

#include <array>

#include "common/arcs.h"
#include "common/conversions.h"

namespace screeway {
namespace {

constexpr int kSamplesAlong = 24;
constexpr int kSamplesAcross = 12;
constexpr double kOrderLifeSeconds = 0.2;
constexpr double kSteeringBias = 0.01;

VehicleConfig TrueVehicle(const Config& config) {
  const SimulatorConfig& truth = config.simulator();
  VehicleConfig vehicle = config.vehicle();
  if (truth.has_true_braking_m_s2()) vehicle.set_braking_m_s2(truth.true_braking_m_s2());
  if (truth.has_true_actuator_lag_s()) vehicle.set_actuator_lag_s(truth.true_actuator_lag_s());
  if (truth.has_true_steering_rate_per_m_s())
    vehicle.set_steering_rate_per_m_s(truth.true_steering_rate_per_m_s());
  return vehicle;
}

double GripOf(const SimulatorConfig& truth) {
  return truth.has_grip_m_s2() ? truth.grip_m_s2() : kInfinity;
}

}  // namespace

Body::Body(const Config& config, const World& world, const HeightField& ground)
    : vehicle_(TrueVehicle(config)),
      model_(VehicleModel(vehicle_).WithGrip(GripOf(config.simulator()))),
      limits_(config.simulator()),
      footprint_(BodyOf(vehicle_)),
      world_(world),
      ground_(ground),
      traffic_(world) {
  pose_.set_x_m(world.start().x());
  pose_.set_y_m(world.start().y());
  pose_.set_heading_rad(WrapAngle(Radians(world.start().heading_deg())));
  SettleOnGround();
  harm_ = FindHarm();
}

void Body::Command(double time_s, SpeedAndArc order) {
  waiting_.push_back({time_s + vehicle_.actuator_lag_s(), order});
}

void Body::AdvanceTo(double time_s, const Faults& faults) {
  for (; !waiting_.empty() && waiting_.front().effective_s <= pose_.time_s() + 1e-6;
       waiting_.pop_front()) {
    order_ = waiting_.front();
  }
  const double seconds = time_s - pose_.time_s();
  pose_.set_time_s(time_s);
  if (!harm_.empty()) return;
  Drive(seconds, faults);
  SettleOnGround();
  harm_ = FindHarm();
  traffic_.Advance(time_s, seconds, ToPose2(pose_), footprint_);
}

void Body::Drive(double seconds, const Faults& faults) {
  const MovingPose before{ToPose2(pose_), motion_};
  const double bias = faults.Active(Fault::kSteeringBias, pose_.time_s()) ? kSteeringBias : 0;
  SpeedAndArc order = model_.WithinLimits(
      {order_.motion.speed, order_.motion.curvature + bias, order_.motion.spin});
  const bool abandoned = pose_.time_s() > order_.effective_s + kOrderLifeSeconds + 1e-6;
  if (abandoned || faults.Active(Fault::kBogged, pose_.time_s())) order.speed = order.spin = 0;
  if (faults.Active(Fault::kSteeringStuck, pose_.time_s()))
    order = {order.speed, before.motion.curvature};
  auto [moved, motion] = model_.Advance(before, order, seconds);
  motion_ = motion;
  pose_.set_speed_m_s(motion.speed);
  pose_.set_curvature_per_m(motion.curvature);

  // Tyres that slide, or motors at their limit, take the vehicle on a wider arc than the steering
  // reports.
  const double held = GripOf(limits_) / std::max(motion.speed * motion.speed, 1e-6);
  const double widest =
      model_.skids() ? std::min(held, model_.max_turn_rate() / std::abs(motion.speed)) : held;
  if (std::abs(motion.curvature) > widest) {
    motion.curvature = std::copysign(widest, motion.curvature);
    moved =
        AlongArc(before.pose, motion.curvature, (before.motion.speed + motion.speed) / 2 * seconds);
  }
  pose_.set_turn_rate_rad_s(motion.turn_rate());
  pose_.set_x_m(moved.position.x);
  pose_.set_y_m(moved.position.y);
  pose_.set_heading_rad(WrapAngle(moved.heading));
}

// The least-squares plane of the ground under the body. The samples are symmetric about their
// middle, so the three terms are independent.
void Body::SettleOnGround() {
  struct Sample {
    Vec2 offset;
    double height;
  };
  const Frame frame(ToPose2(pose_));
  const Vec2 middle{(footprint_.front - footprint_.rear) / 2, 0};
  std::array<Sample, std::size_t{kSamplesAlong} * kSamplesAcross> samples{};
  double mean = 0;
  Vec2 moment;
  Vec2 spread;
  for (int k = 0; k < std::ssize(samples); ++k) {
    const int along = k / kSamplesAcross;
    const Vec2 offset{(along / (kSamplesAlong - 1.0) - 0.5) * (footprint_.front + footprint_.rear),
                      (k % kSamplesAcross / (kSamplesAcross - 1.0) - 0.5) * vehicle_.width_m()};
    samples[k] = {offset, ground_.HeightAt(frame.ToWorld(middle + offset))};
    mean += samples[k].height / samples.size();
    moment = moment + samples[k].height * offset;
    spread = spread + Vec2{offset.x * offset.x, offset.y * offset.y};
  }
  const Vec2 slope{moment.x / spread.x, moment.y / spread.y};
  unevenness_ = 0;
  for (const auto& [offset, height] : samples) {
    unevenness_ = std::max(unevenness_, std::abs(height - mean - Dot(slope, offset)));
  }
  tilt_ = std::atan(Norm(slope));
  pose_.set_z_m(mean - Dot(slope, middle));
  pose_.set_pitch_rad(-std::atan(slope.x));
  pose_.set_roll_rad(std::atan(slope.y * std::cos(pose_.pitch_rad())));
}

std::string Body::FindHarm() const {
  if (std::ranges::any_of(world_.obstacles(),
                          [this](const auto& solid) { return Touches(solid); })) {
    return "it touched a solid";
  }
  const Frame frame(ToPose2(pose_));
  for (const World::Solid& mover : traffic_.solids()) {
    if (Overlaps(mover, frame, footprint_)) return "it touched a person or another mover";
  }
  for (const World::Pond& pond : world_.water()) {
    if (footprint_.DistanceTo(frame.ToLocal({pond.x(), pond.y()})) < pond.radius()) {
      return "it touched water";
    }
  }
  if (tilt_ > Radians(limits_.rollover_deg())) return "it rolled over";
  if (unevenness_ > limits_.grounding_m()) return "it grounded";
  if (std::abs(pose_.speed_m_s()) >
      CorneringSpeed(pose_.curvature_per_m(), vehicle_.max_cornering_m_s2())) {
    return "it cornered too fast";
  }
  return "";
}

bool Body::Touches(const World::Solid& solid) const {
  const Vec2 centre{solid.x(), solid.y()};
  const double reach = solid.radius() + (solid.length() + solid.width()) / 2 + footprint_.Reach();
  if (Distance(centre, {pose_.x_m(), pose_.y_m()}) > reach || solid.base() >= vehicle_.height_m() ||
      solid.base() + solid.height() <= limits_.step_height_m() ||
      (solid.has_until_s() && pose_.time_s() >= solid.until_s())) {
    return false;
  }
  return Overlaps(solid, Frame(ToPose2(pose_)), footprint_);
}

}  // namespace screeway
