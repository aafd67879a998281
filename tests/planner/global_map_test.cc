#include <random>

#include "planner/map/grassfire.h"
#include "planner/route/router.h"
#include "tests/planner/walls.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

TEST(Grassfire, FindsTheNearestSource) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> coordinate(0, 40);
  std::vector<Vec2> sources(40);
  for (Vec2& source : sources) source = {coordinate(random), coordinate(random)};
  const Lattice lattice(1);
  const CellBox box{{0, 0}, {39, 39}};
  const Grassfire fire(lattice, box, sources, 6);
  box.ForEach([&](Cell cell) {
    double nearest = 6;
    for (const Vec2 source : sources)
      nearest = std::min(nearest, Distance(source, lattice.Centre(cell)));
    const Vec2* found = fire.Nearest(cell);
    EXPECT_NEAR(found != nullptr ? Distance(*found, lattice.Centre(cell)) : 6, nearest, 0.1);
  });
}

TEST(GlobalMap, BuffersAreThePapersAndGoWithTheLastObstacleInACell) {
  Site site(Navlab2());
  GlobalMap& map = site.map();
  Router router(Navlab2(), site);
  const auto factors = [&] {
    router.Update({});
    std::vector<double> found;
    for (const int i : {0, 2, 3, 8, 9}) found.push_back(router.FactorAt({i, 0}));
    return found;
  };
  // Both hazards lie in the coarse cell 0,0.
  // The second is at x = 0.6, and cell i's centre at i + 0.5.
  map.SetTerrain({0, 1}, TERRAIN_OBSTACLE);
  map.SetTerrain({1, 1}, TERRAIN_HOLE);
  EXPECT_THAT(factors(), testing::ElementsAre(kInfinity, kInfinity, 5, 5, 1));
  map.SetTerrain({0, 1}, TERRAIN_FREE);
  map.SetTerrain({1, 1}, TERRAIN_UNSEEN);
  EXPECT_THAT(factors(), testing::ElementsAre(kInfinity, kInfinity, 5, 5, 1));
  map.SetTerrain({1, 1}, TERRAIN_FREE);
  EXPECT_THAT(factors(), testing::Each(1));
}

TEST(GlobalMap, ABlindSpotBlocksUntilItIsSeen) {
  GlobalMap map(Hmmwv());
  map.MarkBlindSpot({3, 3});
  EXPECT_TRUE(map.At({3, 3}).blocks());
  map.SetTerrain({3, 3}, TERRAIN_FREE);
  map.MarkBlindSpot({3, 3});
  EXPECT_FALSE(map.At({3, 3}).blocks());
}

TEST(Router, TriesTheOtherWayAlongAnEndlessBarrierAndAtLastGivesUp) {
  const Config config = Hmmwv({"mission.max_detour_m=400"});
  Site site(config);
  GlobalMap& map = site.map();
  Router router(config, site);
  router.SetGoal({0, 0}, {100, 0});
  const auto wall = [&](double from, double to) {
    for (const Cell cell : WallThrough({{50, from}, {50, to}}))
      map.SetTerrain(cell, TERRAIN_OBSTACLE);
  };
  const auto status_at = [&](double y) {
    RouteStatus status = RouteStatus::kSearching;
    while (status == RouteStatus::kSearching) status = router.Update({44, y});
    return status;
  };
  const auto heads_north = [&](double y) {
    EXPECT_EQ(status_at(y), RouteStatus::kFound);
    return router.RouteFrom(router.start(), 10).back().y > y;
  };
  // The first ellipse reaches 86.6 m to each side.
  wall(-20, 70);
  EXPECT_TRUE(heads_north(55));
  wall(70, 95);
  EXPECT_FALSE(heads_north(75));
  wall(-95, -20);
  EXPECT_FALSE(heads_north(-75));
  wall(-300, 300);
  EXPECT_EQ(status_at(0), RouteStatus::kDetourTooLong);
}

}  // namespace
}  // namespace screeway
