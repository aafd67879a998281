#include "planner/manoeuvre/manoeuvre_search.h"

#include <array>
#include <queue>
#include <unordered_map>

#include "common/vehicle/vehicle_model.h"

namespace screeway {
namespace {

constexpr int kLock = 4;  // Steering levels on each side of straight ahead.
constexpr int kHeadings = 96;
constexpr double kBinsPerStep = 3;
// Above 1 the search hurries along the route, and settles for a slightly dearer path.
constexpr double kGreed = 1.15;

// Costs, in metres for each metre driven.
constexpr double kBendCost = 0.2;
constexpr double kTightnessCost = 2;
// In steps, for each level that the steering changes. A change of several levels slows the vehicle.
constexpr double kSteeringCost = 0.03;
constexpr double kJerkCost = 0.25;
// For each metre that a path ends short of the goal.
constexpr double kMissCost = 2.5;

// Nearer than this many horizons, only the goal will do.
constexpr double kLastHorizons = 1.4;

// A course is joined by a turn of one of these multiples of the turning radius.
constexpr std::array kJoiningRadii{6.0, 2.5, 1.0};
// In turning radii: the most that such a turn may add to the straight line.
constexpr double kLongestJoin = 10;
// Joining is tried from this many states, and after that from every tenth. Once it has succeeded,
// as many again are expanded in the hope of a better way.
constexpr int kEagerJoins = 150;
// Of the turns between two poses, only the cheapest few are checked against the surroundings.
constexpr int kTurnsChecked = 3;

class Search {
 public:
  Search(const Config& config, const Surroundings& surroundings, RouteGuide& guide,
         const SearchStart& start)
      : vehicle_(config.vehicle()),
        rules_(config.manoeuvres()),
        goal_radius_(kGoalShare * guide.goal_radius()),
        level_(rules_.steering_share() * vehicle_.max_curvature() / kLock),
        sample_(rules_.step_m() / kPointsPerStep),
        surroundings_(surroundings),
        guide_(guide),
        start_(start),
        first_advice_(guide.AdviceAt(Frame(start.point.pose), start.point.reverse)) {
    for (const bool reverse : {false, true}) {
      if (reverse && !config.arcs().reverse()) break;
      for (int steer = -kLock; steer <= kLock; ++steer) {
        Arc& arc = arcs_.emplace_back(Arc{steer, reverse, {}});
        for (int k = 1; k <= kPointsPerStep; ++k) {
          arc.samples.emplace_back(AlongArc({}, steer * level_, (reverse ? -k : k) * sample_));
        }
      }
    }
  }

  SearchResult Run(int max_expansions) {
    const int steer = static_cast<int>(std::lround(start_.point.curvature / level_));
    states_.push_back({.pose = Frame(start_.point.pose),
                       .heading = start_.point.pose.heading,
                       .route = first_advice_.route,
                       .steer = std::clamp(steer, -kLock, kLock),
                       .reverse = start_.point.reverse});
    open_.emplace(0, 0);
    int best = 0;
    for (int expanded = 0; !open_.empty() && expanded < max_expansions;) {
      if (joining_ && ++expanded_since_joining_ > kEagerJoins) break;
      const int index = open_.top().second;
      open_.pop();
      const State state = states_[index];
      if (state.ending != Ending::kNone) {
        if (joining_) break;
        return {PathTo(index), true, state.ending == Ending::kGoal};
      }
      if (index != 0 && cheapest_.at(BinOf(state)) < state.cost) continue;
      if (state.route < states_[best].route) best = index;
      if (start_.rejoin != nullptr) Join(state, index);
      for (const Arc& arc : arcs_) {
        if (Allows(state, arc)) Drive(state, index, arc);
      }
      for (const int side : {-1, 1}) {
        if (vehicle_.skids() && SpeedAt(state) == 0 && state.turn != -side)
          Turn(state, index, side);
      }
      ++expanded;
    }
    if (!joining_) return {PathTo(best), false, false};
    Path path = PathTo(joining_->parent);
    path.insert(path.end(), joining_->points.begin(), joining_->points.end());
    return {path, true, true};
  }

