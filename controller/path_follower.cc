#include "controller/path_follower.h"

#include "common/arcs.h"
#include "common/conversions.h"

namespace screeway {
namespace {

// While the wheels turn to a new arc, the vehicle covers at most this share of a planning step.
constexpr double kSteeringRunShare = 0.6;
constexpr double kCreepSpeed = 0.12;
// A leg counts as done within this share of a planning step from its end.
constexpr double kEndShare = 0.08;
// A turn on the spot ends this near to its heading. Until then its rate is at least
// kSlowestTurnShare of the highest, because a slower turn may not overcome the tyres' scrub.
constexpr double kTurnToleranceRad = 0.04;
constexpr double kSlowestTurnShare = 0.25;

}  // namespace

PathFollower::PathFollower(const Config& config)
    : config_(config), vehicle_(config.vehicle()), curvatures_(ArcCurvatures(config)) {}

void PathFollower::Follow(const Leg& leg) {
  path_.reset();
  virtual_vehicle_.reset();
  turn_.reset();
  if (leg.waypoints().empty()) return;
  if (leg.turn()) {
    Turn& turn = turn_.emplace(Turn{leg.waypoints(0).heading_rad(), 0});
    for (const Waypoint& waypoint : leg.waypoints())
      turn.angle += WrapAngle(waypoint.heading_rad() - turn.from - turn.angle);
    return;
  }
  reverse_ = leg.reverse();
  std::vector<Pose2> poses;
  limits_.clear();
  double along = 0;
  for (const Waypoint& waypoint : leg.waypoints()) {
    const double before = along;
    if (!poses.empty()) along += Distance(poses.back().position, ToVec2(waypoint.position()));
    poses.push_back({ToVec2(waypoint.position()), waypoint.heading_rad() + (reverse_ ? kPi : 0)});
    if (waypoint.speed_limit_m_s() > 0)
      limits_.push_back({before, along, waypoint.speed_limit_m_s()});
  }
  path_.emplace(poses);
  progress_ = 0;
}

Votes PathFollower::Vote(const Pose& pose) {
  Votes votes;
  if (path_) {
    votes = VoteOnArcs(pose);
  } else {
    *votes.mutable_forward() = *votes.mutable_reverse() = VetoAll(curvatures_.size());
    votes.set_reason(turn_ ? "it turns on the spot" : "it is looking for a path");
  }
  if (vehicle_.skids()) *votes.mutable_turn() = turn_ ? VoteOnTurns(*turn_, pose) : VetoAll(kTurns);
  return votes;
}

ArcVotes PathFollower::VoteOnTurns(const Turn& turn, const Pose& pose) const {
  const double side = turn.angle < 0 ? -1 : 1;
  const double left =
      side * (turn.angle / 2 - WrapAngle(pose.heading_rad() - turn.from - turn.angle / 2));
  const Braking stop = vehicle_.StopTurn(config_.arbiter().period_s() / 2);
  const double rate =
      std::max(stop.SpeedWithin(left), kSlowestTurnShare * vehicle_.max_turn_rate());
  const double coasting = stop.delay_s * std::max(side * pose.turn_rate_rad_s(), 0.0);
  ArcVotes turns = VetoAll(kTurns);
  turns.set_votes(side > 0 ? 1 : 0, 1);
  turns.set_speed_limits_m_s(side > 0 ? 1 : 0,
                             left - coasting < kTurnToleranceRad ? 0 : static_cast<float>(rate));
  return turns;
}

Votes PathFollower::VoteOnArcs(const Pose& pose) {
  // Steer for where the vehicle will be when the command takes effect.
  const double delay_s = CommandDelay(config_);
  const SpeedAndArc motion = vehicle_.MotionOf(pose);
  Pose2 car = vehicle_.Advance({ToPose2(pose), motion}, motion, delay_s).pose;
  if (reverse_) car.heading += kPi;

  const double speed = std::abs(pose.speed_m_s());
  const double lead = config_.path_follower().lead_m() + config_.path_follower().lead_s() * speed;
  const double step = config_.manoeuvres().step_m();
  progress_ = path_->Project(car.position, progress_ - step, progress_ + lead + 2 * step);
  const double travelled = virtual_vehicle_ ? Distance(car.position, last_position_) : 0;
  last_position_ = car.position;
  if (!virtual_vehicle_) virtual_vehicle_.emplace(progress_);
  const auto control = virtual_vehicle_->Chase(*path_, car, travelled, lead, step);

  const double lock = vehicle_.max_curvature();
  const double curvature = MoveToward(0, reverse_ ? -control.curvature : control.curvature, lock);
  const double pace = std::clamp(2 * control.speed_share - 0.8, 0.2, 1.0);
  // A vehicle that has all but stopped at the end does not set off again for the last centimetres.
  const bool is_there = speed < kCreepSpeed && path_->length() - progress_ < kEndShare * step;
  const double possible = is_there ? 0 : pace * SpeedAhead(*path_);
  const double allowed = SpeedAllowed(speed);
  Votes votes = VotesAround(curvature, std::min(possible, allowed), pose);
  votes.set_reason(allowed < possible ? "it keeps to a speed limit"
                                      : "its path turns or ends ahead");
  return votes;
}

double PathFollower::SpeedAllowed(double speed) const {
  const double braking = config_.path_follower().braking_share() * vehicle_.braking();
  // The vehicle's own speed control takes about as long again as the command to settle.
  const double reached = progress_ + 2 * CommandDelay(config_) * speed;
  double allowed = kInfinity;
  for (const auto& [from, to, limit] : limits_) {
    if (to < progress_ - CommandDelay(config_) * speed) continue;
    allowed =
        std::min(allowed, std::sqrt(limit * limit + 2 * braking * std::max(from - reached, 0.0)));
  }
  return allowed;
}

double PathFollower::SpeedAhead(const ReferencePath& path) const {
  const VehicleConfig& vehicle = config_.vehicle();
  const double braking = config_.path_follower().braking_share() * vehicle_.braking();
  const double cornering = config_.path_follower().cornering_share() * vehicle.max_cornering_m_s2();
  const double step = config_.manoeuvres().step_m();
  const double remaining = path.length() - progress_;
  double limit = Braking{config_.arbiter().period_s(), braking}.SpeedWithin(remaining - step / 40);
  for (int k = 0; k * step / 4 < remaining; ++k) {
    const double ahead = k * step / 4;
    const double before = path.CurvatureAt(progress_ + ahead - step / 2, step / 4);
    const double after = path.CurvatureAt(progress_ + ahead + step / 2, step / 4);
    double there =
        margins::kSteeringRate * step / std::max(vehicle_.SteeringSeconds(after - before, 1), 1e-6);
    const double bend = path.CurvatureAt(progress_ + ahead, step);
    // Skid steering's time to steer is in proportion to the speed.
    if (vehicle_.skids())
      there = std::min(std::sqrt(there), margins::kCornering * vehicle_.SpeedOn(bend));
    there = std::min(there, CorneringSpeed(bend, cornering));
    limit = std::min(limit, std::sqrt(there * there + 2 * braking * ahead));
  }
  return reverse_ ? std::min(limit, vehicle.max_reverse_speed_m_s()) : limit;
}

Votes PathFollower::VotesAround(double curvature, double speed_limit, const Pose& pose) const {
  // From rest the wheels turn first, since the path starts on its arc.
  const bool starting = std::abs(pose.speed_m_s()) < 2 * kCreepSpeed;
  const double run = (starting ? 0.1 : kSteeringRunShare) * config_.manoeuvres().step_m();

  Votes votes;
  ArcVotes& gear = reverse_ ? *votes.mutable_reverse() : *votes.mutable_forward();
  ArcVotes& other_gear = reverse_ ? *votes.mutable_forward() : *votes.mutable_reverse();
  for (const double arc : curvatures_) {
    const double off = std::abs(arc - curvature) / vehicle_.max_curvature();
    gear.add_votes(std::max(static_cast<float>(1 - off), kWorstVote));
    // If another voter wins with a different arc, the wheels turn to that arc and never reach the
    // path's, so the speed allows for that turn instead.
    const double aim =
        std::abs(arc - curvature) > curvatures_[1] - curvatures_[0] ? arc : curvature;
    const double turning_s =
        vehicle_.SteeringSeconds(aim - vehicle_.MotionOf(pose).curvature, pose.speed_m_s());
    const double limit =
        std::min(speed_limit, std::max(kCreepSpeed, run / std::max(turning_s, 1e-6)));
    // When other voters turn the vehicle off its path, it goes slowly until there is a new path.
    gear.add_speed_limits_m_s(static_cast<float>(limit * std::clamp(1.2 - off, 0.2, 1.0)));
    other_gear.add_votes(kVeto);
    other_gear.add_speed_limits_m_s(0);
  }
  return votes;
}

}  // namespace screeway
