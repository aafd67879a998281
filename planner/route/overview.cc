#include "planner/route/overview.h"

#include "planner/search/grid_search.h"

namespace screeway {
namespace {

constexpr double kSmallestBlockCells = 16;
constexpr int kMostBlocksToTheGoal = 100;
constexpr int kSamplesPerSide = 4;
constexpr double kBlockedSampleFactor = 20;
// A goal within this many reaches is searched for directly.
constexpr double kDirectReaches = 1.5;

}  // namespace

Overview::Overview(const Config& config, const GivenMap& map)
    : map_(map),
      usual_reach_(config.planner().fine_reach_m() > 0 ? config.planner().fine_reach_m()
                                                       : kInfinity),
      smallest_block_(kSmallestBlockCells * config.planner().cell_size_m()) {}

void Overview::SetGoal(Vec2 vehicle, Vec2 goal) {
  route_ = {goal};
  Aim(vehicle, usual_reach_);
}

bool Overview::Advance(Vec2 vehicle) {
  const auto is_near = [&](Vec2 point) { return Distance(point, vehicle) < usual_reach_ / 2; };
  if (route_.size() == 1 || std::ranges::none_of(route_, is_near)) return false;
  Aim(vehicle, usual_reach_);
  return true;
}

bool Overview::ReachFurther(Vec2 vehicle) {
  if (route_.size() == 1) return false;
  Aim(vehicle, 2 * reach_);
  return true;
}

void Overview::Aim(Vec2 vehicle, double reach) {
  reach_ = reach;
  if (Distance(vehicle, goal()) <= kDirectReaches * reach) {
    route_ = {goal()};
    return;
  }
  route_ = SearchBlocks(vehicle);
  // The target comes after the last point that is within reach, or Advance would move it at once.
  const auto within = std::find_if(route_.rbegin(), route_.rend(),
                                   [&](Vec2 point) { return Distance(point, vehicle) < reach; });
  route_.erase(route_.begin(), std::find_if(within.base(), route_.end() - 1, [this](Vec2 point) {
                 return map_.RoughFactorAt(point) != kInfinity &&
                        map_.fence().WhyForbidden(point) == nullptr;
               }));
}

// The blocks are lined up with the direct way, so that over open ground the planned route is
// straight.
std::vector<Vec2> Overview::SearchBlocks(Vec2 vehicle) const {
  const double distance = Distance(vehicle, goal());
  const int apart = std::clamp(FloorToInt(distance / smallest_block_), 2, kMostBlocksToTheGoal);
  const double side = distance / apart;
  const Frame axes({vehicle, Bearing(goal() - vehicle)});
  const GridCell start{apart / 2, apart};
  const auto centre_of = [&](GridCell block) {
    return axes.ToWorld({side * (block.x - start.x), side * (block.y - start.y)});
  };
  const int blocks = 2 * apart + 1;
  GridSearch search({.algorithm = "astar", .neighbours = 16, .width = blocks, .height = blocks});
  CellBox{{0, 0}, {blocks - 1, blocks - 1}}.ForEach([&](Cell cell) {
    const GridCell block{cell.i, cell.j};
    search.SetWeight(block, MeanFactor({centre_of(block), axes.forward()}, side));
  });
  search.SetGoal({start.x + apart, start.y});
  search.Settle(start);
  std::vector<Vec2> route;
  for (const GridCell block : search.PathFrom(start)) route.push_back(centre_of(block));
  route.back() = goal();
  return route;
}

double Overview::MeanFactor(const Frame& block, double side) const {
  if (map_.fence().WhyForbidden(block.origin()) != nullptr) return kBlockedSampleFactor;
  const Lattice samples(side / kSamplesPerSide);
  constexpr int kHalf = kSamplesPerSide / 2;
  double sum = 0;
  CellBox{{-kHalf, -kHalf}, {kHalf - 1, kHalf - 1}}.ForEach([&](Cell sample) {
    const double factor = map_.RoughFactorAt(block.ToWorld(samples.Centre(sample)));
    sum += factor == kInfinity ? kBlockedSampleFactor : factor;
  });
  return sum / (kSamplesPerSide * kSamplesPerSide);
}

}  // namespace screeway
