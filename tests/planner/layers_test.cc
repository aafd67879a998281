// Each layer of the cost map changes the planned route, or the work of finding it.
#include <random>

#include "common/conversions.h"
#include "planner/map/ground_cost.h"
#include "planner/route/router.h"
#include "tests/planner/walls.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

struct Scout {
  explicit Scout(const std::vector<std::string>& settings = {})
      : config(Hmmwv(settings)), site(config), router(config, site) {}

  void See(const std::vector<Vec2>& wall, Terrain terrain = TERRAIN_OBSTACLE) {
    site.Add(BatchOf(wall, terrain));
  }

  // Reports ground of this slope and roughness from x = 30 to 70, and from y = -20 to 10.
  void SeeGround(int slope_deg, int roughness_mm) {
    CellBatch batch;
    GroundPatch& ground = *batch.mutable_ground();
    ground.set_first_i(15);
    ground.set_first_j(-10);
    ground.set_width(20);
    ground.set_block_size_m(2);
    ground.set_slope_deg(std::string(300, static_cast<char>(slope_deg)));
    ground.set_roughness_mm(std::string(300, static_cast<char>(roughness_mm)));
    site.Add(batch);
  }

  void Give(CostRaster::Kind kind, Vec2 low, Vec2 high, double factor, double pixel = 2) {
    CostRaster raster;
    raster.set_kind(kind);
    *raster.mutable_corner() = ToPoint(low);
    raster.set_pixel_size_m(pixel);
    raster.set_width(std::lround((high.x - low.x) / pixel));
    raster.set_costs(std::string(raster.width() * std::lround((high.y - low.y) / pixel),
                                 static_cast<char>(CostByte(factor))));
    site.given().AddRaster(raster, Frame(Pose2()));
  }

  RouteStatus StatusAt(Vec2 vehicle) {
    site.aging().MoveTo(vehicle);
    RouteStatus status = RouteStatus::kSearching;
    while (status == RouteStatus::kSearching) status = router.Update(vehicle);
    return status;
  }

  // The y at which the planned route first passes `x`.
  double YAt(double x, Vec2 vehicle = {}) {
    EXPECT_EQ(StatusAt(vehicle), RouteStatus::kFound);
    for (const Vec2 point : router.WholeRoute()) {
      if (point.x >= x) return point.y;
    }
    return kInfinity;
  }

  double SwerveTo(Vec2 goal) {
    router.SetGoal({}, goal);
    return std::abs(YAt(goal.x / 2));
  }

  Config config;
  Site site;
  Router router;
};

TEST(Layers, GroundCostsReachTheEdgeOfTheirPatch) {
  GroundPatch patch;
  patch.set_width(1);
  patch.set_block_size_m(2);
  patch.set_slope_deg("\x14");
  patch.set_roughness_mm("\x01");
  GlobalMap map(Hmmwv());
  AddGroundCosts(Hmmwv(), patch, map);
  CellBox{{-1, -1}, {2, 2}}.ForEach([&](Cell cell) {
    EXPECT_EQ(map.costs().Get(Layer::kGround, cell) != kUnknownCost,
              CellBox({{0, 0}, {1, 1}}).Contains(cell));
  });
}

TEST(DetourBound, IsNeverWiderThanTheLimit) {
  DetourBound bound(Hmmwv({"mission.max_detour_m=20"}).mission(), {0, 0}, {100, 0});
  EXPECT_TRUE(bound.Contains({109, 0}));
  EXPECT_FALSE(bound.Contains({111, 0}));
  EXPECT_FALSE(bound.Widen());
}

TEST(TerrainCost, TheRouteGoesRoundSteepOrRoughGroundButNotGentleGround) {
  for (const auto& [slope, roughness, avoided] :
       {std::tuple(8, 20, false), {20, 0, true}, {0, 70, true}}) {
    Scout scout;
    scout.SeeGround(slope, roughness);
    EXPECT_EQ(scout.SwerveTo({100, 0}) > 9, avoided) << slope << ' ' << roughness;
    Scout heedless({"planner.slope_cost=1", "planner.roughness_cost=1"});
    heedless.SeeGround(slope, roughness);
    EXPECT_LT(heedless.SwerveTo({100, 0}), 1);
  }
}

