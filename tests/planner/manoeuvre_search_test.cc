#include "planner/manoeuvre/manoeuvre_search.h"

#include "common/arcs.h"
#include "tests/planner/walls.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

// Searches from the origin, facing east, and checks that the whole body clears every wall cell.
SearchResult Search(Vec2 goal, const std::vector<std::vector<Vec2>>& walls, double speed = 0) {
  const Config config = Hmmwv();
  Site site(config);
  GlobalMap& map = site.map();
  CellBox::Around({0, 0}, 40).ForEach([&](Cell cell) { map.SetTerrain(cell, TERRAIN_FREE); });
  for (const auto& wall : walls) {
    for (const Cell cell : WallThrough(wall)) map.SetTerrain(cell, TERRAIN_OBSTACLE);
  }
  Router router(config, site);
  router.SetGoal({}, goal);
  EXPECT_EQ(router.Update({}), RouteStatus::kFound);
  RouteGuide guide(config, router, {}, 55);
  SearchResult result =
      SearchManoeuvre(config, Surroundings(config, map, {}, 58), guide, {{}, speed, {}}, 20'000);
  const std::vector<Vec2> hazards = map.HazardsIn(CellBox::Around({0, 0}, 70));
  for (const PathPoint& point : result.path) {
    EXPECT_LE(std::abs(point.curvature), 0.125);
    for (const Vec2 hazard : hazards) {
      EXPECT_GT(BodyOf(config.vehicle()).DistanceTo(Frame(point.pose).ToLocal(hazard)), 0.6);
    }
  }
  return result;
}

bool Reverses(const Path& path) { return std::ranges::any_of(path, &PathPoint::reverse); }

TEST(ManoeuvreSearch, GoesStraightOverOpenGround) {
  const SearchResult result = Search({200, 0}, {}, 7);
  ASSERT_TRUE(result.complete);
  EXPECT_GE(result.path.back().pose.position.x, 32);
  for (const PathPoint& point : result.path) EXPECT_LT(std::abs(point.pose.position.y), 1);
}

TEST(ManoeuvreSearch, TurnsRoundInACorridorNarrowerThanItsCircle) {
  const SearchResult result = Search({-150, 0}, {{{-70, 6.5}, {20, 6.5}, {20, -6.5}, {-70, -6.5}}});
  ASSERT_TRUE(result.complete);
  EXPECT_TRUE(Reverses(result.path));
  EXPECT_FALSE(result.path.back().reverse);
  EXPECT_LT(std::cos(result.path.back().pose.heading), -0.9);
}

TEST(ManoeuvreSearch, BacksOutOfALaneTooNarrowToTurnIn) {
  const SearchResult result = Search({-150, 0}, {{{-70, 2.6}, {8, 2.6}, {8, -2.6}, {-70, -2.6}}});
  ASSERT_TRUE(result.complete);
  EXPECT_TRUE(
      std::all_of(result.path.begin() + 1, result.path.end(), std::mem_fn(&PathPoint::reverse)));
}

TEST(ManoeuvreSearch, ReachesAGoalInsideTheTurningCircleWithoutOrbiting) {
  const SearchResult result = Search({0, 7}, {});
  ASSERT_TRUE(result.ends_at_goal);
  EXPECT_LT(Distance(result.path.back().pose.position, {0, 7}), 2.3);
  EXPECT_LT(0.6 * static_cast<double>(result.path.size()), 35);
}

TEST(ManoeuvreSearch, ChangesGearOnlyOnceItCouldHaveStopped) {
  const Path path = Search({-150, 0}, {{{-70, 5}, {40, 5}, {40, -5}, {-70, -5}}}, 7).path;
  const auto cusp = std::ranges::find_if(path, &PathPoint::reverse);
  ASSERT_NE(cusp, path.end());
  EXPECT_GT(0.6 * static_cast<double>(cusp - path.begin()), 7 * 7 / (2 * 3.5));
}

TEST(ManoeuvreSearch, PassesAGapThreeMetresWiderThanTheBody) {
  const SearchResult result = Search({40, 0}, {{{20, 7.6}, {20, 60}}, {{20, 2.4}, {20, -60}}});
  EXPECT_GT(result.path.back().pose.position.x, 25);
  EXPECT_FALSE(Reverses(result.path));
}

}  // namespace
}  // namespace screeway
