#include "common/geometry.h"
#include "common/io/bytes.h"
#include "tests/support/test_support.h"
#include "tests/vehicle_io/lidar/lidar_fixture.h"
#include "tests/vehicle_io/lidar/packet_fixture.h"
#include "vehicle_io/lidar/ouster_decoder.h"

namespace screeway {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

OusterDecoder DecoderOf(const FakeOuster& fake, bool nested = false) {
  return OusterDecoder(ParseOusterMetadata(fake.Json(nested), "a.json"));
}

TEST(Ouster, ReadsEveryProfileWithEitherLayoutOfTheMetadata) {
  for (const char* profile :
       {"LEGACY", "RNG19_RFL8_SIG16_NIR16", "RNG19_RFL8_SIG16_NIR16_DUAL", "RNG15_RFL8_NIR8",
        "RNG15_RFL8_NIR8_DUAL", "FUSA_RNG15_RFL8_NIR8_DUAL", "RNG15_RFL8_WIN8",
        "RNG15_RFL8_NIR8_ZONE16", "RNG19_RFL8_SIG16_NIR16_ZONE16", "RNG19_RFL8_SIG16_ZONE16_DUAL",
        "RNG19_RFL8_SIG16_NIR16_RGB16", "RNG19_RFL8_SIG16_NIR16_RGB16_DUAL"}) {
    for (const bool nested : {false, true}) {
      SCOPED_TRACE(profile);
      const FakeOuster fake{profile};
      OusterDecoder decoder = DecoderOf(fake, nested);
      for (const std::string& packet : fake.Frames(7, 1)) decoder.Add(packet, 3);
      const LidarSweep sweep = decoder.Take().value();  // With no flush.
      EXPECT_TRUE(LooksLikeOuster(fake.Packet(7, 1)));
      EXPECT_EQ(sweep.frame_id, 7);
      EXPECT_DOUBLE_EQ(sweep.sensor_start_s, 0.7);
      EXPECT_EQ(sweep.PointCount(), 1024);
      EXPECT_EQ(sweep.EchoesOf(20, 0)[3].range_mm, 8 * 1323);
      EXPECT_EQ(sweep.EchoesOf(20, 0)[3].intensity, 40);
      EXPECT_EQ(sweep.SecondPointCount(), fake.profile.ends_with("DUAL") ? 1024 : 0);
      if (sweep.returns == 1) continue;
      EXPECT_EQ(sweep.EchoesOf(20, 1)[3].range_mm, 8 * 1423);
      EXPECT_EQ(sweep.EchoesOf(20, 1)[3].intensity, 20);
    }
  }
}

TEST(Ouster, ReadsOneToSixtyFourColumnsAPacket) {
  for (const int columns : {1, 2, 8, 32, 64}) {
    const FakeOuster fake{.columns_per_packet = columns};
    OusterDecoder decoder = DecoderOf(fake);
    EXPECT_TRUE(LooksLikeOuster(fake.Packet(7, 0))) << columns;
    EXPECT_THAT(PointCounts(DecodeAll(decoder, fake.Frames(7, 2))), ElementsAre(1024, 1024));
  }
}

TEST(Ouster, ReadsItsImu) {
  std::string packet;
  Append(packet, std::array<std::uint64_t, 3>{1, 2, 3'000'000'000});
  Append(packet, std::array<float, 6>{0, 0.1F, 1, 0, 0, 90});
  OusterDecoder decoder = DecoderOf({});
  decoder.Add(packet, 5);
  const ImuSample sample = decoder.TakeImu().at(0);
  EXPECT_DOUBLE_EQ(sample.sensor_time_s, 3);
  EXPECT_THAT(sample.acceleration_g, ElementsAre(0, 0.1F, 1));
  EXPECT_FLOAT_EQ(sample.turn_rates_rad_s[2], kPi / 2);
}

TEST(Ouster, PlacesAPointByTheMakersFormula) {
  LidarSweep sweep;
  sweep.layout = std::make_shared<LidarLayout>(
      ParseOusterMetadata(
          R"({"beam_altitude_angles": [20.47, 0], "beam_azimuth_angles": [4.2, 0],
          "lidar_origin_to_beam_origin_mm": 16.721, "lidar_mode": "1024x10"})",
          "a.json")
          .optics);
  sweep.firings = {{0, 128.0 / 1024, 10}};
  sweep.echoes = {{10000, 0}, {}};
  const LidarPoint point = sweep.Points().at(0);
  EXPECT_NEAR(point.x_m, -6.12319, 2e-5);
  EXPECT_NEAR(point.y_m, 7.09191, 2e-5);
  EXPECT_NEAR(point.z_m, 3.49132 + 0.03618, 2e-5);
}

TEST(Ouster, ShiftsRowsAndTakesTheSeamFromTheTurnBefore) {
  const FakeOuster fake;
  OusterDecoder decoder = DecoderOf(fake);
  const auto sweeps = DecodeAll(decoder, fake.Frames(1, 2));
  const Scan scan = sweeps.at(1).ToScan(4);
  ExpectSoundScan(scan);
  EXPECT_EQ(scan.time_s(), 4);
  EXPECT_FLOAT_EQ(scan.elevations_rad(15), Radians(8));
  // Column 0 looks backwards, and column 16 to the left. Beam 0 is row 15.
  EXPECT_FLOAT_EQ(RangeNear(scan, 90, 15), 0.008 * (1000 + 16 * 16));
  EXPECT_FLOAT_EQ(RangeNear(scan, 90, 14), 0.008 * (1000 + 16 * 14 + 1));
  EXPECT_FLOAT_EQ(RangeNear(scan, 180, 14), 0.008 * (1000 + 16 * 62 + 1));
  EXPECT_NEAR(scan.column_offsets_s(ColumnNear(scan, 90)), -0.075, 1e-6);
  EXPECT_EQ(RangeNear(sweeps[0].ToScan(4), 180, 14), -1);
}

TEST(Ouster, MeasuresNothingOutsideAColumnWindow) {
  for (const auto& [first, last] : {std::pair(20, 43), std::pair(52, 11)}) {
    const FakeOuster fake{.profile = "LEGACY", .window_first = first, .window_last = last};
    OusterDecoder decoder = DecoderOf(fake);
    for (const std::string& packet : fake.Frames(1, 2)) decoder.Add(packet, 0);
    EXPECT_TRUE(decoder.Take());
    const Scan scan = decoder.Take().value().ToScan(0);
    ExpectSoundScan(scan);
    EXPECT_EQ(std::ranges::count(scan.ranges_m(), -1), 40 * 16);
    EXPECT_EQ(std::ranges::count(scan.ranges_m(), 0), 0);
    EXPECT_EQ(decoder.counts().lost, 0);
  }
}

TEST(Ouster, CopesWithLostRepeatedAndLatePacketsWhereTheFrameIdWraps) {
  const FakeOuster fake;
  const auto all = fake.Frames(65534, 5);
  std::vector<std::string> packets = {std::string(48, 'i')};
  for (const int index : {1, 2, 3, 4, 6, 6, 5, 7, 7, 8, 10, 11, 12, 9, 13, 2, 18})
    packets.push_back(all[index]);
  OusterDecoder decoder = DecoderOf(fake);
  const auto sweeps = DecodeAll(decoder, packets);
  EXPECT_THAT(FrameIds(sweeps), ElementsAre(65534, 65535, 0, 1, 2));
  EXPECT_THAT(PointCounts(sweeps), ElementsAre(768, 1024, 768, 512, 256));
  EXPECT_EQ(decoder.counts().lost, 5);
  EXPECT_EQ(decoder.counts().late, 4);
  EXPECT_EQ(decoder.counts().damaged, 0);
}

TEST(Ouster, FollowsASensorThatStartsAnew) {
  const FakeOuster fake;
  OusterDecoder decoder = DecoderOf(fake);
  EXPECT_THAT(FrameIds(DecodeAll(decoder, {fake.Packet(900, 0), fake.Packet(0, 2)})),
              ElementsAre(900, 0));
  EXPECT_EQ(decoder.counts().lost, 0);
}

TEST(Ouster, RefusesPacketsOfAnotherMode) {
  const FakeOuster fake{.window_last = 31};
  for (const int columns : {32, 128}) {
    OusterMetadata metadata = ParseOusterMetadata(fake.Json(), "a.json");
    metadata.optics.columns = columns;
    OusterDecoder decoder(metadata);
    EXPECT_TRUE(DecodeAll(decoder, fake.Frames(1, 1)).empty());
    EXPECT_THAT(decoder.remark(), HasSubstr("the metadata's mode"));
  }
}

TEST(Ouster, ChecksTheCrcWhereThereIsOne) {
  EXPECT_EQ(OusterCrc("123456789--CRC---"), 0x995DC9BBDF1939FA);
  const FakeOuster fake;
  std::vector<std::string> packets = fake.Frames(1, 1);
  for (int index = 0; index < 3; ++index) {
    Store(packets[index], packets[index].size() - 8, OusterCrc(packets[index]));
  }
  packets[0][100] ^= 1;
  OusterDecoder decoder = DecoderOf(fake);
  EXPECT_THAT(PointCounts(DecodeAll(decoder, packets)), ElementsAre(512));
  EXPECT_EQ(decoder.counts().damaged, 2);
}

TEST(Ouster, SaysWhatIsWrongWithMetadata) {
  const auto refusal = [](const std::string& from, const std::string& to) {
    std::string json = FakeOuster().Json();
    json.replace(json.find(from), from.size(), to);
    return Refusal([&] { ParseOusterMetadata(json, "a.json"); });
  };
  EXPECT_EQ(refusal("{", "\xEF\xBB\xBF{"), "");
  std::string utf16 = "\xFF\xFE";
  for (const char letter : FakeOuster().Json()) utf16 += {letter, '\0'};
  EXPECT_EQ(Refusal([&] { ParseOusterMetadata(utf16, "a.json"); }), "");
  EXPECT_THAT(refusal("11.25", "11.25;"), HasSubstr("a.json: not JSON: parse error at line"));
  EXPECT_THAT(refusal("beam_altitude", "other"), HasSubstr("not Ouster metadata"));
  EXPECT_THAT(refusal("11.25,", ""), HasSubstr("beam_azimuth_angles has 15 numbers, not 16"));
  EXPECT_THAT(refusal("11.25", "\"x\""), HasSubstr("beam_azimuth_angles needs numbers"));
  EXPECT_THAT(refusal("64x10", "9999999x10"), HasSubstr("columns_per_frame"));
  EXPECT_THAT(refusal("63", "64"), HasSubstr("column_window"));
  EXPECT_THAT(refusal("RNG19", "RNG99"), HasSubstr("RNG99_RFL8_SIG16_NIR16 is not supported"));
}

}  // namespace
}  // namespace screeway
