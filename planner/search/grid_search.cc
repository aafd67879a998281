#include "planner/search/grid_search.h"

#include <stdexcept>
#include <string_view>

#include "planner/search/enclosure.h"
#include "planner/search/grid_cells.h"
#include "planner/search/solver.h"

namespace screeway {
namespace {

struct Algorithm {
  std::string_view name;
  std::unique_ptr<Solver> (*make)(Graph&, Cell);
};

constexpr std::array<Algorithm, 8> kAlgorithms{{{"dijkstra", MakeDijkstra},
                                                {"best-first", MakeBestFirst},
                                                {"astar", MakeAStar},
                                                {"swsf-fp", MakeSwsfFp},
                                                {"lpa-star", MakeLpaStar},
                                                {"dstar", MakeDStar},
                                                {"dstar-lite", MakeDStarLite},
                                                {"network-simplex", MakeNetworkSimplex}}};

// On a grid without edges, a search that takes this long may never end, so the start is checked for
// being walled in.
constexpr std::int64_t kExpansionsBeforeEnclosureCheck = 30'000;
constexpr double kMaxSlack = 1e10;  // More than any path costs, and too little to overflow.

double InCells(Cost cost) {
  return cost >= kNoPath ? kInfinity : static_cast<double>(cost) / Graph::kCostPerCell;
}

}  // namespace

struct GridSearch::State {
  explicit State(Options given) : options(std::move(given)), graph(options.neighbours) {}

  bool has_edges() const { return options.width > 0; }
  bool IsInside(GridCell cell) const {
    return !has_edges() ||
           CellBox{{0, 0}, {options.width - 1, options.height - 1}}.Contains(ToCell(cell));
  }

  // Every arc that touches the cell has both ends among it and its neighbours.
  void NoteChange(Cell cell) {
    const auto note = [this](Cell end) {
      if (!std::exchange(is_changed_end.At(end), true)) changed_ends.push_back(end);
    };
    note(cell);
    for (int arc = 0; arc < graph.arcs(); ++arc) note(cell + Graph::kSteps[arc]);
  }

  void ForgetChanges() {
    for (const Cell end : changed_ends) is_changed_end.At(end) = false;
    changed_ends.clear();
    cheaper = false;
  }

  Outcome Search(Cell start, std::int64_t budget) {
    const std::int64_t check_after =
        was_enclosed ? 0 : std::min(kExpansionsBeforeEnclosureCheck, budget);
    for (std::int64_t spent = 0;; ++spent) {
      if (spent == check_after && !has_edges()) {
        was_enclosed = IsEnclosed(graph, walls, start, *goal);
        if (was_enclosed) return Outcome::kStartEnclosed;
      }
      if (spent >= budget) return Outcome::kOutOfBudget;
      const std::optional<Cell> expanded = solver->Expand();
      if (!expanded) break;
      ++expansions;
      if (options.on_expansion) options.on_expansion(ToGridCell(*expanded));
    }
    return solver->CostFrom(start).cost < kNoPath ? Outcome::kFound : Outcome::kGoalEnclosed;
  }

