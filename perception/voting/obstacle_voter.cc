#include "perception/voting/obstacle_voter.h"

#include <bit>

#include "common/conversions.h"
#include "perception/widest_vectors.h"

namespace screeway {
namespace {

// Above this speed in one gear, the other gear's arcs are vetoed.
constexpr double kGearChangeSpeed = 0.5;
// A turn on the spot is on offer only below this speed, since its sweep is judged from one place.
constexpr double kTurnEntrySpeed = 0.2;
// The share of the cruising speed that is left in the tallest plants, with no ground seen.
constexpr double kPlantSpeedShare = 0.3;
// The steps at which an arc is checked, in cells.
constexpr double kShortestStep = 0.3;
constexpr double kLongestStep = 2.5;

// The lowest of some speeds, and why.
struct SpeedLimit {
  void Lower(double other, const char* why) {
    if (other < speed) *this = {other, why};
  }

  double speed = kInfinity;
  const char* reason = "";
};

// Something that is already inside the margin must not pin the vehicle, so the margin gives way a
// little at a time. Nearer than `least`, the thing may be passed or left, but not approached.
double MarginFor(double distance_now, double margin, double least) {
  return std::min(margin,
                  std::max(distance_now - 0.1 * margin, std::min(distance_now - 0.002, least)));
}

// Cell centres in the vehicle's frame, each with the room that the body must leave it.
class Blockers {
 public:
  explicit Blockers(const Footprint& body) : body_(body) {}

  // The hazard itself may reach as far as `extent` from the point.
  void Add(Vec2 point, double margin, double extent = 0) {
    const double room = MarginFor(body_.DistanceTo(point), std::max(margin, extent),
                                  std::max(0.7 * margin, extent));
    x_.push_back(static_cast<float>(point.x));
    y_.push_back(static_cast<float>(point.y));
    margin_.push_back(static_cast<float>(room));
    widest_margin_ = std::max(widest_margin_, margin_.back());
  }

  // The least room beyond the margins, with the body at `frame`.
  WIDEST_VECTORS double Slack(const Frame& frame) const {
    const auto single = [](double value) { return static_cast<float>(value); };
    const Vec2 middle = frame.ToWorld({(body_.front - body_.rear) / 2, 0});
    const auto [x, y, cos, sin] = std::array{single(middle.x), single(middle.y),
                                             single(frame.forward().x), single(frame.forward().y)};
    const float half_length = single((body_.front + body_.rear) / 2);
    const float half_width = single(body_.half_width);
    // Positive numbers are in the order of their bits, and the least of whole numbers vectorises.
    const float lift = widest_margin_;
    auto least = std::bit_cast<std::int32_t>(INFINITY);
    for (std::size_t k = 0; k < x_.size(); ++k) {
      const float along = std::abs((x_[k] - x) * cos + (y_[k] - y) * sin) - half_length;
      const float across = std::abs((y_[k] - y) * cos - (x_[k] - x) * sin) - half_width;
      const float square = (along > 0 ? along * along : 0) + (across > 0 ? across * across : 0);
      least = std::min(least, std::bit_cast<std::int32_t>(std::sqrt(square) + (lift - margin_[k])));
    }
    return std::bit_cast<float>(least) - lift;
  }

 private:
  Footprint body_;
  std::vector<float> x_;
  std::vector<float> y_;
  std::vector<float> margin_;
  float widest_margin_ = 0;
};

// The votes in one gear.
class Ballot {
 public:
  Ballot(const Config& config, const TerrainMap& map, const Pose& pose,
         const Conditions& conditions, double gear)
      : config_(config),
        rules_(config_.obstacle_voter()),
        map_(map),
        frame_(ToPose2(pose)),
        motion_(VehicleModel(config.vehicle()).MotionOf(pose)),
        gear_(gear),
        cruise_(config_.controller().cruise_speed_m_s()),
        vehicle_(VehicleModel(config.vehicle()).WithGrip(conditions.grip_m_s2)),
        slippery_(conditions.grip_m_s2 < kInfinity),
        stop_(vehicle_.Stop(margins::kHazardBraking,
                            config_.arbiter().period_s() / 2 + rules_.max_scan_age_s())),
        early_stop_{stop_},
        hazards_(vehicle_.body()),
        unseen_(vehicle_.body()) {
    if (!slippery_) early_stop_.deceleration = vehicle_.Easing().deceleration;
    const double steepness = TiltOf(pose) / Radians(config_.perception().max_slope_deg());
    const double hardship =
        std::clamp((steepness - margins::kEasyGround) / (1 - margins::kEasyGround), 0.0, 1.0);
    common_.Lower(cruise_ * std::lerp(1.0, rules_.slope_speed_share(), hardship),
                  "the ground is steep");
    common_.Lower(conditions.ride_speed, "the ground is rough");
    if (!rules_.unseen_is_free()) {
      common_.Lower(gear > 0 ? conditions.sight_speed : conditions.reverse_sight_speed,
                    "any faster, the lidar would find a small rock or trench too late");
    }
    const double top_speed = gear > 0 ? cruise_ : config_.vehicle().max_reverse_speed_m_s();
    // At a wild speed the search would take minutes. Cut short, it vetoes every arc.
    const double fastest = std::clamp(gear * motion_.speed, top_speed,
                                      2 * std::max(top_speed, config_.vehicle().max_speed_m_s()));
    length_ = std::max({config_.arcs().length_m(), rules_.veto_within_m(),
                        early_stop_.DistanceFrom(fastest)}) +
              map.lattice().size();
    GatherBlockers();
  }

