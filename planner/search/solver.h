#pragma once

#include <memory>
#include <optional>
#include <span>

#include "planner/search/graph.h"

namespace screeway {

// One algorithm's search to one goal. All of them grow from the goal, so that their costs are
// costs to the goal, which a moving start leaves true.
class Solver {
 public:
  struct Estimate {
    Cost cost;
    bool exact;
  };

  virtual ~Solver() = default;

  // Must be called first, and again before each run of expansions.
  virtual void MoveStart(Cell start, Cost slack) = 0;
  // `ends` has both ends of every arc whose cost changed. Unless `cheaper`, no cost fell.
  virtual void ArcsChanged(std::span<const Cell> ends, bool cheaper) = 0;
  // Expands one cell; nothing if the start and its slack are settled.
  virtual std::optional<Cell> Expand() = 0;

  // CostFrom and BestArc are valid once Expand has returned nothing. BestArc needs a cell with an
  // exact, finite cost.
  virtual Estimate CostFrom(Cell cell) const = 0;
  virtual int BestArc(Cell cell) const = 0;
};

// Each keeps a reference to the graph.
std::unique_ptr<Solver> MakeDijkstra(Graph& graph, Cell goal);
std::unique_ptr<Solver> MakeBestFirst(Graph& graph, Cell goal);
std::unique_ptr<Solver> MakeAStar(Graph& graph, Cell goal);
std::unique_ptr<Solver> MakeSwsfFp(Graph& graph, Cell goal);
std::unique_ptr<Solver> MakeLpaStar(Graph& graph, Cell goal);
std::unique_ptr<Solver> MakeDStarLite(Graph& graph, Cell goal);
std::unique_ptr<Solver> MakeDStar(Graph& graph, Cell goal);
std::unique_ptr<Solver> MakeNetworkSimplex(Graph& graph, Cell goal);

}  // namespace screeway
