#include "perception/voting/track_voter.h"

#include <fmt/core.h>

#include "common/conversions.h"

namespace screeway {
namespace {

// The vehicle is at rest this long before a track could reach it.
constexpr double kYieldSeconds = 1.5;
// A track may stray this far to the side for each metre that it goes.
constexpr double kStrayPerMetre = 0.15;
// These cover the errors of a track's outline and of the vehicle's speed.
constexpr double kOutlineErrorMetres = 0.15;
constexpr double kSlowShare = 0.85;
constexpr double kOldestPathSeconds = 1;
// With a lower limit than this, the vehicle stands.
constexpr double kStandingSpeed = 0.15;

// A place of the body, in the vehicle's present frame.
struct Station {
  double travelled;
  Frame frame;
};

// A disc of a track, in the vehicle's present frame.
struct Threat {
  const Track* track;
  Disc disc;
  Vec2 velocity;
};

// How fast the vehicle may be along one path.
struct Allowance {
  double speed = kInfinity;
  const Track* track = nullptr;
  bool in_time = true;             // The hardest braking still keeps to the rules.
  double standing_at = kInfinity;  // How far it gets before a mover that stands.
};

// The gap from the body to the ground that a disc sweeps along `way`, which widens as it goes.
double GapTo(const Footprint& body, Vec2 centre, double radius, Vec2 way) {
  const double length_squared = Dot(way, way);
  double share = 0;
  Vec2 nearest{(body.front - body.rear) / 2, 0};
  // The two shapes are convex, so projecting from each to the other converges.
  for (int round = 0; round < 4 && length_squared > 0; ++round) {
    share = std::clamp(Dot(nearest - centre, way) / length_squared, 0.0, 1.0);
    const Vec2 point = centre + share * way;
    nearest = {std::clamp(point.x, -body.rear, body.front),
               std::clamp(point.y, -body.half_width, body.half_width)};
  }
  return body.DistanceTo(centre + share * way) - radius -
         kStrayPerMetre * share * std::sqrt(length_squared);
}

// Judges the paths of one gear against the tracks.
class Lookahead {
 public:
  Lookahead(const Config& config, const PeopleRules& rules, const Pose& pose, double grip,
            double gear, const Tracks& tracks)
      : rules_(rules),
        vehicle_(VehicleModel(config.vehicle()).WithGrip(grip)),
        frame_(ToPose2(pose)),
        motion_(vehicle_.MotionOf(pose)),
        gear_(gear),
        lidar_x_(config.rangefinder().x_m()),
        step_(config.perception().cell_size_m()),
        stop_(vehicle_.Stop(margins::kEasingBraking, config.arbiter().period_s() / 2 +
                                                         config.obstacle_voter().max_scan_age_s())),
        hardest_(vehicle_.Stop(1, config.arbiter().period_s() / 2)),
        slow_within_(std::max(rules.slow_within_m + kOutlineErrorMetres, rules.stop_within_m)) {
    const double top_speed = gear > 0 ? config.controller().cruise_speed_m_s()
                                      : config.vehicle().max_reverse_speed_m_s();
    length_ = stop_.DistanceFrom(top_speed) + step_;
    const Footprint& body = vehicle_.body();
    const double reach = length_ + Standoff(0) + body.Reach() + slow_within_;
    for (const Track& track : tracks.tracks()) {
      for (const Disc& disc : DiscsOf(track)) {
        Threat threat{&track,
                      {frame_.ToLocal(disc.centre), disc.radius + track.reach_m()},
                      frame_.ToLocal(frame_.origin() + VelocityOf(track))};
        // Braking would only help what comes from behind to catch up.
        const bool behind =
            gear > 0 ? threat.disc.centre.x < -body.rear : threat.disc.centre.x > body.front;
        if (behind && gear * motion_.speed > kRestSpeed) threat.velocity = {};
        const double swept = (1 + kStrayPerMetre) * Norm(threat.velocity) * HorizonAt(reach);
        if (Norm(threat.disc.centre) - threat.disc.radius - swept < reach)
          threats_.push_back(threat);
      }
    }
  }

  bool empty() const { return threats_.empty(); }
  double length() const { return length_; }
  const Braking& stop() const { return stop_; }

  Allowance AlongArc(double arc) const {
    stations_.clear();
    for (Rollout rollout(vehicle_, motion_, arc, gear_, hardest_); rollout.travelled() < length_;
         rollout.Extend(StepAt(rollout.travelled()))) {
      stations_.push_back({rollout.travelled(), Frame(rollout.pose())});
    }
    return Judge(false, 0);
  }

