#include "console/search/traverse.h"

#include <chrono>

#include "planner/search/grid_cells.h"

namespace screeway {

double Traversal::ReplanQuantileMs(double share) const {
  if (replans.empty()) return 0;
  std::vector<double> times(replans.size());
  std::ranges::transform(replans, times.begin(), &Replan::time_ms);
  std::ranges::sort(times);
  const auto count = static_cast<std::size_t>(std::ceil(share * static_cast<double>(times.size())));
  return times[std::max<std::size_t>(count, 1) - 1];
}

double Traversal::ReplanMeanMs() const {
  double sum = 0;
  for (const Replan& replan : replans) sum += replan.time_ms;
  return replans.empty() ? 0 : sum / static_cast<double>(replans.size());
}

double WallTimeMs() {
  const auto now = std::chrono::steady_clock::now().time_since_epoch();
  return std::chrono::duration<double, std::milli>(now).count();
}

Traversal Traverse(const GridMap& map, GridSearch& search, Sensor& sensor, Cell from, Cell to,
                   double straight_bonus, double (*now_ms)()) {
  Traversal traversal;
  traversal.path = {from};
  search.SetGoal(ToGridCell(to));
  Replan* plan = nullptr;
  for (Cell place = from, step; place != to; traversal.path.push_back(place)) {
    const GridCell here = ToGridCell(place);
    std::vector<Cell> news = sensor.Look(place);
    const bool plans = plan == nullptr || !news.empty();
    // A best path stays the best as it is followed, but the costs beside it may be out of date.
    const bool searches = plans || straight_bonus > 0;

    const double begin_ms = now_ms();
    for (const Cell cell : news) search.SetWeight(ToGridCell(cell), map.WeightOf(cell));
    if (searches) search.Settle(here, 2 * straight_bonus);
    const std::optional<GridCell> next = search.NextFrom(here, ToGridCell(step), straight_bonus);
    const double time_ms = now_ms() - begin_ms;

    if (plans) {
      plan = plan == nullptr ? &traversal.first_plan : &traversal.replans.emplace_back();
      *plan = {place, std::move(news), next ? search.CostFrom(here).cost : kInfinity};
    }
    if (searches) plan->time_ms += time_ms;
    if (!next) return traversal;
    traversal.cost += search.ArcCost(here, *next);
    step = ToCell(*next) - place;
    place = ToCell(*next);
  }
  traversal.arrived = true;
  return traversal;
}

}  // namespace screeway