TEST(TerrainCost, TheSensorOverrulesARastersSlopeButNotTheUsersCost) {
  for (const auto kind : {CostRaster::KIND_TERRAIN, CostRaster::KIND_USER}) {
    Scout scout;
    scout.Give(kind, {30, -20}, {70, 10}, 2);
    EXPECT_GT(scout.SwerveTo({100, 0}), 9);
    scout.SeeGround(0, 0);
    EXPECT_EQ(std::abs(scout.YAt(50)) > 9, kind == CostRaster::KIND_USER);
  }
}

TEST(PriorRaster, AWallThinnerThanACellHoldsUntilTheSensorSeesThrough) {
  Scout scout;
  scout.Give(CostRaster::KIND_TERRAIN, {50.05, -30}, {50.1, 30}, kInfinity, 0.05);
  EXPECT_GT(scout.SwerveTo({100, 0}), 30);
  scout.See({{50.1, -4}, {50.1, 4}}, TERRAIN_FREE);
  EXPECT_LT(std::abs(scout.YAt(50)), 2);
}

TEST(Aging, OldObstaclesAreLookedAtAgainOnceWhenAllElseIsClosed) {
  Scout scout;
  Aging& aging = scout.site.aging();
  scout.router.SetGoal({}, {100, 0});
  aging.MoveTo({});
  scout.See({{60, 40}, {140, 40}});
  aging.MoveTo({-60, 0});
  aging.MoveTo({});
  scout.See({{60, -40}, {140, -40}});
  aging.MoveTo({-60, 0});
  aging.MoveTo({});
  scout.See({{60, -40}, {60, 40}});
  scout.See({{140, -40}, {140, 40}});
  EXPECT_EQ(scout.StatusAt({}), RouteStatus::kGoalEnclosed);

  ASSERT_TRUE(aging.DoubtStale());
  EXPECT_GT(scout.YAt(60), 40);  // To the oldest wall.
  // Perception reports that wall again from afar, which changes nothing.
  scout.See({{60, 40}, {140, 40}});
  EXPECT_GT(scout.YAt(60), 40);
  for (const double x : {60, 80, 100, 120, 140}) aging.MoveTo({x, 50});
  EXPECT_EQ(scout.StatusAt({140, 50}), RouteStatus::kFound);
  for (const double x : {140, 120, 100, 80, 60}) aging.MoveTo({x, -50});
  EXPECT_EQ(scout.StatusAt({60, -50}), RouteStatus::kGoalEnclosed);

  // In time the other two walls are old as well.
  aging.MoveTo({-900, 0});
  ASSERT_TRUE(aging.DoubtStale());
  for (const double x : {50, 150}) {
    for (const double y : {-40, -20, 0, 20, 40}) aging.MoveTo({x, y});
  }
  aging.MoveTo({-900, 0});
  EXPECT_FALSE(aging.DoubtStale());
}

TEST(Aging, WithoutAHalfLifeNothingSeenIsDoubted) {
  Scout scout({"planner.certainty_half_life_m=0"});
  scout.See({{60, 40}, {140, 40}});
  scout.site.aging().MoveTo({});
  scout.site.aging().MoveTo({-5000, 0});
  EXPECT_FALSE(scout.site.aging().DoubtStale());
}

TEST(Influence, APlaceThatWasBackedOutOfIsAvoidedUntilItIsDrivenThrough) {
  Scout scout;
  InfluenceMap& influence = scout.site.influence();
  influence.Follow(PoseAt(0, 45, 0, 0, 2), true);
  influence.Follow(PoseAt(1, 46, 0, 0, -1), true);
  EXPECT_LT(scout.SwerveTo({100, 0}), 1);
  influence.Follow(PoseAt(30, 0, 0, 0, -1), true);
  EXPECT_GT(scout.SwerveTo({100, 0}), 6);
  influence.Follow(PoseAt(60, 51, 0, 0, 3), true);
  EXPECT_LT(scout.SwerveTo({100, 0}), 1);
}

TEST(Influence, CountsALongStopButNotTheOperators) {
  for (const bool driving : {true, false}) {
    Scout scout;
    scout.site.influence().Follow(PoseAt(0, 45, 0, 0, 2), true);
    scout.site.influence().Follow(PoseAt(5, 46, 0), driving);
    EXPECT_EQ(scout.site.influence().Setbacks().size(), driving ? 1 : 0);
  }
}