  // Votes on the arc, and gives the reason for its speed limit.
  const char* Cast(double arc, ArcVotes& votes) const {
    const Trace trace = Follow(arc);
    const Braking hardest = vehicle_.Stop(1, config_.arbiter().period_s() / 2);
    const double needed = std::max(rules_.veto_within_m(),
                                   hardest.DistanceFrom(std::max(gear_ * motion_.speed, 0.0)));
    const double ease = std::clamp(trace.clearance / rules_.ample_clearance_m(), 0.0, 1.0);
    votes.add_votes(trace.free < needed ? kVeto
                                        : std::lerp(kWorstVote, 1.0F, static_cast<float>(ease)));
    SpeedLimit limit = trace.limit;
    // An arbiter that ignores vetoes may choose this arc, and would creep up to the very margin.
    const double short_by = trace.free < needed ? vehicle_.body().half_width : 0;
    limit.Lower(stop_.SpeedWithin(std::max(trace.free - short_by, 0.0)), kNearReason);
    if (trace.ends_at_hazard) limit.Lower(early_stop_.SpeedWithin(trace.free), kNearReason);
    if (slippery_) limit.Lower(vehicle_.SpeedOn(arc), "the tyres hold less than is configured");
    votes.add_speed_limits_m_s(static_cast<float>(limit.speed));
    return trace.free < needed || limit.speed >= cruise_ ? kNearReason : limit.reason;
  }

  // Votes on the turn on the spot to `side`: 1 for left, or -1.
  void CastTurn(double side, ArcVotes& votes) const {
    const Braking stop =
        vehicle_.StopTurn(config_.arbiter().period_s() / 2 + rules_.max_scan_age_s());
    const double step = kShortestStep * map_.lattice().size() / vehicle_.body().Reach();
    const double enough = stop.DistanceFrom(vehicle_.max_turn_rate());
    double free = 0;
    for (; free < enough && std::abs(motion_.speed) < kTurnEntrySpeed; free += step) {
      const Frame frame({{}, side * (free + step)});
      if (std::min(hazards_.Slack(frame), unseen_.Slack(frame)) < 0) break;
    }
    votes.add_votes(free == 0 ? kVeto : 0);
    votes.add_speed_limits_m_s(static_cast<float>(stop.SpeedWithin(free)));
  }

  static constexpr const char* kNearReason = "obstacles or unseen ground are near";

 private:
  struct Trace {
    double free = 0;               // How far the vehicle gets.
    double clearance = kInfinity;  // The least room beyond the margin, within the arc's length.
    SpeedLimit limit;
    bool ends_at_hazard = false;
  };

  // Where unseen ground counts as free, that is so only where the lidar could have shown a solid,
  // and straight ahead, since a narrow field of view never covers the corners of the bumper.
  bool IsOpen(Cell cell) const {
    const Terrain terrain = map_.TerrainAt(cell);
    if (terrain != TERRAIN_UNSEEN || !rules_.unseen_is_free()) return IsDrivable(terrain);
    return map_.WasInView(cell) || std::abs(frame_.ToLocal(map_.lattice().Centre(cell)).y) <
                                       vehicle_.body().half_width + 2 * map_.lattice().size();
  }

  void GatherBlockers() {
    const Lattice& lattice = map_.lattice();
    const double room = vehicle_.body().Reach() + rules_.margin_m() + rules_.ample_clearance_m();
    const double reach = length_ + room;
    CellBox::Around(lattice.CellAt(frame_.origin()), lattice.CellsIn(reach))
        .ForEach([&](Cell cell) {
          const Terrain terrain = map_.TerrainAt(cell);
          if (IsOpen(cell)) return;
          const Vec2 point = frame_.ToLocal(lattice.Centre(cell));
          // A long arc can turn right round, but only far beyond where the vehicle would have
          // stopped.
          if (Norm(point) > reach || gear_ * point.x < -room) return;
          if (IsHazard(terrain)) {
            // The body meets the edge of a hazard before its inside.
            if (std::ranges::all_of(kSides,
                                    [&](Cell way) { return IsHazard(map_.TerrainAt(cell + way)); }))
              return;
            // The brink of a hole may be anywhere in the free cell before it.
            const double to_brink = terrain == TERRAIN_HOLE ? 1.5 * lattice.size() : 0;
            hazards_.Add(point, rules_.margin_m(), to_brink);
          } else if (std::ranges::any_of(kSides, [&](Cell way) { return IsOpen(cell + way); })) {
            // The free cell before an unseen one may hold only a sliver of ground, and then a drop.
            unseen_.Add(point, lattice.size());
          }
        });
  }

