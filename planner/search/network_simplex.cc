// The network simplex method (Ersson and Hu, sections 2.2 and 2.3): a supply of one at the start
// flows to a demand of one at the goal.
//
// The basis is a spanning tree whose arcs all point toward the goal, and the flow is the tree's
// path from the start. Such a tree is feasible wherever the supply is, and whatever the costs, so
// each solution is the next one's first guess. A node that has no real arc in the tree hangs from
// the goal by an artificial one that costs kNoPath, which is how a tree spans a grid without edges.
#include "planner/search/open_list.h"
#include "planner/search/solver.h"

namespace screeway {
namespace {

class NetworkSimplex final : public Solver {
 public:
  NetworkSimplex(Graph& graph, Cell goal) : graph_(graph) {
    nodes_.At(goal).price = 0;
    List(goal);
  }

  void MoveStart(Cell start, Cost slack) override {
    supply_ = start;
    slack_ = slack;
    candidates_.Tidy([this](const OpenList::Entry& entry) { return Counts(entry); });
  }

  // Where a basic arc changed, the prices behind it change. Then only the arcs out of those nodes,
  // and the changed arcs themselves, can have got a negative reduced cost.
  void ArcsChanged(std::span<const Cell> ends, bool /*cheaper*/) override {
    std::vector<Cell> suspects(ends.begin(), ends.end());
    // Nearest the root first, so that no subtree is priced twice.
    std::ranges::stable_sort(suspects, {}, [this](Cell cell) { return nodes_.Get(cell).price; });
    for (std::size_t k = 0; k < ends.size(); ++k) {
      const Cell cell = suspects[k];
      const Node& node = nodes_.Get(cell);
      if (node.basic_arc == Graph::kNoArc) continue;
      const Cost onward = nodes_.Get(cell + Graph::kSteps[node.basic_arc]).price;
      const Cost cost = graph_.ArcCost(cell, node.basic_arc);
      if (cost != kNoPath && node.price == onward + cost) continue;
      PriceSubtree(cell, onward, cost);
      suspects.insert(suspects.end(), subtree_.begin(), subtree_.end());
    }
    for (const Cell cell : suspects) {
      const Cost price = std::min(nodes_.Get(cell).price, kNoPath);
      graph_.ForEachArc(nodes_, cell, [&](int arc, const Node& head, Cost cost) {
        if (cost - (price - head.price) < 0) List(cell + Graph::kSteps[arc]);
      });
    }
  }

  // Checks the reduced costs (equation 5) of the arcs into the cheapest candidate. Once that is
  // dearer than the supply's node, no pivot is left that could change the flow.
  std::optional<Cell> Expand() override {
    const auto* top = candidates_.Top([this](const OpenList::Entry& e) { return Counts(e); });
    least_price_ = top != nullptr ? top->key : kNoPath;
    if (top == nullptr || least_price_ >= nodes_.Get(supply_).price + slack_) return std::nullopt;
    const Cell cell = candidates_.Pop();
    Node& head = nodes_.At(cell);
    head.unchecked = false;
    graph_.ForEachArc(nodes_, cell, [&](int arc, Node& tail, Cost cost) {
      if (cost != kNoPath && cost - (tail.price - head.price) < 0) {
        // Step 3. The arc closes a cycle, against which runs the tail's basic arc. No such arc
        // carries less flow than that one, so it is the one to leave.
        tail.basic_arc = Graph::Opposite(arc);
        PriceSubtree(cell + Graph::kSteps[arc], head.price, cost);
      } else if (tail.unchecked && tail.basic_arc == Graph::Opposite(arc)) {
        List(cell + Graph::kSteps[arc]);
      }
    });
    return cell;
  }

  Estimate CostFrom(Cell cell) const override {
    const Cost price = std::min(nodes_.Get(cell).price, kNoPath);
    return {std::min(price, least_price_), price <= least_price_};
  }

  int BestArc(Cell cell) const override { return nodes_.Get(cell).basic_arc; }

 private:
  struct Node {
    Cost price = kNoPath;           // The paper's lambda, with 0 at the goal.
    int basic_arc = Graph::kNoArc;  // kNoArc stands for the artificial arc.
    // An arc into the node may have a negative reduced cost. The node is listed, or will be after
    // its parent.
    bool unchecked = false;
  };

  bool Counts(const OpenList::Entry& entry) const {
    const Node& node = nodes_.Get(entry.cell);
    return node.unchecked && node.price == entry.key;
  }

  [[gnu::noinline]] void List(Cell cell) {
    Node& node = nodes_.At(cell);
    node.unchecked = true;
    if (node.price < kNoPath) candidates_.Push({node.price, 0, cell});
  }

  // Step 2, equation 4, for the root and all that hang from it. A blocked arc leaves the basis.
  [[gnu::noinline]] void PriceSubtree(Cell root, Cost parent_price, Cost arc_cost) {
    const auto price = [this](Cell cell, Node& node, Cost onward, Cost cost) {
      if (cost == kNoPath) node.basic_arc = Graph::kNoArc;
      node.price = cost == kNoPath ? kNoPath : onward + cost;
      node.unchecked = true;
      subtree_.push_back(cell);
    };
    subtree_.clear();
    price(root, nodes_.At(root), parent_price, arc_cost);
    for (std::size_t next = 0; next < subtree_.size();) {
      const Cell cell = subtree_[next++];
      const Cost onward = nodes_.Get(cell).price;
      graph_.ForEachArc(nodes_, cell, [&](int arc, Node& child, Cost cost) {
        if (child.basic_arc != Graph::Opposite(arc)) return;
        price(cell + Graph::kSteps[arc], child, onward, cost);
      });
    }
    List(root);
  }

  Graph& graph_;
  Cell supply_;
  Cost slack_ = 0;
  TiledGrid<Node> nodes_;
  OpenList candidates_;
  std::vector<Cell> subtree_;  // The nodes that were last priced.
  Cost least_price_ = 0;
};

}  // namespace

std::unique_ptr<Solver> MakeNetworkSimplex(Graph& graph, Cell goal) {
  return std::make_unique<NetworkSimplex>(graph, goal);
}

}  // namespace screeway
