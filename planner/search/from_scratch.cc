// Dijkstra, best-first and A* (Klencke, sections 3.1 and 3.2). They are one loop over an open and a
// closed list, and differ in which cell they take next. Any change of the map starts them again.
#include "planner/search/open_list.h"
#include "planner/search/solver.h"

namespace screeway {
namespace {

enum class Order { kByCost, kByHeuristic, kBySum };

class FromScratch final : public Solver {
 public:
  FromScratch(Graph& graph, Cell goal, Order order) : graph_(graph), goal_(goal), order_(order) {
    Restart();
  }

  void MoveStart(Cell start, Cost slack) override {
    const bool moved = start != start_ || slack != slack_;
    start_ = start;
    slack_ = slack;
    if (!moved || order_ == Order::kByCost) return;
    open_.Reorder([this](OpenList::Entry& entry) { return Refresh(entry); });
  }

  void ArcsChanged(std::span<const Cell> /*ends*/, bool /*cheaper*/) override { Restart(); }

  std::optional<Cell> Expand() override {
    const auto* top = open_.Top([this](OpenList::Entry& entry) { return Refresh(entry); });
    least_key_ = top != nullptr ? top->key : kNoPath;
    if (top == nullptr || IsSettled()) return std::nullopt;
    const Cell cell = open_.Pop();
    Node& node = nodes_.At(cell);
    node.open = false;
    node.closed = true;
    graph_.ForEachArc(nodes_, cell, [&](int arc, Node& neighbour, Cost cost) {
      if (node.cost + cost < neighbour.cost) Offer(cell, arc, neighbour, node.cost + cost);
    });
    return cell;
  }

  Estimate CostFrom(Cell cell) const override {
    const Node& node = nodes_.Get(cell);
    if (node.closed || least_key_ == kNoPath) return {node.cost, true};
    if (order_ == Order::kByHeuristic) return {graph_.Heuristic(cell, goal_), false};
    return {least_key_ - EntryFor(cell, 0).key, false};
  }

  int BestArc(Cell cell) const override { return nodes_.Get(cell).parent; }

 private:
  struct Node {
    Cost cost = kNoPath;  // G
    int parent = Graph::kNoArc;
    bool open = false;
    bool closed = false;  // The cell has been expanded.
  };

  void Restart() {
    nodes_ = {};
    open_ = {};
    nodes_.At(goal_) = {.cost = 0, .open = true};
    open_.Push(EntryFor(goal_, 0));
  }

  OpenList::Entry EntryFor(Cell cell, Cost cost) const {
    if (order_ == Order::kByCost) return {cost, 0, cell};
    const Cost heuristic = graph_.Heuristic(cell, start_);
    // Of equal sums, the cell nearest the start goes first, or all the ties on open ground would be
    // expanded.
    if (order_ == Order::kBySum) return {cost + heuristic, cost, cell};
    // Within the slack, best-first goes by cost, so that the costs there lead toward the goal.
    return {std::max(heuristic, slack_), -cost, cell};
  }

  bool Refresh(OpenList::Entry& entry) const {
    const Node& node = nodes_.Get(entry.cell);
    const OpenList::Entry fresh = EntryFor(entry.cell, node.cost);
    return std::exchange(entry, fresh).rank == fresh.rank && node.open;
  }

  bool IsSettled() const {
    const Node& start = nodes_.Get(start_);
    if (!start.closed) return false;
    return order_ == Order::kByHeuristic ? least_key_ > slack_ : least_key_ >= start.cost + slack_;
  }

  // Only best-first can find a cheaper way to a closed cell. The cell is reopened only within the
  // slack.
  [[gnu::noinline]] void Offer(Cell from, int arc, Node& node, Cost cost) {
    const OpenList::Entry entry = EntryFor(from + Graph::kSteps[arc], cost);
    if (node.closed && entry.key > slack_) return;
    node = {cost, Graph::Opposite(arc), true, node.closed};
    open_.Push(entry);
  }

  Graph& graph_;
  Cell goal_;
  Order order_;
  Cell start_ = goal_;
  Cost slack_ = 0;
  TiledGrid<Node> nodes_;
  OpenList open_;
  Cost least_key_ = 0;
};

}  // namespace

std::unique_ptr<Solver> MakeDijkstra(Graph& graph, Cell goal) {
  return std::make_unique<FromScratch>(graph, goal, Order::kByCost);
}

std::unique_ptr<Solver> MakeBestFirst(Graph& graph, Cell goal) {
  return std::make_unique<FromScratch>(graph, goal, Order::kByHeuristic);
}

std::unique_ptr<Solver> MakeAStar(Graph& graph, Cell goal) {
  return std::make_unique<FromScratch>(graph, goal, Order::kBySum);
}

}  // namespace screeway