// A pocket across the way that opens toward the goal, with a rock in it.
void SeePocket(Scout& scout) {
  scout.See({{250, 40}, {50, 40}, {50, -40}, {250, -40}});
  scout.See({{150, 0}, {151, 0}});
}

TEST(DeadEnds, SaveWorkAndLeaveTheCostAsItWas) {
  Scout skipping;
  Scout thorough({"planner.skip_dead_ends=false"});
  for (Scout* scout : {&skipping, &thorough}) {
    SeePocket(*scout);
    scout->SwerveTo({300, 0});
  }
  EXPECT_EQ(skipping.router.CostFrom({0, 0}).cost, thorough.router.CostFrom({0, 0}).cost);
  EXPECT_LT(skipping.router.expansions(), thorough.router.expansions() - 10'000);
}

TEST(DeadEnds, AreSearchedWhenTheGoalOrTheVehicleIsInOneOrAWallOpens) {
  Scout scout;
  SeePocket(scout);
  EXPECT_GT(scout.SwerveTo({120, 0}), 40);
  EXPECT_GT(scout.SwerveTo({300, 0}), 40);
  EXPECT_EQ(scout.StatusAt({100, 0}), RouteStatus::kFound);
  EXPECT_GT(scout.SwerveTo({300, 0}), 40);
  scout.See({{50, -4}, {50, 4}}, TERRAIN_FREE);
  EXPECT_LT(std::abs(scout.YAt(100)), 10);
}

TEST(DeadEnds, NeverCostARouteAmongRandomWalls) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> coordinate(-70, 70);
  int lines = 0;
  for (int world = 0; world < 12; ++world) {
    Scout skipping;
    Scout thorough({"planner.skip_dead_ends=false"});
    for (int wall = 0; wall < 3; ++wall) {
      std::vector<Vec2> corners(4);
      for (Vec2& corner : corners) corner = {100 + coordinate(random), coordinate(random)};
      for (Scout* scout : {&skipping, &thorough}) scout->See(corners);
    }
    const Vec2 goal{150 + coordinate(random), coordinate(random)};
    for (Scout* scout : {&skipping, &thorough}) scout->router.SetGoal({}, goal);
    ASSERT_EQ(skipping.StatusAt({}), thorough.StatusAt({}));
    EXPECT_DOUBLE_EQ(skipping.router.CostFrom({0, 0}).cost, thorough.router.CostFrom({0, 0}).cost);
    CellBox::Around({100, 0}, 70).ForEach([&](Cell cell) {
      lines += static_cast<int>(skipping.site.map().costs().Get(Layer::kDeadEnd, cell) != 0);
    });
  }
  EXPECT_GT(lines, 100);
}

TEST(Resolutions, AFarGoalTakesLittleWorkOnAnyBearing) {
  for (int degrees = 0; degrees < 360; degrees += 37) {
    Scout scout;
    scout.router.SetGoal({}, 10'000 * Direction(Radians(degrees)));
    EXPECT_EQ(scout.router.Update({}), RouteStatus::kFound);
    EXPECT_NEAR(LengthOf(scout.router.WholeRoute()), 10'000, 20);
  }
  Scout fine({"planner.fine_reach_m=0"});
  fine.router.SetGoal({}, {9'000, 3'000});
  EXPECT_EQ(fine.router.Update({}), RouteStatus::kSearching);
}

TEST(Resolutions, TheVehicleTurnsEarlyForALakeThatIsKilometresAway) {
  Scout scout;
  scout.Give(CostRaster::KIND_TERRAIN, {2000, -3000}, {4000, 1000}, kInfinity, 20);
  scout.router.SetGoal({}, {6000, 0});
  EXPECT_GT(scout.YAt(350), 100);
  EXPECT_GT(scout.YAt(3000), 1000);
}

TEST(Resolutions, ATargetOnTheWayThatIsWalledInIsPassedOver) {
  Scout scout;
  scout.router.SetGoal({}, {3000, 0});
  scout.See({{370, -40}, {470, -40}, {470, 40}, {370, 40}, {370, -40}});
  EXPECT_GT(std::abs(scout.YAt(420)), 40);
}

}  // namespace
}  // namespace screeway
