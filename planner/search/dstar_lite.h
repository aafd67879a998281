#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/tiled_grid.h"

namespace screeway {

// Incremental shortest paths to one goal, on a grid without edges and with 16 neighbours. This is
// D* in the form that Koenig and Likhachev gave it (D* Lite): a change of weight raises and lowers
// only the costs that depend on it, and only as far as they matter to the start.
//
// An arc costs its length times the mean weight of the cells that it crosses. No arc crosses a
// blocked cell or cuts its corner. Costs are integers, so that equal ones compare equal.
class DStarLite {
 public:
  using Weight = std::uint8_t;
  using Cost = std::int32_t;

  static constexpr Weight kOpen = 8;  // The least weight, and that of every cell at first.
  static constexpr Weight kBlocked = 255;
  static constexpr Cost kCostPerCell = 1600;  // Straight across open ground.
  static constexpr Cost kNoPath = INT32_MAX;

  enum class Outcome { kFound, kGoalEnclosed, kStartEnclosed, kOutOfBudget };

  struct Estimate {
    Cost cost = kNoPath;
    bool exact = true;  // Otherwise the true cost is at least this.
  };

  // Forgets all costs, and keeps the weights.
  void SetGoal(Cell goal);
  void SetWeight(Cell cell, Weight weight);
  Weight WeightOf(Cell cell) const { return nodes_.Get(cell).weight; }

  // Brings the costs up to date wherever a path from `start` by way of that cell is at most
  // `slack` dearer than the best. After kOutOfBudget, the next call carries on.
  Outcome Settle(Cell start, Cost slack, int max_expansions);

  // These two hold from a Settle that gave kFound until the next change.
  Estimate CostFrom(Cell cell) const;
  // Nothing at the goal, or where no path is known.
  std::optional<Cell> NextFrom(Cell cell);

  std::int64_t expansions() const { return expansions_; }

 private:
  struct State {
    Cost cost = kNoPath;
    Cost lookahead = kNoPath;  // By way of the best neighbour: the paper's rhs.
    Weight weight = kOpen;
    bool stale = false;
  };
  struct Entry {
    std::int64_t priority;
    Cost cost;
    Cell cell;

    friend auto operator<=>(const Entry&, const Entry&) = default;
  };

  Entry EntryFor(Cell cell, const State& state) const;
  bool IsOutdated(const Entry& entry) const;
  void Push(const Entry& entry);
  void Reconsider(Cell cell);
  void Expand(Cell cell);
  void DropOutdatedEntries();
  bool StartIsEnclosed() const;

  TiledGrid<State> nodes_;
  std::vector<Entry> queue_;  // A heap.
  std::size_t tidy_size_ = 0;
  std::vector<Cell> stale_;
  CellBox blocked_span_;
  std::optional<Cell> goal_;
  Cell start_;
  std::int64_t start_travel_ = 0;  // Added to priorities, so that old ones stay lower bounds.
  bool was_enclosed_ = false;
  std::int64_t expansions_ = 0;
};

}  // namespace screeway
