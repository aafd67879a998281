#include "common/geometry.h"
#include "common/io/files.h"
#include "tests/support/test_support.h"
#include "vehicle_io/positioning/compass.h"
#include "vehicle_io/positioning/nmea.h"

namespace screeway {
namespace {

std::vector<NmeaReport> InUbxLog(const std::string& name, NmeaType type) {
  auto reports = NmeaDecoder().Feed(ReadFile(OutsideFile("ubx/" + name), 1 << 24));
  std::erase_if(reports, [&](const NmeaReport& report) { return report.type != type; });
  return reports;
}

TEST(Ubx, ReadsAnF9PsPosition) {
  SKIP_WITHOUT("ubx");
  const auto reports = InUbxLog("ublox-zed-f9p-rtk.log", NmeaType::kNavPvt);
  ASSERT_EQ(reports.size(), 10);
  // gpsd's first report is of the second message.
  const Fix& fix = reports[1].fix;
  EXPECT_EQ(fix.quality, FixQuality::kRtkFloat);
  EXPECT_DOUBLE_EQ(fix.position->lat_deg, 47.1290927);
  EXPECT_DOUBLE_EQ(fix.position->lon_deg, 15.2120432);
  EXPECT_NEAR(*fix.altitude_m + *reports[1].geoid_separation_m, 869.218, 1e-9);
}

TEST(Ubx, TakesNoHeadingFromARealVectorThatIsNotValid) {
  SKIP_WITHOUT("ubx");
  for (const auto& [name, count] :
       {std::pair("ublox-neo-m8p.log", 59), {"pygpsdata-NAV-ZED-X20P.log", 2}}) {
    EXPECT_EQ(InUbxLog(name, NmeaType::kNavPvt).size(), count);
    const auto vectors = InUbxLog(name, NmeaType::kNavRelPosNed);
    EXPECT_EQ(vectors.size(), count);
    for (const NmeaReport& report : vectors) EXPECT_FALSE(report.fix.heading_rad);
  }
  EXPECT_TRUE(InUbxLog("rtcm3.2.log", NmeaType::kNavPvt).empty());
}

TEST(Ubx, ReadsARealAttitude) {
  SKIP_WITHOUT("ubx");
  const auto reports = InUbxLog("pygpsdata-SF-calibration.log", NmeaType::kNavAtt);
  ASSERT_EQ(reports.size(), 527);
  const Fix& fix = reports[0].fix;
  EXPECT_NEAR(Degrees(fix.roll_rad.value_or(9)), 0.04165, 1e-9);
  EXPECT_NEAR(Degrees(fix.pitch_rad.value_or(9)), 0.23743, 1e-9);
  EXPECT_NEAR(ToCompass(fix.heading_rad.value_or(9)), 168.82255, 1e-9);
}

TEST(Ubx, SharesAStreamAndItsEpochsWithNmeaAndOutlivesDamage) {
  Fix fix;
  fix.device_time_s = 1'709'201'730.25;
  fix.quality = FixQuality::kRtkFixed;
  fix.position = Geodetic{-33.5, -70.75};
  fix.altitude_m = fix.speed_m_s = fix.course_rad = fix.heading_rad = 0.5;
  const std::string position = WriteUbx(NmeaType::kNavPvt, fix);
  std::string damaged = position;
  damaged[30] ^= 1;
  NmeaDecoder decoder;
  const auto reports =
      decoder.Feed(damaged + position.substr(0, 40) + position + WriteNmea(NmeaType::kGga, fix) +
                   WriteUbx(NmeaType::kNavRelPosNed, fix));
  ASSERT_EQ(reports.size(), 3);
  EXPECT_GE(decoder.counts().damaged, 1);
  const auto epochs = MergeEpochs(reports);
  ASSERT_EQ(epochs.size(), 1);
  EXPECT_EQ(UtcText(epochs[0]), "2024-02-29T10:15:30.250Z");
  EXPECT_NEAR(epochs[0].fix.heading_rad.value_or(9), 0.5, 1e-6);
}

}  // namespace
}  // namespace screeway