 private:
  enum class Ending { kNone, kHorizon, kGoal };
  struct Arc {
    int steer;
    bool reverse;
    std::vector<Frame> samples;
  };
  struct State {
    Frame pose;
    double heading = 0;
    double route = 0;
    int steer = 0;
    bool reverse = false;
    double cost = 0;
    double length = 0;
    int parent = -1;
    int samples =
        kPointsPerStep;  // Fewer when the arc was cut short, and a gear change must follow.
    Ending ending = Ending::kNone;
    int turn = 0;
  };

  // The best way onto the course so far.
  struct Joining {
    double cost;
    int parent;
    Path points;
  };

  // From 0 with ample room to 1 at the margin; infinite where the body may not be.
  double TightnessAt(const Frame& pose) const {
    const double room = surroundings_.RoomAt(pose);
    if (room < 0 || surroundings_.blind_ground().RoomAt(pose) < 0) return kInfinity;
    return 1 - room / rules_.comfort_m();
  }

  // For each metre driven there, whatever the arc.
  double CostAt(const Frame& pose) const {
    const double tightness = TightnessAt(pose);
    return guide_.FactorAt(pose.origin()) + kTightnessCost * tightness * tightness +
           (start_.rejoin != nullptr ? start_.rejoin->CostAt(pose.origin()) : 0);
  }

  // The lowest speed that the vehicle can have there.
  double SpeedAt(const State& state) const {
    return vehicle_.Easing().SpeedAfter(start_.speed, state.length);
  }

  bool Allows(const State& from, const Arc& arc) const {
    if (from.parent < 0 && start_.only_reverse.value_or(arc.reverse) != arc.reverse) return false;
    const double speed = SpeedAt(from);
    const int change = std::abs(arc.steer - from.steer);
    const bool coarse = arc.steer % 2 == 0;
    if (arc.reverse != from.reverse) return speed == 0 && coarse;
    if (from.turn != 0) return coarse;
    if (from.samples < kPointsPerStep) return false;
    if (std::abs(arc.steer) > std::abs(from.steer) &&
        speed > vehicle_.SpeedOn(arc.steer * level_)) {
      return false;
    }
    if (change <= 1) return true;
    return coarse && vehicle_.SteeringSeconds(change * level_, speed) * speed <= rules_.step_m();
  }

  double CostOfChange(const State& from, const Arc& arc) const {
    const int change = std::abs(arc.steer - from.steer);
    const double steering = kSteeringCost * change * rules_.step_m();
    const bool standing = from.parent < 0 && start_.speed == 0;
    // Skid steering has no gear to change, so from rest it sets off either way for nothing.
    if (from.turn != 0 || (standing && vehicle_.skids())) return steering;
    if (arc.reverse != from.reverse) return steering + rules_.gear_change_cost_m();
    return steering + (standing ? 0 : kJerkCost * std::max(change - 1, 0) * rules_.step_m());
  }

  void Drive(const State& from, int parent, const Arc& arc) {
    State state = from;
    state.parent = parent;
    state.steer = arc.steer;
    state.reverse = arc.reverse;
    state.turn = 0;
    state.samples = 0;
    state.cost += CostOfChange(from, arc);
    const double bend = kBendCost * arc.steer * arc.steer / (kLock * kLock);
    const Frame turn({}, from.pose.forward());
    for (const Frame& sample : arc.samples) {
      const Frame pose(from.pose.ToWorld(sample.origin()), turn.ToWorld(sample.forward()));
      const double cost = CostAt(pose);
      if (cost == kInfinity) break;
      state.pose = pose;
      state.heading += (arc.reverse ? -sample_ : sample_) * arc.steer * level_;
      state.length += sample_;
      state.cost += sample_ * (cost + bend + (arc.reverse ? rules_.reverse_cost() - 1 : 0));
      ++state.samples;
      const double miss = Distance(pose.origin(), guide_.goal());
      if (miss < goal_radius_ && start_.rejoin == nullptr) {
        State arrival = state;
        arrival.ending = Ending::kGoal;
        arrival.cost += kMissCost * miss;
        Add(arrival, 0);
      }
    }
    Offer(state);
  }

