#include "common/vehicle/sensor_model.h"

#include <fmt/core.h>

#include "common/config.h"
#include "common/io/files.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

SensorModel SensorWith(const std::string& keys) {
  return SensorModel(Hmmwv({"rangefinder={" + keys + "}"}));
}

TEST(SensorModel, TheBlindZoneFollowsTheMount) {
  const auto ring = [](double degrees) { return 3 / std::tan(Radians(degrees)); };
  EXPECT_NEAR(SensorWith("roll_deg: 0").blind_radius_m(), ring(22.5), 1e-6);
  EXPECT_NEAR(SensorWith("roll_deg: 180").blind_radius_m(), ring(22.5), 1e-6);
  EXPECT_NEAR(SensorWith("pitch_deg: 10").blind_radius_m(), ring(32.5), 1e-6);
  EXPECT_NEAR(SensorWith("pitch_deg: 10, yaw_deg: 180").blind_radius_m(), ring(12.5), 1e-6);
  EXPECT_EQ(SensorWith("pitch_deg: -30").TopSpeed(), 0);
}

TEST(SensorModel, FewerBeamsAndMoreSpeedFindOnlyLargerHazards) {
  const SensorModel dense = SensorWith("rows: 64");
  const SensorModel sparse = SensorWith("rows: 16, vertical_fov_deg: 30");
  EXPECT_LT(dense.SmallestRock(7), sparse.SmallestRock(7));
  EXPECT_LT(dense.NarrowestTrench(7), sparse.NarrowestTrench(7));
  EXPECT_LT(sparse.SmallestRock(4), sparse.SmallestRock(7));
  EXPECT_GE(dense.TopSpeed(), 7.5);
  EXPECT_LT(sparse.TopSpeed(), 7.5);
}

TEST(SensorModel, AtItsTopSpeedItFindsTheHazardsThatTheSpeedIsChosenFor) {
  for (const char* keys : {"rows: 16", "rows: 8", "max_range_m: 12", "columns: 64"}) {
    const SensorModel sensor = SensorWith(keys);
    EXPECT_LE(sensor.SmallestRock(sensor.TopSpeed()), sensor.design_rock_m() + 1e-3) << keys;
    EXPECT_LE(sensor.NarrowestTrench(sensor.TopSpeed()), sensor.design_trench_m() + 1e-3) << keys;
  }
}

TEST(SensorModel, TheManualGivesWhatEachShippedConfigurationFinds) {
  const std::string manual = ReadFile(SourceFile("docs/perception.md"), 1 << 20);
  for (const auto& [name, config] : std::vector<std::pair<std::string, Config>>{
           {"`hmmwv`", Hmmwv()},
           {"`hmmwv`, 32 beams", Hmmwv({"rangefinder.rows=32"})},
           {"`hmmwv`, 16 beams over 30°", Hmmwv({"rangefinder={rows: 16, vertical_fov_deg: 30}"})},
           {"`rover`", LoadConfig({"rover", {}})}}) {
    const SensorModel sensor(config);
    const double speed = std::min(config.controller().cruise_speed_m_s(), sensor.TopSpeed());
    const std::string row = fmt::format("| {} | {:.1f} m | {:.1f} m/s | {:.2f} m | {:.2f} m |",
                                        name, sensor.blind_radius_m(), speed,
                                        sensor.SmallestRock(speed), sensor.NarrowestTrench(speed));
    EXPECT_NE(manual.find(row), std::string::npos) << row;
  }
}

}  // namespace
}  // namespace screeway
