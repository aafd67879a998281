#include "planner/route/dead_ends.h"

#include <span>

namespace screeway {
namespace {

// Beyond this many cells, looking for dead ends would take longer than the search that it saves.
constexpr double kLargestRegion = 4e6;

// Open cells side by side in one row.
struct Run {
  int row;
  int first;
  int last;
  bool leads_on;  // The run touches the region's edge, the vehicle or the goal.
  std::vector<int> neighbours = {};
};

struct Branch {
  int mouth;
  std::size_t begin;  // The branch's runs, as a range of the depth-first order.
  std::size_t end;
};

template <class IsWall>
std::vector<Run> FindRuns(const CellBox& region, Cell vehicle, Cell goal, IsWall is_wall) {
  std::vector<Run> runs;
  int below = 0;  // The first run that may touch the next from the row before.
  for (int row = region.low.j; row <= region.high.j; ++row) {
    for (int first = region.low.i; first <= region.high.i; ++first) {
      if (is_wall(Cell{first, row})) continue;
      int last = first;
      while (last < region.high.i && !is_wall(Cell{last + 1, row})) ++last;
      const CellBox cells{{first, row}, {last, row}};
      const CellBox inner = region.Grown(-1);
      Run run{row, first, last,
              !inner.Contains(cells.low) || !inner.Contains(cells.high) ||
                  cells.Contains(vehicle) || cells.Contains(goal)};
      const int index = static_cast<int>(runs.size());
      while (below < index &&
             std::pair(runs[below].row, runs[below].last) < std::pair(row - 1, first)) {
        ++below;
      }
      for (int k = below; k < index && runs[k].row < row && runs[k].first <= last; ++k) {
        run.neighbours.push_back(k);
        runs[k].neighbours.push_back(index);
      }
      runs.push_back(std::move(run));
      first = last;
    }
  }
  return runs;
}

// The largest branches that hang from one run and hold none that leads on, by Hopcroft and Tarjan's
// depth-first search for cut vertices. Fills `order` with the runs as they were reached.
std::vector<Branch> FindBranches(const std::vector<Run>& runs, std::vector<int>& order) {
  struct Visit {
    std::size_t number = 0;  // Counts from 1.
    std::size_t lowest = 0;
    std::size_t next = 0;
  };
  std::vector<Visit> visits(runs.size());
  std::vector<Branch> branches;
  std::vector<int> stack;
  const auto enter = [&](int run) {
    order.push_back(run);
    stack.push_back(run);
    visits[run] = {order.size(), runs[run].leads_on ? 0 : order.size()};
  };
  for (int root = 0; root < std::ssize(runs); ++root) {
    if (runs[root].leads_on && visits[root].number == 0) enter(root);
    while (!stack.empty()) {
      Visit& visit = visits[stack.back()];
      if (const auto& neighbours = runs[stack.back()].neighbours; visit.next < neighbours.size()) {
        const int neighbour = neighbours[visit.next++];
        if (visits[neighbour].number == 0) enter(neighbour);
        visit.lowest = std::min(visit.lowest, visits[neighbour].number);
        continue;
      }
      stack.pop_back();
      if (stack.empty()) break;
      Visit& parent = visits[stack.back()];
      parent.lowest = std::min(parent.lowest, visit.lowest);
      if (visit.lowest < parent.number) continue;
      while (!branches.empty() && branches.back().begin >= visit.number) branches.pop_back();
      branches.push_back({stack.back(), visit.number - 1, order.size()});
    }
  }
  return branches;
}

}  // namespace

DeadEnds::DeadEnds(const Config& config, GlobalMap& map)
    : map_(map),
      enabled_(config.planner().skip_dead_ends()),
      turning_room_(map.coarse().CellsIn(2 / config.vehicle().max_curvature_per_m())),
      margin_(map.coarse().CellsIn(2 * config.mission().first_detour_m())) {}

void DeadEnds::Shut(Vec2 vehicle, Vec2 goal) {
  OpenAll();
  const Cell from = map_.coarse().CellAt(vehicle);
  const Cell to = map_.coarse().CellAt(goal);
  CellBox region{from, from};
  region.Add(to);
  region = region.Grown(margin_);
  if (!enabled_ || 1.0 * region.width() * region.height() > kLargestRegion) return;
  for (const bool by_columns : {false, true}) ShutAcross(region, from, to, by_columns);
}

void DeadEnds::OpenAt(const std::vector<Cell>& moved_walls) {
  std::erase_if(shut_, [&](const DeadEnd& dead_end) {
    const CellBox with_walls = dead_end.extent.Grown(1);
    const bool changed =
        std::ranges::any_of(moved_walls, [&](Cell cell) { return with_walls.Contains(cell); });
    if (changed) Draw(dead_end, kUnknownCost);
    return changed;
  });
}

bool DeadEnds::OpenAll() {
  for (const DeadEnd& dead_end : shut_) Draw(dead_end, kUnknownCost);
  return !std::exchange(shut_, {}).empty();
}

void DeadEnds::ShutAcross(const CellBox& region, Cell vehicle, Cell goal, bool by_columns) {
  const auto turned = [by_columns](Cell cell) { return by_columns ? Cell{cell.j, cell.i} : cell; };
  const std::vector<Run> runs =
      FindRuns({turned(region.low), turned(region.high)}, turned(vehicle), turned(goal),
               [&](Cell cell) { return map_.costs().IsWall(turned(cell)); });
  std::vector<int> order;
  for (const Branch& branch : FindBranches(runs, order)) {
    DeadEnd dead_end;
    for (const int index : std::span(order).subspan(branch.begin, branch.end - branch.begin)) {
      const Run& run = runs[index];
      const CellBox cells{turned({run.first, run.row}), turned({run.last, run.row})};
      dead_end.extent.Add(cells.low);
      dead_end.extent.Add(cells.high);
      if (std::abs(run.row - runs[branch.mouth].row) != turning_room_) continue;
      cells.ForEach([&](Cell cell) { dead_end.line.push_back(cell); });
    }
    const CellBox near = dead_end.extent.Grown(2);
    if (dead_end.line.empty() || near.Contains(vehicle) || near.Contains(goal)) continue;
    Draw(dead_end, kBlockedCost);
    shut_.push_back(std::move(dead_end));
  }
}

void DeadEnds::Draw(const DeadEnd& dead_end, std::uint8_t cost) {
  for (const Cell cell : dead_end.line) map_.costs().Set(Layer::kDeadEnd, cell, cost);
}

}  // namespace screeway
