#include "planner/manoeuvre/manoeuvre_search.h"

#include <queue>
#include <unordered_map>

#include "planner/manoeuvre/course_joiner.h"
#include "planner/manoeuvre/search_model.h"

namespace screeway {
namespace {

constexpr int kHeadings = 96;
constexpr double kBinsPerStep = 3;
// The heuristic's weight. Above 1 the search hurries along the planned route, and settles for a
// slightly dearer path.
constexpr double kGreed = 1.15;

// What a metre at full lock costs more than a straight one, in metres.
constexpr double kBendCost = 0.2;
// The cost of each level by which the steering changes, in steps.
constexpr double kSteeringCost = 0.03;
// The cost of each metre that a path ends short of the goal.
constexpr double kMissCost = 2.5;

// When the goal is nearer than this many horizons, a path must reach it, and not end at the
// horizon.
constexpr double kLastHorizons = 1.4;

// After the first way onto a course, this many more states are expanded in the hope of a better
// one.
constexpr int kExpansionsAfterJoining = 150;

class Search {
 public:
  Search(const Config& config, const Surroundings& surroundings, RouteGuide& guide,
         const SearchStart& start)
      : model_(config, surroundings, guide, start),
        joiner_(model_, guide.turns()),
        rules_(config.manoeuvres()),
        goal_radius_(kGoalShare * guide.goal_radius()),
        guide_(guide),
        start_(start),
        first_advice_(guide.AdviceAt(Frame(start.point.pose), start.point.reverse)) {
    for (const bool reverse : {false, true}) {
      if (reverse && !config.arcs().reverse()) break;
      for (int steer = -kLock; steer <= kLock; ++steer) {
        Arc& arc = arcs_.emplace_back(Arc{steer, reverse, {}});
        for (int k = 1; k <= kPointsPerStep; ++k) {
          arc.samples.emplace_back(
              AlongArc({}, steer * model_.level(), (reverse ? -k : k) * model_.sample()));
        }
      }
    }
  }

  SearchResult Run(int max_expansions) {
    const int steer = static_cast<int>(std::lround(start_.point.curvature / model_.level()));
    states_.push_back({.pose = Frame(start_.point.pose),
                       .heading = start_.point.pose.heading,
                       .route = first_advice_.route,
                       .steer = std::clamp(steer, -kLock, kLock),
                       .reverse = start_.point.reverse});
    open_.emplace(0, 0);
    int best = 0;
    const std::optional<CourseJoiner::Joining>& joining = joiner_.best();
    for (int expanded = 0; !open_.empty() && expanded < max_expansions;) {
      if (joining && ++expanded_since_joining_ > kExpansionsAfterJoining) break;
      const int index = open_.top().second;
      open_.pop();
      const State state = states_[index];
      if (state.ending != Ending::kNone) {
        if (joining) break;
        return {PathTo(index), true, state.ending == Ending::kGoal};
      }
      if (index != 0 && cheapest_.at(BinOf(state)) < state.cost) continue;
      if (state.route < states_[best].route) best = index;
      if (start_.rejoin != nullptr) Join(state, index);
      for (const Arc& arc : arcs_) {
        if (Allows(state, arc)) Drive(state, index, arc);
      }
      for (const int side : {-1, 1}) {
        if (model_.vehicle().skids() && SpeedAt(state) == 0 && state.turn != -side)
          Turn(state, index, side);
      }
      ++expanded;
    }
    if (!joining) return {PathTo(best), false, false};
    Path path = PathTo(joining->parent);
    path.insert(path.end(), joining->points.begin(), joining->points.end());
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
    // Fewer when the arc was cut short, and a gear change must follow.
    int samples = kPointsPerStep;
    Ending ending = Ending::kNone;
    int turn = 0;
  };

  double SpeedAt(const State& state) const { return model_.SpeedAfter(state.length); }

  // The gear that the first arc from that state must have, if it has no choice.
  std::optional<bool> OnlyReverseAt(const State& state) const {
    return state.parent < 0 ? start_.only_reverse : std::nullopt;
  }

  bool Allows(const State& from, const Arc& arc) const {
    if (OnlyReverseAt(from).value_or(arc.reverse) != arc.reverse) return false;
    const double speed = SpeedAt(from);
    const int change = std::abs(arc.steer - from.steer);
    const bool coarse = arc.steer % 2 == 0;
    if (arc.reverse != from.reverse) return speed == 0 && coarse;
    if (from.turn != 0) return coarse;
    if (from.samples < kPointsPerStep) return false;
    if (std::abs(arc.steer) > std::abs(from.steer) &&
        speed > model_.vehicle().SpeedOn(arc.steer * model_.level())) {
      return false;
    }
    if (change <= 1) return true;
    return coarse && model_.vehicle().SteeringSeconds(change * model_.level(), speed) * speed <=
                         rules_.step_m();
  }

  double CostOfChange(const State& from, const Arc& arc) const {
    const int change = std::abs(arc.steer - from.steer);
    const double steering = kSteeringCost * change * rules_.step_m();
    const bool standing = from.parent < 0 && start_.speed == 0;
    // Skid steering has no gear to change, so from rest it sets off either way for nothing.
    if (from.turn != 0 || (standing && model_.vehicle().skids())) return steering;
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
      const double cost = model_.CostAt(pose);
      if (cost == kInfinity) break;
      state.pose = pose;
      state.heading +=
          (arc.reverse ? -model_.sample() : model_.sample()) * arc.steer * model_.level();
      state.length += model_.sample();
      state.cost += model_.sample() * (cost + bend + (arc.reverse ? rules_.reverse_cost() - 1 : 0));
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
      const double tightness = model_.TightnessAt(pose);
      if (tightness == kInfinity) break;
      state.pose = pose;
      state.heading += side * kTurnSampleRad;
      state.cost += kTurnSampleRad * guide_.turns().spot_cost * (1 + tightness * tightness);
    }
    Offer(state);
  }

  void Join(const State& from, int index) {
    joiner_.TryFrom({.index = index,
                     .pose = {from.pose.origin(), from.heading},
                     .curvature = from.steer * model_.level(),
                     .reverse = from.reverse,
                     .only_reverse = OnlyReverseAt(from),
                     .cost = from.cost,
                     .length = from.length},
                    *start_.rejoin);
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
        const double curvature = state.steer * model_.level();
        const double share = static_cast<double>(k) / state.samples;
        path.push_back({AlongArc({from.pose.origin(), from.heading}, curvature,
                                 (state.reverse ? -k : k) * model_.sample()),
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

  SearchModel model_;
  CourseJoiner joiner_;
  const ManoeuvreConfig& rules_;
  double goal_radius_;
  RouteGuide& guide_;
  SearchStart start_;
  RouteGuide::Advice first_advice_;
  std::vector<Arc> arcs_;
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
