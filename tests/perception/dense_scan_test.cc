// Scans with more columns than the cells need, as range images and as clouds.
#include <fmt/core.h>

#include <random>

#include "tests/perception/sweep_fixture.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

constexpr int kRows = 64;
constexpr int kAhead = 1024;  // The column that looks straight ahead.
constexpr Vec2 kSensor{1.6, 0};

class DenseScan : public testing::TestWithParam<bool> {
 protected:
  Findings Classify(const Scan& image) const {
    return {config_, GetParam() ? AsCloud(image) : image};
  }
  Findings Look(const std::string& things,
                const std::function<double(double)>& height = nullptr) const {
    return Classify(TakeScan(config_, things, height));
  }

  // A post 1.5 m high that only one column meets. Returns its place.
  static Vec2 AddPost(Scan& scan, int column, double distance) {
    for (int row = 0; row < kRows; ++row) {
      const double z = 3 + distance * std::tan(scan.elevations_rad(row));
      if (z < 0 || z > 1.5) continue;
      scan.set_ranges_m(column * kRows + row,
                        static_cast<float>(distance / std::cos(scan.elevations_rad(row))));
    }
    return kSensor + distance * Direction(scan.azimuths_rad(column));
  }

  Config config_ = DenseHmmwv();
};

INSTANTIATE_TEST_SUITE_P(As, DenseScan, testing::Bool(),
                         [](const auto& form) { return form.param ? "Cloud" : "Image"; });

TEST_P(DenseScan, LevelGroundAndHillsAreFree) {
  for (const double degrees : {0, 18, -12}) {
    const Findings found =
        Look("", [=](double x) { return std::max(x - 12, 0.0) * std::tan(Radians(degrees)); });
    EXPECT_EQ(found.Hazards(), 0) << degrees;
    EXPECT_GT(found.Count(TERRAIN_FREE, {11, 0}, 1), 17) << degrees;  // Of about 20.
  }
}

TEST_P(DenseScan, APostInOneColumnIsNeverLost) {
  const Scan level = TakeScan(config_, "");
  for (const double distance : {8, 15, 24}) {
    for (int column = kAhead; column < kAhead + 9; ++column) {
      Scan scan = level;
      const Vec2 post = AddPost(scan, column, distance);
      EXPECT_GT(Classify(scan).Count(TERRAIN_OBSTACLE, post, 0.4), 0) << distance << " " << column;
    }
  }
}

TEST_P(DenseScan, NorIsOneThatSharesItsPixelsWithSomethingNearer) {
  const Scan level = TakeScan(config_, "");
  for (int column = kAhead; column < kAhead + 5; ++column) {
    Scan scan = level;
    for (const int beside : {-2, -1, 1, 2}) AddPost(scan, column + beside, 12);
    const Vec2 post = AddPost(scan, column, 14);
    EXPECT_GT(Classify(scan).Count(TERRAIN_OBSTACLE, post, 0.4), 0) << column;
  }
}

TEST_P(DenseScan, LowStonesAreNotTakenForWeeds) {
  std::string stones = "obstacles:\n";
  std::vector<Vec2> places;
  for (int k = 0; k < 24; ++k) {
    // The stones stand in threes, so that their edges make as wide a patch as they can.
    for (const Vec2 offset : {Vec2{0, 0}, Vec2{0.5, 0.6}, Vec2{0.7, -0.4}}) {
      const Vec2 place = kSensor + (9 + k * 0.2) * Direction(k * kPi / 12) + offset;
      stones += fmt::format("- {{shape: cylinder, x: {}, y: {}, radius: {}, height: 0.48}}\n",
                            place.x + 10, place.y, 0.15 + 0.1 * (k % 3));
      if (offset.x == 0) places.push_back(place);
    }
  }
  const Findings found = Look(stones);
  for (const Vec2 place : places) {
    EXPECT_GT(found.Count(TERRAIN_OBSTACLE, place, 0.8), 0) << place.x << " " << place.y;
  }
}

TEST_P(DenseScan, NorIsALowWallSeenAlongItsLength) {
  for (const double y : {1.5, 3.0, 5.0}) {
    const Findings found = Look(fmt::format(
        "obstacles: [{{shape: box, x: 24, y: {}, length: 12, width: 0.3, height: 0.48}}]", y));
    for (int x = 9; x < 17; ++x) {
      EXPECT_GT(found.Count(TERRAIN_OBSTACLE, {x + 0.0, y}, 0.8), 0) << x << " " << y;
    }
  }
}

TEST_P(DenseScan, KneeHighGrassIsPlantsAndARockInItIsNot) {
  const Findings found = Look(
      "plants: [{x: 23, y: 0, radius: 5, height: 0.5, density: 3}]\n"
      "obstacles: [{shape: cylinder, x: 22, y: 2, radius: 0.5, height: 0.7}]");
  EXPECT_GT(found.Count(kPlants, {13, 0}, 5), 200);  // Of about 490.
  EXPECT_GT(found.Count(TERRAIN_OBSTACLE, {12, 2}, 0.8), 1);
  EXPECT_LT(found.Hazards() - found.Hazards({12, 2}, 1.5), 5);
}