  Allowance AlongLeg(const Leg& leg, std::uint32_t leader) const {
    const auto apart = [this](const Waypoint& waypoint) {
      return Distance(ToVec2(waypoint.position()), frame_.origin());
    };
    stations_ = {{0, Frame(Pose2())}};
    for (auto next = std::ranges::min_element(leg.waypoints(), {}, apart);
         next != leg.waypoints().end() && stations_.back().travelled < length_ + Standoff(0);
         ++next) {
      const Vec2 place = frame_.ToLocal(ToVec2(next->position()));
      if (stations_.size() == 1 && gear_ * place.x <= 0) continue;
      const Station& last = stations_.back();
      stations_.push_back({last.travelled + Distance(last.frame.origin(), place),
                           Frame({place, next->heading_rad() - Bearing(frame_.forward())})});
    }
    return Judge(true, leader);
  }

  // The turn rate in rad/s that the tracks allow, for the whole circle that a turn on the spot
  // sweeps.
  Allowance OnTheSpot() const {
    const double reach = vehicle_.body().Reach();
    Allowance allowed;
    for (const auto& [track, disc, velocity] : threats_) {
      const double gap = GapTo({}, disc.centre, disc.radius, HorizonAt(0) * velocity) - reach;
      const bool stands = HasMoved(*track) && gap < rules_.stop_within_m;
      const double rate = stands ? 0 : kSlowShare * rules_.slow_speed_m_s / reach;
      if (gap < slow_within_ && rate < allowed.speed) allowed = {rate, track};
    }
    return allowed;
  }

 private:
  // Far places count for less, so they are tried less closely.
  double StepAt(double travelled) const { return step_ / 2 + travelled / 10; }

  // How far ahead a track is predicted, against the body after that distance.
  double HorizonAt(double travelled) const {
    return stop_.delay_s + std::sqrt(2 * travelled / stop_.deceleration) + kYieldSeconds;
  }

  // From this much farther off, a mover of that height is in sight, and can be steered round.
  double Standoff(double height) const {
    const Footprint& body = vehicle_.body();
    const double to_bumper = gear_ > 0 ? body.front - lidar_x_ : body.rear + lidar_x_;
    return std::max(rules_.HidingRadius(height) - to_bumper, 0.0) + (body.front + body.rear) / 2;
  }

  Allowance Judge(bool stand_off, std::uint32_t leader) const {
    const Footprint& body = vehicle_.body();
    const double slow = kSlowShare * rules_.slow_speed_m_s;
    const double needed = hardest_.DistanceFrom(std::max(gear_ * motion_.speed, 0.0));
    Allowance allowed;
    for (const auto& [track, disc, velocity] : threats_) {
      const auto lower = [&, its = track](double speed) {
        if (speed < allowed.speed) std::tie(allowed.speed, allowed.track) = std::pair(speed, its);
      };
      double first_gap = 0;
      double before = 0;  // The last station that was clear.
      double room = 0;
      double horizon_s = 0;
      bool near = false;
      for (const auto& [travelled, frame] : stations_) {
        // Room that is known to be ample needs no measuring.
        const double later_s = HorizonAt(travelled) - horizon_s;
        horizon_s += later_s;
        room -= (travelled - before) * vehicle_.swing() +
                (1 + kStrayPerMetre) * Norm(velocity) * later_s;
        if (room <= 0) {
          const double gap = GapTo(body, frame.ToLocal(disc.centre), disc.radius,
                                   horizon_s * frame.ToLocal(frame.origin() + velocity));
          if (travelled == 0) first_gap = gap;
          room = gap - slow_within_;
          if (room < 0 && !std::exchange(near, true)) {
            lower(
                std::max(stop_.SpeedWithin(before + slow * slow / (2 * stop_.deceleration)), slow));
            allowed.in_time &= needed <= before + hardest_.DistanceFrom(rules_.slow_speed_m_s);
            if (!HasMoved(*track)) break;
          }
          // What is already too near may be passed or left, but not approached.
          if (gap < rules_.stop_within_m && (gap <= 0 || gap < first_gap - 0.02)) {
            const bool in_view = stand_off && track->id() != leader && !track->hidden();
            lower(stop_.SpeedWithin(before - (in_view ? Standoff(track->height_m()) : 0)));
            allowed.in_time &= needed <= before;
            if (track->state() == TRACK_PAUSED)
              allowed.standing_at = std::min(allowed.standing_at, before);
            break;
          }
        }
        before = travelled;
      }
    }
    return allowed;
  }

