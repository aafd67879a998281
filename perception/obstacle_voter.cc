#include "perception/obstacle_voter.h"

#include "common/conversions.h"

namespace screeway {
namespace {

constexpr double kPlannedBrakingShare = 0.92;
constexpr double kClutterBrakingShare = 0.6;
// Faster than this one way, the other gear is not on offer.
constexpr double kGearChangeSpeed = 0.5;
constexpr double kOverspeed = 2;
constexpr double kSlowestTrace = 0.15;
// Slopes up to this share of the steepest cost no speed.
constexpr double kEasySlopeShare = 0.4;

// In cells.
// The free cell before an unseen one may hold only a sliver of ground, and then a drop.
constexpr double kUnseenMargin = 1;
constexpr double kShortestStep = 0.3;
constexpr double kLongestStep = 2.5;

// Something that is already inside the margin must not pin the vehicle: it may be passed or left,
// but not approached.
double MarginFor(double distance_now, double margin) {
  return std::min(
      margin, std::max(distance_now - 0.1 * margin, std::min(distance_now - 0.002, 0.7 * margin)));
}

bool BordersFreeGround(const TerrainMap& map, Cell cell) {
  return std::ranges::any_of(kSides,
                             [&](Cell step) { return map.TerrainAt(cell + step) == TERRAIN_FREE; });
}

}  // namespace

// Cell centres in the vehicle's frame, each with the room that the body must leave it.
class ObstacleVoter::Blockers {
 public:
  explicit Blockers(const Footprint& body) : body_(body) {}

  void Add(Vec2 point, double margin) {
    x_.push_back(static_cast<float>(point.x));
    y_.push_back(static_cast<float>(point.y));
    margin_.push_back(static_cast<float>(MarginFor(body_.DistanceTo(point), margin)));
  }

  // The least room beyond the margins, with the body at `frame`.
  double Slack(const Frame& frame) const {
    if (x_.empty()) return kInfinity;
    const auto array = [](const std::vector<float>& values) {
      return Eigen::ArrayXf::Map(values.data(), std::ssize(values));
    };
    const auto single = [](double value) { return static_cast<float>(value); };
    const Vec2 middle = frame.ToWorld({(body_.front - body_.rear) / 2, 0});
    const float cos = single(frame.forward().x);
    const float sin = single(frame.forward().y);
    const auto dx = array(x_) - single(middle.x);
    const auto dy = array(y_) - single(middle.y);
    const auto along =
        ((dx * cos + dy * sin).abs() - single((body_.front + body_.rear) / 2)).max(0);
    const auto across = ((dy * cos - dx * sin).abs() - single(body_.half_width)).max(0);
    return ((along.square() + across.square() + 1e-12F).sqrt() - array(margin_)).minCoeff();
  }

