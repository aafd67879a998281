// Perception among plants and dust, on the simulator's scans.
#include "common/config.h"
#include "perception/terrain/terrain_rules.h"
#include "tests/perception/lookout.h"

namespace screeway {
namespace {

constexpr const char* kMeadow = "plants: [{x: 30, y: 30, radius: 60, height: 0.5, density: 3}]\n";
constexpr const char* kReeds = "plants: [{x: 36, y: 30, radius: 12, height: 1.1, density: 0.8}]\n";
constexpr const char* kDust = "dust: [{x: 28, y: 30, radius: 14, density: 0.033}]\n";

// The vehicle ends with its lidar about 8 m short of x = 33.
Lookout& Approach(Lookout& lookout) { return lookout.Run(4.6, 4); }

TEST(Plants, GrassAndReedsAreNoHazards) {
  for (const char* growth : {kMeadow, kReeds}) {
    Lookout lookout(growth);
    EXPECT_EQ(Approach(lookout).Hazards(33, 6), 0) << growth;
    EXPECT_GT(lookout.Count(kPlants, 33, 3), 120) << growth;  // Of about 176.
  }
}

TEST(Plants, ByDefaultTheyMayReachFourTenthsOfTheLidarsHeightButNeverHideAChild) {
  EXPECT_FLOAT_EQ(TerrainRules(Hmmwv({"rangefinder.z_m=1.95"})).plant_height, 0.78F);
  EXPECT_FLOAT_EQ(TerrainRules(Hmmwv({"rangefinder.z_m=4"})).plant_height, 1);
}

TEST(Plants, RocksStakesAndPeopleAmongThemAndInDustAre) {
  for (const std::string medium : {kMeadow, kReeds, kDust}) {
    for (const char* size :
         {"radius: 0.5, height: 0.6", "radius: 0.04, height: 0.8", "radius: 0.2, height: 1.1"}) {
      Lookout lookout(medium + "obstacles: [{shape: cylinder, x: 33, y: 30.7, " + size + "}]");
      EXPECT_GT(Approach(lookout).Count(TERRAIN_OBSTACLE, 33, 0.8, 30.7), 0) << medium << size;
    }
  }
}

// A sweep of 16 beams may follow the grass up over such a rock, and take its flank for the ground.
TEST(Plants, LowRoundedRocksAmongThemAreFoundWithASparseLidar) {
  std::string world = "plants: [{x: 22, y: 30, radius: 7, height: 0.28, density: 4}]\nobstacles:\n";
  std::vector<Vec2> rocks;
  for (const double x : {18, 20, 22}) {
    for (const double y : {28.5, 29.3, 30.7, 31.5}) {
      rocks.push_back({x + y - 30, y});
      for (const double rise : {0.3, 0.5, 0.7, 0.85, 0.97}) {
        world += fmt::format("- {{shape: cylinder, x: {}, y: {}, radius: {}, height: {}}}\n",
                             rocks.back().x, y, 0.25 * std::sqrt(1 - rise * rise), 0.2 * rise);
      }
    }
  }
  Lookout lookout(world, nullptr, {}, LoadConfig({"rover", {}}));
  lookout.Run(9, 1.5);
  for (const Vec2 rock : rocks)
    EXPECT_GT(lookout.Count(TERRAIN_OBSTACLE, rock.x, 0.35, rock.y), 0) << rock.x << "," << rock.y;
}

TEST(Plants, TallerThanTheSettingTheyAreObstacles) {
  Lookout lookout(kReeds, nullptr, {}, Hmmwv({"perception.max_plant_height_m=0.4"}));
  EXPECT_GT(lookout.Run(2.1, 2).Count(TERRAIN_OBSTACLE, 26, 2), 30);  // Of about 78.
}

TEST(Plants, TheLessGroundIsSeenTheLowerIsTheSpeed) {
  const auto limit = [](const std::string& density) {
    Lookout lookout("plants: [{x: 30, y: 30, radius: 60, height: 0.6, density: " + density + "}]",
                    nullptr, {}, Hmmwv({"obstacle_voter.unseen_is_free=true"}));
    const auto votes = Collect(lookout.loop(), topics::kVotes);
    lookout.Run(3.5, 3);
    return votes->back().forward().speed_limits_m_s(25);
  };
  const float thin = limit("0.7");
  EXPECT_LT(thin, 7);
  EXPECT_LT(limit("3"), thin - 0.5);
}

TEST(Dust, LeavesNothingInTheMap) {
  Lookout lookout(kDust);
  EXPECT_EQ(Approach(lookout).Hazards(28, 12) + lookout.Count(kPlants, 28, 12), 0);
  EXPECT_GT(lookout.Count(TERRAIN_FREE, 33, 3), 170);
}

}  // namespace
}  // namespace screeway