  Trace Follow(double arc) const {
    const double cell = map_.lattice().size();
    const Vec2 bumper{gear_ > 0 ? vehicle_.body().front : -vehicle_.body().rear, 0};
    const double easing = vehicle_.Easing().deceleration;
    Trace trace{.limit = common_};
    double room = 0;
    double to_unseen = 0;
    for (Rollout rollout(vehicle_, motion_, arc, gear_, stop_); trace.free < length_;) {
      const Frame frame(rollout.pose());
      // Room that is known to be ample needs no measuring.
      if (room < rules_.ample_clearance_m()) room = hazards_.Slack(frame);
      if (to_unseen < kLongestStep * cell * vehicle_.swing()) to_unseen = unseen_.Slack(frame);
      const double slack = std::min(room, to_unseen);
      if (rollout.travelled() <= config_.arcs().length_m())
        trace.clearance = std::min(trace.clearance, room);
      trace.ends_at_hazard = room < 0;
      if (slack < 0) break;
      trace.free = rollout.travelled();
      const auto ease_to = [&](double speed, const char* why) {
        trace.limit.Lower(std::sqrt(speed * speed + 2 * easing * trace.free), why);
      };
      ease_to(std::lerp(rules_.squeeze_speed_m_s(), cruise_,
                        std::min(room / rules_.ample_clearance_m(), 1.0)),
              kNearReason);
      const Cell ahead = map_.lattice().CellAt(frame_.ToWorld(frame.ToWorld(bumper)));
      if (map_.IsBehindCrest(ahead))
        ease_to(rules_.squeeze_speed_m_s() / 2, "it creeps over ground that a crest hid");
      ease_to(cruise_ * std::lerp(1.0, kPlantSpeedShare, map_.HindranceAt(ahead)),
              "plants hide the ground");
      const double step =
          std::clamp(slack / vehicle_.swing(), kShortestStep * cell, kLongestStep * cell);
      rollout.Extend(step);
      room -= step * vehicle_.swing();
      to_unseen -= step * vehicle_.swing();
    }
    return trace;
  }

  const Config& config_;
  const ObstacleVoterConfig& rules_;
  const TerrainMap& map_;
  Frame frame_;
  SpeedAndArc motion_;
  double gear_;
  double cruise_;
  VehicleModel vehicle_;
  bool slippery_;
  Braking stop_;
  // Until the grip has been measured it may be poor, so a stop for a hazard in sight begins early.
  Braking early_stop_;
  SpeedLimit common_;
  double length_;
  Blockers hazards_;
  Blockers unseen_;
};

}  // namespace

ObstacleVoter::ObstacleVoter(const Config& config)
    : config_(config), curvatures_(ArcCurvatures(config)) {}

Votes ObstacleVoter::Vote(const TerrainMap& map, const Pose& pose,
                          const Conditions& conditions) const {
  Votes votes;
  votes.set_reason(Ballot::kNearReason);
  const VehicleModel vehicle(config_.vehicle());
  if (vehicle.skids()) *votes.mutable_turn() = VetoAll(kTurns);
  for (const double gear : {1, -1}) {
    if (gear < 0 && !config_.arcs().reverse()) break;
    ArcVotes& arcs = gear > 0 ? *votes.mutable_forward() : *votes.mutable_reverse();
    if (gear * pose.speed_m_s() < -kGearChangeSpeed) {
      arcs = VetoAll(curvatures_.size());
      continue;
    }
    const Ballot ballot(config_, map, pose, conditions, gear);
    if (vehicle.skids() && gear > 0) {
      votes.clear_turn();
      for (int turn = 0; turn < kTurns; ++turn)
        ballot.CastTurn(SideOfTurn(turn), *votes.mutable_turn());
    }
    for (const double arc : curvatures_) {
      const char* reason = ballot.Cast(arc, arcs);
      // The operator hears of the arc that the vehicle is on.
      const bool driven =
          std::abs(arc - vehicle.MotionOf(pose).curvature) <= (curvatures_[1] - curvatures_[0]) / 2;
      if (driven && (gear < 0) == (pose.speed_m_s() < -kRestSpeed)) votes.set_reason(reason);
    }
  }
  return votes;
}

}  // namespace screeway