  Options options;
  const Algorithm* algorithm = nullptr;
  Graph graph;
  CellBox walls;
  std::optional<Cell> goal;
  std::unique_ptr<Solver> solver;  // From the first Settle for this goal.
  std::vector<Cell> changed_ends;
  TiledGrid<bool> is_changed_end;
  bool cheaper = false;
  bool was_enclosed = false;
  bool settled = false;
  std::int64_t expansions = 0;
};

std::vector<std::string> GridSearch::Algorithms() {
  std::vector<std::string> names(kAlgorithms.size());
  std::ranges::transform(kAlgorithms, names.begin(), &Algorithm::name);
  return names;
}

GridSearch::GridSearch(Options options) : state_(std::make_unique<State>(std::move(options))) {
  const std::string& name = state_->options.algorithm;
  const int neighbours = state_->options.neighbours;
  const int width = state_->options.width;
  const int height = state_->options.height;
  state_->algorithm = std::ranges::find(kAlgorithms, name, &Algorithm::name);
  if (state_->algorithm == kAlgorithms.end()) {
    throw std::invalid_argument("there is no algorithm '" + name + "'");
  }
  if (neighbours != 4 && neighbours != 8 && neighbours != 16) {
    throw std::invalid_argument("a cell has 4, 8 or 16 neighbours");
  }
  if (width == 0 && height == 0) return;
  if (width <= 0 || height <= 0) throw std::invalid_argument("a grid needs a width and a height");
  for (int x = -1; x <= width; ++x) {
    for (const int y : {-1, height}) state_->graph.SetWeight({x, y}, Graph::kBlocked);
  }
  for (int y = 0; y < height; ++y) {
    for (const int x : {-1, width}) state_->graph.SetWeight({x, y}, Graph::kBlocked);
  }
}

GridSearch::GridSearch(GridSearch&&) noexcept = default;
GridSearch& GridSearch::operator=(GridSearch&&) noexcept = default;
GridSearch::~GridSearch() = default;

void GridSearch::SetWeight(GridCell cell, double weight) {
  if (!state_->IsInside(cell)) return;
  const auto rounded = static_cast<Graph::Weight>(
      weight < kBlocked ? FloorToInt(std::clamp(weight, 1.0, kMaxWeight) * Graph::kOpen + 0.5)
                        : Graph::kBlocked);
  const Graph::Weight old = state_->graph.WeightOf(ToCell(cell));
  if (rounded == old) return;
  state_->graph.SetWeight(ToCell(cell), rounded);
  if (rounded == Graph::kBlocked) state_->walls.Add(ToCell(cell));
  state_->settled = false;
  if (!state_->solver) return;
  state_->cheaper |= rounded < old;
  state_->NoteChange(ToCell(cell));
}

double GridSearch::WeightOf(GridCell cell) const {
  const double weight = state_->graph.WeightOf(ToCell(cell));
  return weight == Graph::kBlocked || !state_->IsInside(cell) ? kBlocked : weight / Graph::kOpen;
}

void GridSearch::SetGoal(GridCell goal) {
  state_->goal = ToCell(goal);
  state_->solver.reset();
  state_->settled = false;
  state_->ForgetChanges();
}

GridSearch::Outcome GridSearch::Settle(GridCell start, double slack, std::int64_t max_expansions) {
  State& state = *state_;
  if (!state.goal) throw std::logic_error("the search has no goal");
  state.settled = false;
  if (WeightOf(start) == kBlocked) return Outcome::kStartEnclosed;
  if (WeightOf(ToGridCell(*state.goal)) == kBlocked) return Outcome::kGoalEnclosed;
  if (!state.solver) state.solver = state.algorithm->make(state.graph, *state.goal);
  slack = slack > 0 ? std::min(slack, kMaxSlack) : 0;
  state.solver->MoveStart(ToCell(start), static_cast<Cost>(slack * Graph::kCostPerCell));
  if (!state.changed_ends.empty()) state.solver->ArcsChanged(state.changed_ends, state.cheaper);
  state.ForgetChanges();
  const Outcome outcome = state.Search(ToCell(start), max_expansions);
  state.settled = outcome == Outcome::kFound;
  return outcome;
}

GridSearch::Estimate GridSearch::CostFrom(GridCell cell) const {
  if (WeightOf(cell) == kBlocked) return {};
  if (!state_->settled) return {0, false};
  const auto [cost, exact] = state_->solver->CostFrom(ToCell(cell));
  return {InCells(std::max<Cost>(cost, 0)), exact};
}

std::optional<GridCell> GridSearch::NextFrom(GridCell cell, GridCell last_step,
                                             double straight_bonus) const {
  const Estimate here = CostFrom(cell);
  if (!here.exact || here.cost == kInfinity || here.cost == 0) return std::nullopt;
  if (straight_bonus > 0) {  // The delta of Ersson and Hu, section 2.4.
    const GridCell ahead{cell.x + last_step.x, cell.y + last_step.y};
    const Estimate onward = CostFrom(ahead);
    const double cost = ArcCost(cell, ahead) + onward.cost;
    if (onward.exact && cost - straight_bonus < here.cost) return ahead;
  }
  return ToGridCell(ToCell(cell) + Graph::kSteps[state_->solver->BestArc(ToCell(cell))]);
}

std::vector<GridCell> GridSearch::PathFrom(GridCell cell) const {
  std::vector<GridCell> path{cell};
  while (const std::optional<GridCell> next = NextFrom(path.back())) path.push_back(*next);
  if (!state_->settled || ToCell(path.back()) != state_->goal) path.clear();
  return path;
}

double GridSearch::ArcCost(GridCell from, GridCell to) const {
  const auto arc = std::ranges::find(Graph::kSteps, ToCell(to) - ToCell(from));
  const int index = static_cast<int>(arc - Graph::kSteps.begin());
  if (index >= state_->graph.arcs() || !state_->IsInside(from)) return kInfinity;
  return InCells(state_->graph.ArcCost(ToCell(from), index));
}

std::int64_t GridSearch::expansions() const { return state_->expansions; }

}  // namespace screeway