  void Turn(const State& from, int parent, int side) {
    State state = from;
    state.parent = parent;
    state.steer = 0;
    state.reverse = false;
    state.turn = side;
    const bool standing = from.turn != 0 || (from.parent < 0 && start_.speed == 0);
    if (!standing) state.cost += guide_.turns().stop_cost;
    for (state.samples = 0; state.samples < kPointsPerStep; ++state.samples) {
      const Frame pose({from.pose.origin(), state.heading + side * kTurnSampleRad});
      const double tightness = TightnessAt(pose);
      if (tightness == kInfinity) break;
      state.pose = pose;
      state.heading += side * kTurnSampleRad;
      state.cost += kTurnSampleRad * guide_.turns().spot_cost * (1 + tightness * tightness);
    }
    Offer(state);
  }

  // Whether the vehicle can go from that state straight into that piece.
  bool CanEnter(const State& from, const Piece& piece) const {
    if (from.parent < 0 && start_.only_reverse.value_or(piece.reverse) != piece.reverse)
      return false;
    const double speed = SpeedAt(from);
    if (piece.length == 0 || piece.reverse != from.reverse) return speed == 0;
    const double change = piece.curvature() - from.steer * level_;
    return speed <= vehicle_.SpeedOn(piece.curvature()) &&
           vehicle_.SteeringSeconds(change, speed) * speed <= rules_.step_m();
  }

  // What the ground and the steering add to the cost of a turn onto the course.
  double ExtraCostOf(const State& from, const Pieces& pieces, const PathPoint& entry) const {
    if (!pieces.empty() && !CanEnter(from, pieces[0])) return kInfinity;
    double cost = 0;
    double curvature = from.steer * level_;
    const auto steer_to = [&](double next) {
      cost += kJerkCost / 2 * rules_.step_m() * std::abs(next - curvature) / level_;
      curvature = next;
    };
    double length = from.length;
    for (const Piece& piece : pieces) {
      const double speed = vehicle_.Easing().SpeedAfter(start_.speed, length);
      if (speed > (piece.reverse != from.reverse || piece.length == 0
                       ? 0
                       : vehicle_.SpeedOn(piece.curvature())))
        return kInfinity;
      steer_to(piece.curvature());
      length += piece.length;
      const int samples = SamplesOf(piece, sample_);
      for (int k = 1; k <= samples && cost < kInfinity; ++k)
        cost += piece.span() / samples * (CostAt(Frame(piece.At(1.0 * k / samples))) - 1);
    }
    steer_to(entry.curvature);
    return cost;
  }

  void Join(const State& from, int parent) {
    const Pose2 pose{from.pose.origin(), from.heading};
    if (!start_.rejoin->IsNear(pose.position) || (++joins_ > kEagerJoins && joins_ % 10 != 0))
      return;
    for (const PathPoint& entry : start_.rejoin->entries()) {
      for (const double multiple : kJoiningRadii) {
        TurnRules rules = guide_.turns();
        double bound = Distance(pose.position, entry.pose.position) + kLongestJoin * rules.radius;
        if (joining_) bound = std::min(bound, joining_->cost - from.cost - entry.cost);
        rules.radius *= multiple;
        int checked = 0;
        double extra = kInfinity;
        const auto turn = FindTurn(rules, pose, entry.pose, {from.reverse, entry.reverse}, bound,
                                   [&](const Pieces& pieces) {
                                     if (++checked > kTurnsChecked) return false;
                                     return (extra = ExtraCostOf(from, pieces, entry)) < kInfinity;
                                   });
        if (!turn) continue;
        const double cost = from.cost + turn->cost + extra + entry.cost;
        if (joining_ && cost >= joining_->cost) continue;
        joining_ = {cost, parent, {}};
        for (const Piece& piece : turn->pieces) {
          for (int k = 1, samples = SamplesOf(piece, sample_); k <= samples; ++k)
            joining_->points.push_back(PointOf(piece, 1.0 * k / samples));
        }
        if (joining_->points.empty()) joining_->points.push_back(entry);
        joining_->points.back().station = entry.station;
      }
    }
  }

