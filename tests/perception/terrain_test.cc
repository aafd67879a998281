// Perception as a whole, on the simulator's scans: what it tells the planner of each kind of thing.
#include "tests/perception/lookout.h"

namespace screeway {
namespace {

std::string Solid(const std::string& fields) { return "obstacles: [{y: 30, " + fields + "}]"; }

std::function<double(double)> Ramp(double degrees) {
  return [=](double x) { return std::max(x - 22, 0.0) * std::tan(Radians(degrees)); };
}

TEST(Terrain, LevelGroundIsFreeBeyondTheBlindRingThroughEveryFault) {
  Lookout lookout("", nullptr, {"rain", "self-echo", "nan", "tilt"});
  EXPECT_EQ(lookout.Run(3).Hazards(), 0);
  EXPECT_GT(lookout.Count(TERRAIN_FREE, 23, 2), 70);  // Of about 78.
  EXPECT_EQ(lookout.Count(TERRAIN_FREE, 16, 1), 0);
}

TEST(Terrain, TheBlindRingIsTrustedWhereArmedButNotPastAWall) {
  Lookout lookout(Solid("shape: box, x: 15.5, length: 0.6, width: 8, height: 3"));
  ControllerState state;
  state.set_mode(MODE_AUTONOMOUS);
  state.mutable_armed_at()->set_x_m(10);
  state.mutable_armed_at()->set_y_m(30);
  lookout.loop().Publish(topics::kController, state);
  lookout.loop().Publish(topics::kRemembered, MakePatch(CellBox::Around({25, 75}, 29),
                                                        [](Cell) { return TERRAIN_UNSEEN; }));
  EXPECT_GT(lookout.Run(1.1).Count(TERRAIN_FREE, 7, 1), 15);
  EXPECT_GT(lookout.Hazards(15.2, 0.6), 0);
  EXPECT_EQ(lookout.Count(TERRAIN_FREE, 17, 1), 0);
}

TEST(Terrain, WhatTheBodyWouldHitIsAnObstacle) {
  for (const char* solid : {"shape: cylinder, x: 24, radius: 0.4, height: 0.35",
                            "shape: cylinder, x: 24, radius: 0.07, height: 1.2",
                            "shape: box, x: 24, length: 0.3, width: 6, height: 0.3, base: 2.4"}) {
    EXPECT_GT(Lookout(Solid(solid)).Run(2.1, 2).Count(TERRAIN_OBSTACLE, 24, 0.8), 0) << solid;
  }
}

TEST(Terrain, LowStonesAndWhatIsAboveTheRoofAreNot) {
  for (const char* solid : {"shape: cylinder, x: 24, radius: 0.4, height: 0.2",
                            "shape: cylinder, x: 24, radius: 4, height: 3, base: 3.2"}) {
    EXPECT_EQ(Lookout(Solid(solid)).Run(3.1, 2).Hazards(), 0) << solid;
  }
}

TEST(Terrain, ACeilingJustAboveTheRoofIsNoObstacleBesideAWall) {
  Lookout lookout(
      "obstacles:\n"
      "- {shape: box, x: 20, y: 30, length: 40, width: 8, height: 0.5, base: 3.15}\n"
      "- {shape: box, x: 20, y: 33.6, length: 40, width: 0.6, height: 4}");
  EXPECT_GT(lookout.Run(3.1, 2).Hazards(), 0);
  for (int x = 4; x < 36; x += 2) EXPECT_EQ(lookout.Hazards(x, 2.5), 0) << x;
}

TEST(Terrain, TheSkyBehindACrestIsNoWater) {
  const auto crest = [](double x) { return -std::max(x - 32, 0.0) * std::tan(Radians(14)); };
  EXPECT_EQ(Lookout("", crest).Run(1.6).Hazards(), 0);
}

TEST(Terrain, ABankSeenAlongItsLengthIsNotFree) {
  // The sensor is at x = 11.6, and a 45 degree face runs north and south behind it.
  for (const double foot : {9.0, 8.2}) {
    Lookout lookout("", [=](double x) { return std::clamp(foot - x, 0.0, 2.0); });
    lookout.Run(2.1);
    std::ptrdiff_t free_cells = 0;
    for (int y = 37; y < 48; ++y) free_cells += lookout.Count(TERRAIN_FREE, foot - 1, 0.5, y);
    EXPECT_LE(free_cells, 1) << "a lone cell shows no slope, and leads nowhere: " << foot;
  }
}

TEST(Terrain, TheLevelTopOfABankIsNoObstacle) {
  Lookout lookout("", [](double x) { return x > 28 ? 1.5 : 0; });
  EXPECT_GT(lookout.Run(2.1, 2).Hazards(28, 0.6), 0);
  EXPECT_EQ(lookout.Hazards(33, 2), 0);
}

TEST(Terrain, TheSkyOverAWallThatIsPassedAtANarrowAngleIsNoWater) {
  for (const int yaw_deg : {-10, -5, 5, 10}) {
    Lookout lookout(fmt::format(
        "obstacles: [{{shape: box, x: 35, y: 37, length: 40, width: 0.6, height: 2, yaw_deg: {}}}]",
        yaw_deg));
    EXPECT_EQ(lookout.Run(6, 5).Count(TERRAIN_HOLE, 35, 50), 0) << yaw_deg;
  }
}

TEST(Terrain, AHillIsNoWallButABankIs) {
  EXPECT_EQ(Lookout("", Ramp(18)).Run(2.1, 2).Hazards(), 0);
  // With about one seed in three, a lone cell of such a hill is taken for a hazard.
  EXPECT_LE(Lookout("", Ramp(-12)).Run(2.1, 2).Hazards(), 1);
  EXPECT_GT(Lookout("", Ramp(28)).Run(2.1, 2).Count(TERRAIN_OBSTACLE, 23, 1.5), 5);
}

TEST(Terrain, ASwaleThatWouldGroundTheBodyIsAHazardThoughItsSlopesAreDrivable) {
  const auto swale = [](double degrees) {
    return
        [=](double x) { return std::min(std::abs(x - 23) - 3, 0.0) * std::tan(Radians(degrees)); };
  };
  // Squarely across the bottom, the ground is 0.44 m, 0.33 m and 0.2 m off the body's plane. The
  // deepest swale hides its near slope, so it is a ditch before the body is laid on it.
  EXPECT_GT(Lookout("", swale(21)).Run(3.1, 2).Hazards(22, 1.5), 5);
  EXPECT_GT(Lookout("", swale(16)).Run(3.1, 2).Count(TERRAIN_OBSTACLE, 23, 1), 1);
  EXPECT_EQ(Lookout("", swale(10)).Run(3.1, 2).Hazards(), 0);
}

TEST(Terrain, DitchesDropsAndWaterAreHoles) {
  const auto ditch = [](double x) { return std::abs(x - 26) < 1 ? -1 : 0; };
  const auto drop = [](double x) { return x > 22 ? -2 : 0; };
  EXPECT_GT(Lookout("", ditch).Run(2.1, 2).Count(TERRAIN_HOLE, 26, 1), 5);
  EXPECT_GT(Lookout("", drop).Run(2.1, 2).Count(TERRAIN_HOLE, 22.5, 1), 5);
  EXPECT_GT(Lookout("water: [{x: 27, y: 30, radius: 3}]").Run(1.1).Count(TERRAIN_HOLE, 27, 3), 100);
}

TEST(Terrain, ADropBesideTheVehicleIsFoundFarAlongItsBrinkButASlopeIsNone) {
  // The sensor is at 11.6,30, and the brink runs north and south 3 m from it.
  const auto holes_along = [](double degrees) {
    Lookout lookout("", [=](double x) {
      return std::clamp((x - 8.6) * std::tan(Radians(degrees)), -2.0, 0.0);
    });
    return lookout.Run(1.1).Count(TERRAIN_HOLE, 8.4, 1.5, 43);
  };
  EXPECT_GE(holes_along(89), 4);
  EXPECT_EQ(holes_along(20), 0);
}

TEST(Terrain, TheShadowOfARockIsUnseen) {
  Lookout lookout(Solid("shape: cylinder, x: 21, radius: 1.2, height: 1"));
  EXPECT_EQ(lookout.Run(1.1).Hazards(24.5, 1.5) + lookout.Count(TERRAIN_FREE, 24.5, 0.8), 0);
}

TEST(Terrain, AnObstacleThatHasGoneIsClearedEvenAgainstTheSky) {
  Lookout lookout(Solid("shape: box, x: 16, length: 0.6, width: 4, height: 4, until_s: 2"));
  EXPECT_GT(lookout.Run(1.6).Hazards(), 8);
  EXPECT_EQ(lookout.Run(3.5).Hazards(), 0);
}

TEST(Terrain, ClearingASolidDoesNotMakeItsGroundSeen) {
  Lookout lookout(Solid("shape: box, x: 16, length: 0.6, width: 4, height: 4, until_s: 1"));
  EXPECT_GT(lookout.Run(0.6).Hazards(), 8);
  EXPECT_EQ(lookout.Run(4).Hazards() + lookout.Count(TERRAIN_FREE, 15.8, 1), 0);
}

TEST(Terrain, AnObstacleUnderTheLowestBeamIsRemembered) {
  Lookout lookout(Solid("shape: cylinder, x: 22, radius: 0.5, height: 0.5"));
  const auto seen = lookout.Run(1.6, 2).Hazards(22, 0.6);
  EXPECT_GT(seen, 0);
  EXPECT_GE(lookout.Run(1.8, 2).Run(5).Hazards(22, 0.6), seen);
}

TEST(Terrain, AWallStaysThinWhenScannedOnTheMove) {
  Lookout lookout(Solid("shape: box, x: 60, length: 0.6, width: 30, height: 2"));
  EXPECT_GT(lookout.Run(6.1, 8).Hazards(59.7, 0.7), 0);
  EXPECT_EQ(lookout.Hazards(58.2, 1) + lookout.Hazards(61.8, 1), 0);
}

TEST(PerceptionNode, SendsOnlyChangesAndVotesThatExpireWithTheLastScan) {
  Lookout lookout("", nullptr, {"lidar-off@2.05"});
  const auto batches = Collect(lookout.loop(), topics::kCells);
  const auto votes = Collect(lookout.loop(), topics::kVotes);
  lookout.Run(4);
  ASSERT_EQ(batches->size(), 7);
  EXPECT_GT(batches->front().changes_size(), 4000);
  EXPECT_EQ(batches->back().changes_size(), 0);
  EXPECT_TRUE(IsWhole(batches->at(3).window()));
  EXPECT_EQ(votes->size(), 40);
  EXPECT_NEAR(votes->back().expiry_s(), 2.3, 1e-6);
}

}  // namespace
}  // namespace screeway
