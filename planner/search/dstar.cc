// Stentz's D* (Stentz and Hebert, section 2.2.1; in full in his ICRA paper of 1994). A RAISE state
// passes a rise in cost along the backpointers, until LOWER states turn them to a better way.
#include "planner/search/open_list.h"
#include "planner/search/solver.h"

namespace screeway {
namespace {

class DStar final : public Solver {
 public:
  DStar(Graph& graph, Cell goal) : graph_(graph) { Insert(goal, states_.At(goal), 0); }

  void MoveStart(Cell start, Cost slack) override {
    start_ = start;
    slack_ = slack;
    open_.Tidy([this](const OpenList::Entry& entry) { return Counts(entry); });
  }

  // MODIFY-COST
  void ArcsChanged(std::span<const Cell> ends, bool /*cheaper*/) override {
    for (const Cell cell : ends) {
      const State& state = states_.Get(cell);
      if (state.cost != kNoPath) Insert(cell, states_.At(cell), state.cost);
    }
  }

  // PROCESS-STATE
  std::optional<Cell> Expand() override {
    const auto* top = open_.Top([this](const OpenList::Entry& entry) { return Counts(entry); });
    least_key_ = top != nullptr ? top->key : kNoPath;
    if (top == nullptr || least_key_ >= states_.Get(start_).cost + slack_) return std::nullopt;
    const Cell cell = open_.Pop();
    State& state = states_.At(cell);
    state.key = kNoPath;
    if (least_key_ < state.cost) TakeBestSettledNeighbour(cell, state);
    if (least_key_ == state.cost) {
      Lower(cell, state);
    } else {
      Raise(cell, state);
    }
    return cell;
  }

  Estimate CostFrom(Cell cell) const override {
    const Cost cost = states_.Get(cell).cost;
    return {std::min(cost, least_key_), cost <= least_key_};
  }

  int BestArc(Cell cell) const override { return states_.Get(cell).backpointer; }

 private:
  // A NEW state is one with no path and no backpointer.
  struct State {
    Cost cost = kNoPath;  // h
    Cost key = kNoPath;   // k: the least cost since it was put on the OPEN list, while it is there.
    int backpointer = Graph::kNoArc;
  };

  static Cost Via(const State& state, Cost arc) { return std::min(state.cost + arc, kNoPath); }

  bool Counts(const OpenList::Entry& entry) const {
    return states_.Get(entry.cell).key == entry.key;
  }

  [[gnu::noinline]] void Insert(Cell cell, State& state, Cost cost) {
    const Cost key = std::min({state.key, state.cost, cost});
    if (key < state.key) open_.Push({key, 0, cell});
    state.key = key;
    state.cost = cost;
  }

  void TakeBestSettledNeighbour(Cell cell, State& state) {
    graph_.ForEachArc(states_, cell, [&](int arc, const State& neighbour, Cost cost) {
      if (neighbour.cost > least_key_ || Via(neighbour, cost) >= state.cost) return;
      state.backpointer = arc;
      state.cost = Via(neighbour, cost);
    });
  }

  // A LOWER state's cost is optimal, so its neighbours may take it.
  void Lower(Cell cell, const State& state) {
    graph_.ForEachArc(states_, cell, [&](int arc, State& neighbour, Cost cost) {
      const bool follows = neighbour.backpointer == Graph::Opposite(arc);
      if (follows ? neighbour.cost == Via(state, cost) : neighbour.cost <= Via(state, cost)) return;
      neighbour.backpointer = Graph::Opposite(arc);
      Insert(cell + Graph::kSteps[arc], neighbour, Via(state, cost));
    });
  }

  // A RAISE state's cost may not be optimal. It is passed on to the states that point to this one,
  // and any other improvement is put off.
  void Raise(Cell cell, State& state) {
    graph_.ForEachArc(states_, cell, [&](int arc, State& neighbour, Cost cost) {
      const Cell beside = cell + Graph::kSteps[arc];
      if (neighbour.backpointer == Graph::Opposite(arc)) {
        if (neighbour.cost != Via(state, cost)) Insert(beside, neighbour, Via(state, cost));
      } else if (neighbour.cost > Via(state, cost)) {
        Insert(cell, state, state.cost);
      } else if (state.cost > Via(neighbour, cost) && neighbour.cost > least_key_) {
        Insert(beside, neighbour, neighbour.cost);
      }
    });
  }

  Graph& graph_;
  Cell start_;
  Cost slack_ = 0;
  TiledGrid<State> states_;
  OpenList open_;
  Cost least_key_ = 0;
};

}  // namespace

std::unique_ptr<Solver> MakeDStar(Graph& graph, Cell goal) {
  return std::make_unique<DStar>(graph, goal);
}

}  // namespace screeway
