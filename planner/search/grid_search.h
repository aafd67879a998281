// The search library's one public header. It needs nothing but the standard library.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace screeway {

struct GridCell {
  int x = 0;
  int y = 0;

  friend bool operator==(const GridCell&, const GridCell&) = default;
};

// Cheapest paths to one goal over weighted square cells, as the weights change and the start moves.
//
// An arc costs its length in cells times the mean weight of the cells that its line crosses. No arc
// crosses a blocked cell or cuts its corner. Costs are added up as integers, so the same calls give
// the same answers on every machine. Memory follows the cells that are set or searched, plus a
// few bytes for each 4096 cells of the rectangle around them all.
class GridSearch {
 public:
  static constexpr double kBlocked = std::numeric_limits<double>::infinity();
  static constexpr double kMaxWeight = 1000;

  struct Options {
    std::string algorithm = "dstar-lite";  // One of Algorithms().
    int neighbours = 8;                    // 4, 8 or 16.
    // Cells outside 0 <= x < width, 0 <= y < height are blocked. With both 0 there are no edges.
    int width = 0;
    int height = 0;
    std::function<void(GridCell)> on_expansion = nullptr;  // Must not call the search.
  };

  enum class Outcome {
    kFound,
    kGoalEnclosed,   // Nothing that reaches the goal reaches the start.
    kStartEnclosed,  // The start is blocked or, on a grid without edges, walled in.
    kOutOfBudget,
  };

  struct Estimate {
    double cost = kBlocked;  // In cells of weight 1; infinite if there is no path.
    bool exact = true;       // Otherwise the cost is at least this.
  };

  static std::vector<std::string> Algorithms();

  // Throws std::invalid_argument for options other than those above.
  explicit GridSearch(Options options);
  GridSearch(GridSearch&&) noexcept;
  GridSearch& operator=(GridSearch&&) noexcept;
  ~GridSearch();

  // Every cell weighs 1 at first. A weight is kBlocked, or is brought into 1 to kMaxWeight and
  // rounded to a 64th. NaN blocks.
  void SetWeight(GridCell cell, double weight);
  double WeightOf(GridCell cell) const;

  // Forgets all costs, and keeps the weights.
  void SetGoal(GridCell goal);

  // Makes the cost exact at `start`, and at every cell by way of which the path from `start` is
  // less than `slack` dearer than the best. After kOutOfBudget, the next call carries on. Throws
  // std::logic_error if there is no goal.
  Outcome Settle(GridCell start, double slack = 0,
                 std::int64_t max_expansions = std::numeric_limits<std::int64_t>::max());

  // CostFrom, NextFrom and PathFrom answer from a Settle that gave kFound until a weight or the
  // goal changes. At other times no cost is known but 0, and no step. For best-first, "exact" means
  // only that a path of at most that cost is known.
  Estimate CostFrom(GridCell cell) const;
  // The next cell on the cheapest path; nothing at the goal, or where the cost is not exact. The
  // arc that repeats `last_step` counts as `straight_bonus` cheaper, which must be less than 1 and
  // than the slack.
  std::optional<GridCell> NextFrom(GridCell cell, GridCell last_step = {},
                                   double straight_bonus = 0) const;
  // From `cell` to the goal, with both; empty where no path is known.
  std::vector<GridCell> PathFrom(GridCell cell) const;

  // Infinite unless an open arc joins the two.
  double ArcCost(GridCell from, GridCell to) const;
  // The cells expanded since this GridSearch was constructed.
  std::int64_t expansions() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace screeway
