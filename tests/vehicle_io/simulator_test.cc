#include "vehicle_io/sim/simulator.h"

#include "common/geometry.h"
#include "tests/support/test_support.h"
#include "vehicle_io/sim/terrain.h"

namespace screeway {
namespace {

using testing::HasSubstr;

std::unique_ptr<BackEnd> Simulate(const std::string& things,
                                  const std::vector<std::string>& faults = {},
                                  const Config& config = Hmmwv()) {
  const Scratch scratch;
  const std::string header = "nrows 1\nxllcorner 0\nyllcorner 0\n";
  scratch.Write("bank.asc", "ncols 3\n" + header + "cellsize 10\n0 0 7\n");
  scratch.Write("ledge.asc", "ncols 12\n" + header + "cellsize 0.5\n0 0 0 0 0 0 0 0 0 0 0 -2\n");
  return MakeSimulator(config,
                       {scratch.Write("world.yaml", "start: {x: 0, y: 0}\n" + things), 3, faults});
}

// Sends the set-point ahead of time, and often enough that the actuators do not brake.
void Hold(BackEnd& simulator, double seconds, double speed, double curvature) {
  for (int tenth = 0; tenth < 10 * seconds; ++tenth)
    simulator.Actuate(tenth / 10.0, {speed, curvature});
}

// Drives a world. By default the lidar is off, since casting its rays is most of the work.
SimTruth Drive(const std::string& things, double seconds, double speed, double curvature = 0,
               const std::string& fault = "lidar-off") {
  const auto simulator = Simulate(things, {"lidar-off", fault});
  Hold(*simulator, seconds, speed, curvature);
  return simulator->Read(seconds).truths.back();
}

std::vector<float> Row(const Scan& scan, int row) {
  std::vector<float> ranges;
  for (int pixel = row; pixel < scan.ranges_m_size(); pixel += scan.elevations_rad_size()) {
    ranges.push_back(scan.ranges_m(pixel));
  }
  return ranges;
}

float Median(std::vector<float> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

TEST(Simulator, ActuatorsAreLateAndLimited) {
  EXPECT_EQ(Drive("", 0.1, 99).pose().speed_m_s(), 0);
  EXPECT_NEAR(Drive("", 1.1, 99).pose().speed_m_s(), 1.5, 1e-6);
  EXPECT_EQ(Drive("", 9, 99).pose().speed_m_s(), 8);
  EXPECT_EQ(Drive("", 9, -99).pose().speed_m_s(), -3);
  EXPECT_NEAR(Drive("", 0.6, 1, 9).pose().curvature_per_m(), 0.05, 1e-6);
  EXPECT_EQ(Drive("", 3, 1, 9).pose().curvature_per_m(), 0.125);
  EXPECT_NEAR(Drive("", 3, 1, 0, "steering-bias").pose().curvature_per_m(), 0.01, 1e-9);
  EXPECT_EQ(Drive("", 3, 1, 0.1, "steering-stuck").pose().curvature_per_m(), 0);
}

TEST(Simulator, KnowsEachKindOfHarm) {
  const auto with = [](const std::string& solid) {
    return Drive("obstacles: [{x: 10, " + solid + "}]", 9, 2).harm();
  };
  EXPECT_THAT(with("shape: cylinder, y: 1.2, radius: 0.2, height: 0.31"), HasSubstr("solid"));
  EXPECT_THAT(with("shape: box, y: 3, length: 6, width: 0.1, yaw_deg: 45, height: 1"),
              HasSubstr("solid"));
  EXPECT_THAT(with("shape: cylinder, y: 0, radius: 2, height: 1, base: 2.7"), HasSubstr("solid"));
  EXPECT_EQ(with("shape: cylinder, y: 1.4, radius: 0.2, height: 1"), "");
  EXPECT_EQ(with("shape: cylinder, y: 0, radius: 2, height: 0.3"), "");
  EXPECT_EQ(with("shape: cylinder, y: 0, radius: 2, height: 1, base: 2.9"), "");
  EXPECT_EQ(with("shape: cylinder, y: 0, radius: 2, height: 1, until_s: 1"), "");
  EXPECT_THAT(Drive("water: [{x: 10, y: 2, radius: 1}]", 9, 2).harm(), HasSubstr("water"));
  const auto walker = [](const std::string& rest) {
    return Drive("movers: [{path: [{x: 12, y: 0}, {x: 12, y: 20}], " + rest + "}]", 9, 2).harm();
  };
  EXPECT_THAT(walker("speed: 1, from_s: 8"), HasSubstr("person"));
  EXPECT_EQ(walker("speed: 1"), "");
  EXPECT_THAT(Drive("terrain: bank.asc", 12, 2).harm(), HasSubstr("rolled"));
  EXPECT_THAT(Drive("terrain: ledge.asc", 9, 2).harm(), HasSubstr("grounded"));
  EXPECT_THAT(Drive("", 9, 8, 0.07).harm(), HasSubstr("cornered"));
}

TEST(Simulator, TheSpinningRangefinderSeesLevelGroundAsSpecified) {
  const Readings readings = Simulate("")->Read(1);
  ASSERT_EQ(readings.scans.size(), 10);
  EXPECT_EQ(readings.poses.size(), 50);
  const Scan& scan = readings.scans.back();
  ASSERT_EQ(scan.ranges_m_size(), 64 * 512);
  EXPECT_NEAR(Median(Row(scan, 0)), 3 / std::sin(Radians(22.5)), 0.01);
  EXPECT_EQ(Median(Row(scan, 40)), 0);
  std::ptrdiff_t lost = 0;
  for (int row = 0; row < 20; ++row) lost += std::ranges::count(Row(scan, row), 0.0F);
  EXPECT_NEAR(lost, 102, 35);
}

TEST(Simulator, TheErimScannerWrapsItsRanges) {
  const Readings readings = Simulate("", {}, Navlab2())->Read(1);
  ASSERT_EQ(readings.scans.size(), 2);
  const Scan& scan = readings.scans.back();
  EXPECT_EQ(scan.row_offsets_s_size(), 64);
  EXPECT_LT(std::ranges::max(scan.ranges_m()), 20);
  // Row 50 looks 6.19 degrees down, at ground that is 26.9 m away.
  EXPECT_NEAR(Row(scan, 50)[128], 6.9, 0.1);
}

TEST(Simulator, EachColumnIsCastFromThePoseAtItsOwnTime) {
  const auto simulator =
      Simulate("obstacles: [{shape: box, x: -5, y: 0, length: 1, width: 40, height: 9}]");
  Hold(*simulator, 6, 8, 0);
  const Scan scan = simulator->Read(6).scans.back();
  // The first and last columns both look astern, 0.1 s and so 0.8 m apart.
  EXPECT_NEAR(Row(scan, 32).back() - Row(scan, 32).front(), 0.8, 0.1);
}

TEST(Simulator, WaterGivesNoEchoAndFaultsKeepTheirTimes) {
  const auto simulator =
      Simulate("water: [{x: 12, y: 0, radius: 5}]", {"nan@0.15+0.1", "lidar-frozen@0.35"});
  const std::vector<Scan> scans = simulator->Read(0.4).scans;
  const auto bad_numbers = [&](int k) {
    return std::ranges::count_if(scans[k].ranges_m(),
                                 [](float range) { return !std::isfinite(range); });
  };
  EXPECT_EQ(Row(scans[0], 3)[256], 0);
  EXPECT_EQ(bad_numbers(0) + bad_numbers(2), 0);
  EXPECT_NEAR(bad_numbers(1), 3277, 200);
  EXPECT_TRUE(std::ranges::equal(scans[2].ranges_m(), scans[3].ranges_m()));
}

TEST(Simulator, PoseErrorsWanderAndDriftGrowsWithDistance) {
  double squares = 0;
  const std::vector<Pose> still = Simulate("", {"lidar-off"})->Read(2000).poses;
  for (const Pose& pose : still) squares += pose.x_m() * pose.x_m();
  EXPECT_NEAR(std::sqrt(squares / static_cast<double>(still.size())), 0.05, 0.01);

  const auto simulator = Simulate("", {"lidar-off", "drift"});
  Hold(*simulator, 100, 8, 0);
  const Readings readings = simulator->Read(100);
  const double driven = readings.truths.back().pose().x_m();
  EXPECT_NEAR(std::hypot(readings.poses.back().x_m() - driven, readings.poses.back().y_m()),
              driven / 100, 0.25);
}

TEST(HeightField, HeightsStandAtPixelCentresAndGoOnBeyondTheEdge) {
  const Scratch scratch;
  const HeightField ground =
      HeightField::Load(scratch.Write("ground.asc",
                                      "ncols 3\nnrows 2\nxllcorner 500\nyllcorner 900\ncellsize "
                                      "2\nNODATA_value -9\n5 7 7\n1 3 -9\n"));
  EXPECT_DOUBLE_EQ(ground.HeightAt({1, 1}), 1);
  EXPECT_DOUBLE_EQ(ground.HeightAt({2, 2}), 4);
  EXPECT_DOUBLE_EQ(ground.HeightAt({-50, 50}), 5);
  EXPECT_DOUBLE_EQ(ground.HeightAt({5, 1}), 3);
}

TEST(Body, BrakesWhenItsCommandsCease) {
  const auto simulator = Simulate("", {"lidar-off"});
  simulator->Actuate(0, {5, 0});
  EXPECT_NEAR(simulator->Read(0.3).poses.back().speed_m_s(), 0.2 * 1.5, 1e-6);
  EXPECT_EQ(simulator->Read(0.4).poses.back().speed_m_s(), 0);
}

}  // namespace
}  // namespace screeway