  void Offer(State state) {
    if (state.samples == 0) return;
    const auto [entry, is_new] = cheapest_.try_emplace(BinOf(state), state.cost);
    if (!is_new && entry->second <= state.cost) return;
    entry->second = state.cost;
    const RouteGuide::Advice advice = guide_.AdviceAt(state.pose, state.reverse);
    if (advice.total == kInfinity) return;
    state.route = kInfinity;
    if (advice.exact) state.route = advice.route;
    const double horizon = rules_.horizon_m();
    if (state.samples == kPointsPerStep && state.length >= horizon &&
        state.route <= first_advice_.route - horizon &&
        first_advice_.route > kLastHorizons * horizon) {
      state.ending = Ending::kHorizon;
    }
    // The wheels have yet to be straightened, and the vehicle turns on while they are.
    Add(state, advice.total + kSteeringCost * std::abs(state.steer) * rules_.step_m());
  }

  void Add(const State& state, double to_go) {
    open_.emplace(state.cost + kGreed * to_go, static_cast<int>(states_.size()));
    states_.push_back(state);
  }

  std::uint64_t BinOf(const State& state) const {
    const Cell cell = Lattice(rules_.step_m() / kBinsPerStep).CellAt(state.pose.origin());
    const int heading = FloorToInt(state.heading / (2 * kPi) * kHeadings) % kHeadings;
    const int rest = (heading + kHeadings) % kHeadings * 4 + (state.reverse ? 2 : 0) +
                     (state.samples < kPointsPerStep ? 1 : 0);
    return (std::uint64_t{static_cast<std::uint16_t>(cell.i)} << 32) |
           (std::uint64_t{static_cast<std::uint16_t>(cell.j)} << 16) | rest;
  }

  Path PathTo(int index) const {
    Path path;
    for (; states_[index].parent >= 0; index = states_[index].parent) {
      const State& state = states_[index];
      const State& from = states_[state.parent];
      for (int k = state.samples; k > 0; --k) {
        const double curvature = state.steer * level_;
        const double share = static_cast<double>(k) / state.samples;
        path.push_back({AlongArc({from.pose.origin(), from.heading}, curvature,
                                 (state.reverse ? -k : k) * sample_),
                        curvature, state.reverse,
                        start_.point.cost + std::lerp(from.cost, state.cost, share), state.turn});
        if (state.turn != 0)
          path.back().pose = {from.pose.origin(), from.heading + state.turn * k * kTurnSampleRad};
      }
    }
    path.push_back(start_.point);
    std::ranges::reverse(path);
    return path;
  }

  VehicleModel vehicle_;
  const ManoeuvreConfig& rules_;
  double goal_radius_;
  double level_;
  double sample_;
  const Surroundings& surroundings_;
  RouteGuide& guide_;
  SearchStart start_;
  RouteGuide::Advice first_advice_;
  std::vector<Arc> arcs_;
  std::optional<Joining> joining_;
  int joins_ = 0;
  int expanded_since_joining_ = 0;
  std::vector<State> states_;
  std::unordered_map<std::uint64_t, double> cheapest_;
  std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>>
      open_;
};

}  // namespace

SearchResult SearchManoeuvre(const Config& config, const Surroundings& surroundings,
                             RouteGuide& guide, const SearchStart& start, int max_expansions) {
  return Search(config, surroundings, guide, start).Run(max_expansions);
}

}  // namespace screeway