  const PeopleRules& rules_;
  VehicleModel vehicle_;
  Frame frame_;
  SpeedAndArc motion_;
  double gear_;
  double lidar_x_;
  double step_;
  Braking stop_;
  Braking hardest_;
  double slow_within_;
  double length_;
  std::vector<Threat> threats_;
  mutable std::vector<Station> stations_;
};

std::string ReasonFor(const Track& track, bool is_leader) {
  if (is_leader) return fmt::format("it keeps its distance from {}", Describe(track));
  if (!HasMoved(track)) return fmt::format("it passes near {}", Describe(track));
  if (!track.hidden()) return fmt::format("it yields to {}", Describe(track));
  return fmt::format(
      "{} went under the lidar's beams and has not been seen to leave; if nobody is there, say so "
      "with 'screeway vouch'",
      Describe(track));
}

void YieldTo(const Allowance& allowed, bool is_leader, Tracks& tracks, Votes& votes) {
  votes.set_reason(ReasonFor(*allowed.track, is_leader));
  tracks.set_yields_to(allowed.track->id());
  tracks.set_holds(allowed.speed < kStandingSpeed);
}

}  // namespace

TrackVoter::TrackVoter(const Config& config)
    : config_(config), rules_(config), curvatures_(ArcCurvatures(config)) {}

void TrackVoter::Restrict(const Pose& pose, double grip_m_s2, Tracks& tracks, Votes& votes) const {
  const Leg* leg =
      !manoeuvre_.legs().empty() && manoeuvre_.time_s() > pose.time_s() - kOldestPathSeconds
          ? &manoeuvre_.legs(0)
          : nullptr;
  const bool reversing = leg != nullptr ? leg->reverse() : pose.speed_m_s() < -kRestSpeed;
  const bool turning = leg != nullptr && leg->turn();
  const double curvature = VehicleModel(config_.vehicle()).MotionOf(pose).curvature;
  const auto off_course = [&](double arc) { return std::abs(arc - curvature); };
  const auto driven =
      static_cast<int>(std::ranges::min_element(curvatures_, {}, off_course) - curvatures_.begin());
  const bool stale = rules_.max_unseen_s > 0 && tracks.unseen_s() > rules_.max_unseen_s;
  tracks.set_yields_to(0);
  tracks.set_holds(stale);
  for (const double gear : {1, -1}) {
    ArcVotes& arcs = gear > 0 ? *votes.mutable_forward() : *votes.mutable_reverse();
    if (arcs.speed_limits_m_s().empty()) continue;
    if (stale) std::ranges::fill(*arcs.mutable_speed_limits_m_s(), 0);
    const Lookahead ahead(config_, rules_, pose, grip_m_s2, gear, tracks);
    if (ahead.empty()) continue;
    if (gear > 0 && votes.has_turn()) {
      const Allowance allowed = ahead.OnTheSpot();
      for (float& limit : *votes.mutable_turn()->mutable_speed_limits_m_s())
        limit = std::min(limit, static_cast<float>(allowed.speed));
      if (turning && allowed.track != nullptr) YieldTo(allowed, false, tracks, votes);
    }
    const bool in_gear = !turning && reversing == (gear < 0);
    Allowance planned =
        leg != nullptr && in_gear ? ahead.AlongLeg(*leg, follow_.track()) : Allowance();
    if (const Track* leader = FindTrack(tracks, follow_.track()); leader != nullptr && gear > 0) {
      for (const Disc& disc : DiscsOf(*leader)) {
        const double gap =
            BodyOf(config_.vehicle()).DistanceTo(Frame(ToPose2(pose)).ToLocal(disc.centre)) -
            disc.radius;
        const double speed = ahead.stop().SpeedWithin(gap - follow_.distance_m());
        if (speed < planned.speed) planned = {speed, leader};
      }
    }
    // A worse arc is vetoed only if braking on the present arc still keeps to the rules.
    const bool may_veto = gear * pose.speed_m_s() > rules_.slow_speed_m_s &&
                          arcs.votes(driven) != kVeto &&
                          ahead.AlongArc(curvatures_[driven]).in_time;
    for (int arc = 0; arc < arcs.votes_size(); ++arc) {
      if (arcs.votes(arc) == kVeto && arcs.speed_limits_m_s(arc) == 0 && arc != driven) continue;
      const Allowance own = ahead.AlongArc(curvatures_[arc]);
      const double openness = std::min(own.standing_at / ahead.length(), 1.0);
      const float vote = may_veto && !own.in_time
                             ? kVeto
                             : std::lerp(kWorstVote, 1.0F, static_cast<float>(openness));
      arcs.set_votes(arc, std::min(arcs.votes(arc), vote));
      const Allowance& least = own.speed < planned.speed ? own : planned;
      const double limit = arcs.speed_limits_m_s(arc);
      if (least.speed > limit) continue;
      arcs.set_speed_limits_m_s(arc, static_cast<float>(least.speed));
      const bool slows =
          least.track != nullptr && least.speed < config_.controller().cruise_speed_m_s();
      if (arc == driven && in_gear && slows)
        YieldTo(least, least.track->id() == follow_.track(), tracks, votes);
    }
  }
  if (!stale) return;
  if (votes.has_turn()) std::ranges::fill(*votes.mutable_turn()->mutable_speed_limits_m_s(), 0);
  tracks.set_holds(true);
  votes.set_reason(
      fmt::format("the ground under the lidar's beams has been out of sight for over {:.0f} s; if "
                  "nobody is there, say so with 'screeway vouch'",
                  rules_.max_unseen_s));
}

}  // namespace screeway