TEST_P(DenseScan, DitchesAndDropsAreHollowAndACrownIsNoObstacle) {
  const auto ditch = [](double x) { return std::abs(x - 16) < 1 ? -1 : 0; };
  const auto drop = [](double x) { return x > 11 ? -2 : 0; };
  EXPECT_GT(Look("", ditch).Count(TERRAIN_HOLE, {16, 0}, 1), 5);
  EXPECT_GT(Look("", drop).Count(TERRAIN_HOLE, {11.5, 0}, 1), 5);
  EXPECT_EQ(Look("obstacles: [{shape: cylinder, x: 24, y: 0, radius: 4, height: 3, base: 3.2}]")
                .Hazards(),
            0);
}

TEST_P(DenseScan, TheCeilingOfATunnelIsNoObstacleFromWithin) {
  config_ = Hmmwv(
      {"rangefinder.rows=47", "rangefinder.vertical_fov_deg=61.3", "rangefinder.columns=2048"});
  const Findings found = Look(
      "obstacles:\n"
      "- {shape: box, x: 20, y: 0, length: 40, width: 8, height: 0.5, base: 3.3}\n"
      "- {shape: box, x: 20, y: 3.6, length: 40, width: 0.6, height: 4}\n"
      "- {shape: box, x: 20, y: -3.6, length: 40, width: 0.6, height: 4}");
  EXPECT_GT(found.Hazards(), 0);
  for (int x = -6; x < 20; x += 2) EXPECT_EQ(found.Hazards({x + 0.0, 0}, 2.8), 0) << x;
}

TEST_P(DenseScan, OnlyAnImageShowsWater) {
  const Findings found = Look("water: [{x: 27, y: 0, radius: 3}]");
  EXPECT_EQ(found.Count(TERRAIN_FREE, {17, 0}, 2.5), 0);
  EXPECT_EQ(found.Hazards() > 0, !GetParam());
}

TEST_P(DenseScan, ManyLostEchoesAreNoWater) {
  Scan scan = TakeScan(config_, "");
  std::mt19937 random(1);
  for (float& range : *scan.mutable_ranges_m()) range = random() % 10 < 3 ? 0 : range;
  const Findings found = Classify(scan);
  EXPECT_EQ(found.Hazards(), 0);
  EXPECT_GT(found.Count(TERRAIN_FREE, {11, 0}, 1), 17);
}

TEST_P(DenseScan, NothingIsSaidOfASectorThatWasNotMeasured) {
  const Scan whole = TakeScan(config_, "");
  const int first = kAhead - 200;
  const int end = kAhead + 200;
  Scan blanked = whole;
  for (int pixel = first * kRows; pixel < end * kRows; ++pixel) blanked.set_ranges_m(pixel, -1);
  Scan cut = whole;
  cut.mutable_ranges_m()->ExtractSubrange(first * kRows, (end - first) * kRows, nullptr);
  cut.mutable_azimuths_rad()->ExtractSubrange(first, end - first, nullptr);
  cut.mutable_column_offsets_s()->ExtractSubrange(first, end - first, nullptr);
  for (const Scan& scan : {blanked, cut}) {
    const Findings found = Classify(scan);
    EXPECT_EQ(found.Hazards() + found.Count(TERRAIN_FREE, {13, 0}, 4), 0);
  }
}

TEST_P(DenseScan, AnyMountSeesTheSame) {
  for (const char* mount :
       {"{roll_deg: 180}", "{pitch_deg: 12, yaw_deg: 130}", "{roll_deg: 172, yaw_deg: -90}"}) {
    config_ = Hmmwv({"rangefinder.columns=1024", std::string("rangefinder=") + mount});
    const Findings found =
        Look("obstacles: [{shape: box, x: 27, y: 0, length: 1, width: 3, height: 2}]");
    EXPECT_GT(found.Count(TERRAIN_OBSTACLE, {16.5, 0}, 1.6), 5) << mount;
    EXPECT_EQ(found.Hazards(), found.Hazards({17, 0}, 2.2)) << mount;
    EXPECT_GT(found.Count(TERRAIN_FREE), 3000) << mount;
  }
}

TEST(SecondReturns, ShowAPostThatStopsOnlyAPartOfEachBeam) {
  const Config config = DenseHmmwv();
  Scan scan = TakeScan(config, "");
  const Scan post =
      TakeScan(config, "obstacles: [{shape: cylinder, x: 22, y: 0, radius: 0.06, height: 1.5}]");
  EXPECT_EQ(Findings(config, scan).Hazards(), 0);
  for (int ray = 0; ray < scan.ranges_m_size(); ++ray) {
    scan.add_second_ranges_m(post.ranges_m(ray) < scan.ranges_m(ray) - 0.5 ? post.ranges_m(ray)
                                                                           : 0);
  }
  EXPECT_GT(Findings(config, scan).Hazards({12, 0}, 0.5), 0);
}

}  // namespace
}  // namespace screeway
