#include "common/geometry.h"
#include "tests/support/test_support.h"
#include "tests/vehicle_io/lidar/lidar_fixture.h"
#include "vehicle_io/lidar/ouster_decoder.h"
#include "vehicle_io/lidar/ouster_encoder.h"
#include "vehicle_io/lidar/velodyne_decoder.h"
#include "vehicle_io/lidar/velodyne_encoder.h"

namespace screeway {
namespace {

using ::testing::HasSubstr;

constexpr double kStartS = 3599.8;

// The scene's range changes by 10 m a second, so a pixel that is a turn out of date shows.
double Scene(double azimuth, double elevation, double time_s) {
  return elevation > Radians(9)
             ? 0
             : 20 + 2 * std::sin(azimuth + 1) + 10 * elevation + 10 * (time_s - kStartS);
}

Scan Cast(Scan scan, double time_s) {
  scan.set_time_s(time_s);
  scan.clear_ranges_m();
  for (int column = 0; column < scan.azimuths_rad_size(); ++column) {
    for (const float elevation : scan.elevations_rad()) {
      scan.add_ranges_m(static_cast<float>(
          Scene(scan.azimuths_rad(column), elevation, time_s + scan.column_offsets_s(column))));
    }
  }
  return scan;
}

void ExpectRoundTrip(LidarEncoder& encoder, LidarDecoder& decoder, double tolerance_m) {
  const Scan layout = encoder.LayoutToCast();
  ExpectSoundScan(Cast(layout, kStartS));
  for (int turn = 1; turn <= 5; ++turn) {
    const double time_s = kStartS + turn / encoder.rate_hz();
    for (const TimedPacket& packet : encoder.Encode(Cast(layout, time_s))) {
      ASSERT_LE(packet.time_s, time_s);
      decoder.Add(packet.bytes, packet.time_s);
    }
    const LidarSweep sweep = decoder.Take().value();
    EXPECT_FALSE(decoder.Take());
    EXPECT_NEAR(sweep.sensor_end_s, time_s, 0.006);
    EXPECT_NEAR(sweep.arrival_end_s, sweep.sensor_end_s, 0.0014);
    if (turn == 1) continue;  // The first turn has none before it.
    const Scan decoded = sweep.ToScan(sweep.sensor_end_s);
    ASSERT_TRUE(std::ranges::equal(decoded.azimuths_rad(), layout.azimuths_rad()));
    ASSERT_TRUE(std::ranges::equal(decoded.elevations_rad(), layout.elevations_rad()));
    const Scan expected = Cast(decoded, decoded.time_s());
    for (int pixel = 0; pixel < decoded.ranges_m_size(); ++pixel) {
      ASSERT_NEAR(decoded.ranges_m(pixel), expected.ranges_m(pixel), tolerance_m)
          << turn << " " << pixel;
    }
  }
  EXPECT_EQ(decoder.counts().damaged + decoder.counts().lost + decoder.counts().late, 0);
  EXPECT_EQ(decoder.remark(), "");
}

TEST(LidarEncoder, EveryVelodyneComesBackWithinAColumn) {
  for (const VelodyneModel& model : VelodyneModels()) {
    for (const double rate_hz : {5, 10, 20}) {
      SCOPED_TRACE(fmt::format("{} at {} Hz", model.name, rate_hz));
      VelodyneEncoder encoder(model, rate_hz);
      VelodyneDecoder decoder;
      ExpectRoundTrip(encoder, decoder, 0.02);
    }
  }
}

TEST(LidarEncoder, AnOusterComesBackToTheMillimetre) {
  for (const std::vector<double>& offsets_deg : {std::vector<double>{}, {4.2, 1.4, -1.4, -4.2}}) {
    OusterEncoder encoder({{15, 5, -5, -15}, offsets_deg, 1024, 10});
    OusterDecoder decoder(ParseOusterMetadata(encoder.metadata_json(), "a.json"));
    ExpectRoundTrip(encoder, decoder, 1e-3);
  }
}

TEST(LidarEncoder, AVelodyneKeepsItsPaceAndStartsAnewAfterAPause) {
  VelodyneEncoder encoder(FindVelodyneModel("hdl-32e"), 10);
  const auto encode = [&](double time_s) {
    return encoder.Encode(Cast(encoder.LayoutToCast(), time_s));
  };
  const double last_s = encode(1).back().time_s;
  EXPECT_NEAR(encode(1.1).front().time_s - last_s, 552.96e-6, 1e-9);
  EXPECT_NEAR(encode(9).size(), 181, 2);
}

TEST(LidarEncoder, SendsNoEchoForRangesThatAPacketCannotHold) {
  VelodyneEncoder encoder(FindVelodyneModel("vlp-16"), 10);
  Scan scan = Cast(encoder.LayoutToCast(), 1);
  for (int pixel = 0; pixel < scan.ranges_m_size(); ++pixel) {
    scan.set_ranges_m(pixel, std::array{-1.0F, NAN, INFINITY, 132.0F}[pixel % 4]);
  }
  VelodyneDecoder decoder;
  for (const TimedPacket& packet : encoder.Encode(scan)) decoder.Add(packet.bytes, 0);
  EXPECT_EQ(decoder.Take().value().PointCount(), 0);
}

TEST(LidarEncoder, RefusesWhatNoSensorCouldBe) {
  EXPECT_THAT(Refusal([] { VelodyneEncoder(FindVelodyneModel("vlp-16"), 2); }),
              HasSubstr("5 to 20"));
  EXPECT_THAT(Refusal([] { OusterEncoder({{1, 0}, {}, 100, 10}); }), HasSubstr("multiple of 16"));
}

}  // namespace
}  // namespace screeway
