#include "planner/search/dstar_lite.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace screeway {
namespace {

using Cost = DStarLite::Cost;

constexpr int kStraight = 50;
constexpr int kDiagonal = 71;
constexpr int kKnight = 112;
// A search that takes this long may be one that never ends.
constexpr int kExpansionsBeforeDoubt = 30'000;

constexpr int SlotOf(Cell step) { return (step.j + 2) * 5 + step.i + 2; }
constexpr int kCentre = SlotOf({0, 0});

struct Arc {
  Cell step;
  int length;
  // Slots of the 5 by 5 neighbourhood: the far end, and the two cells passed on the way.
  int end;
  std::array<int, 2> passed;
};

constexpr std::array<Arc, 16> MakeArcs() {
  std::array<Arc, 16> arcs{};
  auto* next = arcs.begin();
  for (int j = -2; j <= 2; ++j) {
    for (int i = -2; i <= 2; ++i) {
      const int end = SlotOf({i, j});
      const int square = i * i + j * j;
      if (square == 1) *next++ = {{i, j}, kStraight, end, {kCentre, end}};
      if (square == 2) *next++ = {{i, j}, kDiagonal, end, {SlotOf({i, 0}), SlotOf({0, j})}};
      if (square == 5) {
        *next++ = {{i, j}, kKnight, end, {SlotOf({i / 2, j / 2}), SlotOf({i - i / 2, j - j / 2})}};
      }
    }
  }
  return arcs;
}

constexpr std::array<Arc, 16> kArcs = MakeArcs();

// The cost of the arc, plus `onward`.
template <class Neighbourhood>
Cost Via(const Arc& arc, const Neighbourhood& around, Cost onward) {
  const int ends = around[kCentre]->weight + around[arc.end]->weight;
  const int first = around[arc.passed[0]]->weight;
  const int second = around[arc.passed[1]]->weight;
  const int worst = std::max({first, second, +around[kCentre]->weight, +around[arc.end]->weight});
  if (worst == DStarLite::kBlocked) return DStarLite::kNoPath;
  const int weights = ends + (arc.length == kDiagonal ? ends : first + second);
  return static_cast<Cost>(std::min<std::int64_t>(
      std::int64_t{onward} + std::int64_t{arc.length} * weights, DStarLite::kNoPath));
}

// The exact cost over open ground.
std::int64_t Heuristic(Cell from, Cell to) {
  const std::int64_t longer = std::max(std::abs(from.i - to.i), std::abs(from.j - to.j));
  const std::int64_t shorter = std::min(std::abs(from.i - to.i), std::abs(from.j - to.j));
  const std::int64_t length =
      2 * shorter <= longer ? (longer - 2 * shorter) * kStraight + shorter * kKnight
                            : (longer - shorter) * kKnight + (2 * shorter - longer) * kDiagonal;
  return length * (DStarLite::kCostPerCell / kStraight);
}

}  // namespace

void DStarLite::SetGoal(Cell goal) {
  TiledGrid<State> fresh;
  nodes_.ForEachTile([&](const CellBox& tile) {
    tile.ForEach([&](Cell cell) {
      if (WeightOf(cell) != kOpen) fresh.At(cell).weight = WeightOf(cell);
    });
  });
  nodes_ = std::move(fresh);
  queue_.clear();
  stale_.clear();
  goal_ = goal;
  nodes_.At(goal).lookahead = 0;
  Push(EntryFor(goal, nodes_.Get(goal)));
}

void DStarLite::SetWeight(Cell cell, Weight weight) {
  weight = std::max(weight, kOpen);
  if (WeightOf(cell) == weight) return;
  nodes_.At(cell).weight = weight;
  if (weight == kBlocked) blocked_span_.Add(cell);
  if (!goal_) return;
  // Every arc that crosses the cell has both ends among it and its neighbours.
  const auto around = nodes_.Around<2>(cell);
  const auto mark = [&](Cell step) {
    if (!std::exchange(around[SlotOf(step)]->stale, true)) stale_.push_back(cell + step);
  };
  mark({0, 0});
  for (const Arc& arc : kArcs) mark(arc.step);
}

DStarLite::Outcome DStarLite::Settle(Cell start, Cost slack, int max_expansions) {
  start_travel_ += Heuristic(start_, start);
  start_ = start;
  for (const Cell cell : std::exchange(stale_, {})) {
    nodes_.At(cell).stale = false;
    Reconsider(cell);
  }
  DropOutdatedEntries();
  const int doubt_after = was_enclosed_ ? 0 : std::min(kExpansionsBeforeDoubt, max_expansions);
  const State& here = nodes_.At(start);
  bool doubted = false;
  for (int expanded = 0; !queue_.empty();) {
    const Entry top = queue_.front();
    if (here.cost != kNoPath && top.priority > here.cost + start_travel_ + slack) break;
    if (expanded == doubt_after && !std::exchange(doubted, true)) {
      was_enclosed_ = StartIsEnclosed();
      if (was_enclosed_) return Outcome::kStartEnclosed;
    }
    if (expanded == max_expansions) return Outcome::kOutOfBudget;
    std::ranges::pop_heap(queue_, std::greater());
    queue_.pop_back();
    if (IsOutdated(top)) continue;
    const Entry current = EntryFor(top.cell, nodes_.Get(top.cell));
    if (top.priority < current.priority) {
      Push(current);
    } else {
      Expand(top.cell);
      ++expanded;
    }
  }
  return here.cost != kNoPath ? Outcome::kFound : Outcome::kGoalEnclosed;
}