 private:
  Footprint body_;
  std::vector<float> x_;
  std::vector<float> y_;
  std::vector<float> margin_;
};

ObstacleVoter::ObstacleVoter(const Config& config)
    : config_(config), body_(BodyOf(config.vehicle())), curvatures_(ArcCurvatures(config)) {
  const double delay_s = CommandDelay(config);
  hardest_stop_ = {delay_s, config.vehicle().braking_m_s2()};
  planned_stop_ = {delay_s + config.obstacle_voter().max_scan_age_s(),
                   kPlannedBrakingShare * config.vehicle().braking_m_s2()};
}

Votes ObstacleVoter::Vote(const TerrainMap& map, const Pose& pose) const {
  Votes votes;
  VoteOneWay(map, pose, 1, *votes.mutable_forward());
  if (config_.arcs().reverse()) VoteOneWay(map, pose, -1, *votes.mutable_reverse());
  const auto slope_speed = static_cast<float>(SlopeSpeed(pose));
  const bool steep = slope_speed < static_cast<float>(config_.controller().cruise_speed_m_s()) &&
                     std::ranges::count(votes.forward().speed_limits_m_s(), slope_speed) > 0;
  votes.set_reason(steep ? "the ground is steep" : "obstacles or unseen ground are near");
  return votes;
}

void ObstacleVoter::VoteOneWay(const TerrainMap& map, const Pose& pose, double gear,
                               ArcVotes& votes) const {
  if (gear * pose.speed_m_s() < -kGearChangeSpeed) {
    votes = VetoAll(curvatures_.size());
    return;
  }
  const ObstacleVoterConfig& rules = config_.obstacle_voter();
  const Lattice& lattice = map.lattice();
  const double speed = std::max(gear * pose.speed_m_s(), 0.0);
  const double top_speed = gear > 0 ? config_.controller().cruise_speed_m_s()
                                    : config_.vehicle().max_reverse_speed_m_s();
  // At a wild speed the search would take minutes. Cut short, it vetoes every arc.
  const double fastest = std::clamp(
      speed, top_speed, kOverspeed * std::max(top_speed, config_.vehicle().max_speed_m_s()));
  const double length = std::max({config_.arcs().length_m(), rules.veto_within_m(),
                                  planned_stop_.DistanceFrom(fastest)}) +
                        lattice.size();

  const Frame frame(ToPose2(pose));
  const double room = rules.margin_m() + rules.ample_clearance_m();
  const double reach = length + body_.Reach() + room;
  Blockers hazards(body_);
  Blockers unseen(body_);
  CellBox::Around(lattice.CellAt(frame.origin()), lattice.CellsIn(reach)).ForEach([&](Cell cell) {
    const bool hazard = map.IsHazard(cell);
    if (!hazard && (rules.unseen_is_free() || map.TerrainAt(cell) != TERRAIN_UNSEEN)) return;
    const Vec2 point = frame.ToLocal(lattice.Centre(cell));
    // A long arc can turn right round, but only far beyond where the vehicle would have stopped.
    if (Norm(point) > reach || gear * point.x < -body_.Reach() - room) return;
    if (hazard) {
      hazards.Add(point, rules.margin_m());
    } else if (BordersFreeGround(map, cell)) {
      unseen.Add(point, kUnseenMargin * lattice.size());
    }
  });

  const double needed = std::max(rules.veto_within_m(), hardest_stop_.DistanceFrom(speed));
  const double slope_speed = SlopeSpeed(pose);
  for (const double arc : curvatures_) {
    const Trace trace = Follow(arc, pose, gear, length, hazards, unseen);
    const double ease = std::clamp(trace.clearance / rules.ample_clearance_m(), 0.0, 1.0);
    votes.add_votes(trace.free < needed ? kVeto
                                        : std::lerp(kWorstVote, 1.0F, static_cast<float>(ease)));
    votes.add_speed_limits_m_s(static_cast<float>(
        std::min({planned_stop_.SpeedWithin(trace.free), trace.clutter_speed, slope_speed})));
  }
}

ObstacleVoter::Trace ObstacleVoter::Follow(double arc, const Pose& pose, double gear, double length,
                                           const Blockers& hazards, const Blockers& unseen) const {
  const ObstacleVoterConfig& rules = config_.obstacle_voter();
  const double cell = config_.perception().cell_size_m();
  const double cruise = config_.controller().cruise_speed_m_s();
  const double speed = std::max(gear * pose.speed_m_s(), 0.0);
  const double clutter_braking = kClutterBrakingShare * config_.vehicle().braking_m_s2();
  const double swing = body_.SwingAt(config_.vehicle().max_curvature_per_m());

  Trace trace{0, kInfinity, cruise};
  Pose2 place;
  double curvature = pose.curvature_per_m();
  double lag_s = speed > kSlowestTrace ? config_.vehicle().actuator_lag_s() : 0;
  for (double travelled = 0; trace.free < length;) {
    const Frame frame(place);
    const double room = hazards.Slack(frame);
    const double slack = std::min(room, unseen.Slack(frame));
    if (travelled <= config_.arcs().length_m()) trace.clearance = std::min(trace.clearance, room);
    if (slack < 0) break;
    trace.free = travelled;
    const double passing = std::lerp(rules.squeeze_speed_m_s(), cruise,
                                     std::min(room / rules.ample_clearance_m(), 1.0));
    trace.clutter_speed = std::min(trace.clutter_speed,
                                   std::sqrt(passing * passing + 2 * clutter_braking * travelled));

    const double step = std::clamp(slack / swing, kShortestStep * cell, kLongestStep * cell);
    const double seconds =
        step / std::max(planned_stop_.SpeedAfter(speed, travelled), kSlowestTrace);
    const double turned = MoveToward(
        curvature, arc, config_.vehicle().steering_rate_per_m_s() * std::max(seconds - lag_s, 0.0));
    lag_s = std::max(lag_s - seconds, 0.0);
    place = AlongArc(place, (curvature + turned) / 2, gear * step);
    curvature = turned;
    travelled += step;
  }
  return trace;
}

double ObstacleVoter::SlopeSpeed(const Pose& pose) const {
  const double share = TiltOf(pose) / Radians(config_.perception().max_slope_deg());
  const double hardship = std::clamp((share - kEasySlopeShare) / (1 - kEasySlopeShare), 0.0, 1.0);
  return config_.controller().cruise_speed_m_s() *
         std::lerp(1.0, config_.obstacle_voter().slope_speed_share(), hardship);
}

}  // namespace screeway