DStarLite::Estimate DStarLite::CostFrom(Cell cell) const {
  const State& state = nodes_.Get(cell);
  if (state.weight == kBlocked) return {};
  if (queue_.empty()) return {state.cost, true};
  const std::int64_t bound = queue_.front().priority - start_travel_ - Heuristic(start_, cell);
  if (state.cost == state.lookahead && state.cost < bound) return {state.cost, true};
  return {static_cast<Cost>(std::clamp<std::int64_t>(bound, 0, kNoPath - 1)), false};
}

std::optional<Cell> DStarLite::NextFrom(Cell cell) {
  if (cell == goal_) return std::nullopt;
  const auto around = nodes_.Around<2>(cell);
  std::optional<Cell> next;
  Cost best = kNoPath;
  for (const Arc& arc : kArcs) {
    const Cost cost = Via(arc, around, around[arc.end]->cost);
    if (cost >= best) continue;
    best = cost;
    next = cell + arc.step;
  }
  return next;
}

DStarLite::Entry DStarLite::EntryFor(Cell cell, const State& state) const {
  const Cost cost = std::min(state.cost, state.lookahead);
  return {cost + Heuristic(start_, cell) + start_travel_, cost, cell};
}

bool DStarLite::IsOutdated(const Entry& entry) const {
  const State& state = nodes_.Get(entry.cell);
  return state.cost == state.lookahead || entry.cost != std::min(state.cost, state.lookahead);
}

void DStarLite::Push(const Entry& entry) {
  queue_.push_back(entry);
  std::ranges::push_heap(queue_, std::greater());
}

void DStarLite::Reconsider(Cell cell) {
  const auto around = nodes_.Around<2>(cell);
  State& state = *around[kCentre];
  const bool was_queued = state.cost != state.lookahead;
  const Cost queued_at = std::min(state.cost, state.lookahead);
  state.lookahead = cell == goal_ ? 0 : kNoPath;
  for (const Arc& arc : kArcs) {
    if (around[arc.end]->cost >= state.lookahead) continue;
    state.lookahead = std::min(state.lookahead, Via(arc, around, around[arc.end]->cost));
  }
  if (state.cost == state.lookahead) return;
  if (!was_queued || queued_at != std::min(state.cost, state.lookahead))
    Push(EntryFor(cell, state));
}

void DStarLite::Expand(Cell cell) {
  ++expansions_;
  const auto around = nodes_.Around<2>(cell);
  State& state = *around[kCentre];
  if (state.lookahead < state.cost) {  // A LOWER state.
    state.cost = state.lookahead;
    for (const Arc& arc : kArcs) {
      State& neighbour = *around[arc.end];
      if (neighbour.lookahead <= state.cost) continue;
      const Cost offer = Via(arc, around, state.cost);
      if (offer >= neighbour.lookahead) continue;
      neighbour.lookahead = offer;
      if (neighbour.cost != offer) Push(EntryFor(cell + arc.step, neighbour));
    }
    return;
  }
  const Cost old_cost = std::exchange(state.cost, kNoPath);  // A RAISE state.
  if (state.lookahead != kNoPath) Push(EntryFor(cell, state));
  for (const Arc& arc : kArcs) {
    const Cost relied_on = around[arc.end]->lookahead;
    if (relied_on > old_cost && relied_on != kNoPath && relied_on == Via(arc, around, old_cost)) {
      Reconsider(cell + arc.step);
    }
  }
}

void DStarLite::DropOutdatedEntries() {
  if (queue_.size() < 2 * tidy_size_) return;
  std::erase_if(queue_, [this](const Entry& entry) { return IsOutdated(entry); });
  std::ranges::make_heap(queue_, std::greater());
  tidy_size_ = queue_.size();
}

// Floods from the start, toward the goal first, until it meets the goal or leaves all obstacles
// behind. Cells that arcs connect are also connected side by side.
bool DStarLite::StartIsEnclosed() const {
  if (!goal_ || WeightOf(start_) == kBlocked) return true;
  TiledGrid<bool> reached;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front;
  front.push({0, 0, start_});
  while (!front.empty()) {
    const Cell cell = front.top().cell;
    front.pop();
    if (cell == goal_ || !blocked_span_.Contains(cell)) return false;
    for (const Cell side : kSides) {
      const Cell next = cell + side;
      if (WeightOf(next) == kBlocked || std::exchange(reached.At(next), true)) continue;
      front.push({Heuristic(next, *goal_), 0, next});
    }
  }
  return true;
}

}  // namespace screeway
