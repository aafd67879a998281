#include "common/io/bytes.h"
#include "tests/support/test_support.h"
#include "tests/vehicle_io/lidar/lidar_fixture.h"
#include "tests/vehicle_io/lidar/packet_fixture.h"
#include "vehicle_io/lidar/livox_decoder.h"
#include "vehicle_io/lidar/livox_starter.h"

namespace screeway {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::uint32_t PlainCrc32(std::string_view bytes) {
  std::uint32_t crc = ~0U;
  for (const unsigned char byte : bytes) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1) * 0xEDB88320;
  }
  return ~crc;
}

// A Mid-360 packet by the maker's table, with none of the product's code.
// Packet n begins at 5 + n / 100 s, and spans 6 ms.
std::string Mid360Packet(std::uint8_t type, std::uint16_t number, std::uint16_t count,
                         const std::string& sample) {
  std::string body;
  Append<std::uint64_t>(body, 5'000'000'000 + 10'000'000ULL * number);
  for (int k = 0; k < count; ++k) body += sample;
  std::string packet(1, '\0');
  Append(packet, std::array{static_cast<std::uint16_t>(28 + body.size()), std::uint16_t{60'000},
                            count, number});
  Append(packet, std::array<std::uint8_t, 15>{0, type});
  Append(packet, PlainCrc32(body));
  return packet + body;
}

template <class... Numbers>
std::string SampleOf(Numbers... numbers) {
  std::string sample;
  (Append(sample, numbers), ...);
  return sample;
}

std::vector<std::string> Mid360Packets(int count, bool centimetres = false) {
  const std::string sample = centimetres ? SampleOf(std::array<std::int16_t, 4>{300, -200, 50, 77})
                                         : SampleOf(3000, -2000, 500, std::uint16_t{77});
  std::vector<std::string> packets(count);
  for (int k = 0; k < count; ++k) packets[k] = Mid360Packet(centimetres ? 2 : 1, k, 96, sample);
  return packets;
}

TEST(Livox, ReadsBothCartesianFormatsWithATimeForEachPoint) {
  for (const bool centimetres : {false, true}) {
    LivoxDecoder decoder(1 / 0.095);
    const auto sweeps = DecodeAll(decoder, Mid360Packets(13, centimetres));
    ASSERT_THAT(PointCounts(sweeps), ElementsAre(960, 288));
    const Scan scan = sweeps[0].ToScan(1);
    EXPECT_FLOAT_EQ(scan.points_m(0), 3);
    EXPECT_FLOAT_EQ(scan.points_m(1), -2);
    EXPECT_FLOAT_EQ(scan.points_m(2), 0.5);
    EXPECT_EQ(scan.intensities()[0], 77);
    EXPECT_NEAR(scan.point_offsets_s(0), -0.096, 1e-6);
    EXPECT_NEAR(scan.point_offsets_s(95), -0.09, 1e-6);
    EXPECT_NEAR(scan.point_offsets_s(959), 0, 1e-6);
  }
}

TEST(Livox, CountsDamagedLostAndRepeatedPacketsAndLeavesOutRaysWithoutAnEcho) {
  std::vector<std::string> packets = Mid360Packets(6);
  packets[1].back() ^= 1;
  packets[3] = packets[2];
  packets[5] = Mid360Packet(1, 5, 96, std::string(14, '\0'));
  LivoxDecoder decoder(10);
  EXPECT_THAT(PointCounts(DecodeAll(decoder, packets)), ElementsAre(288));
  EXPECT_EQ(decoder.counts().damaged, 1);
  EXPECT_EQ(decoder.counts().late, 1);
  EXPECT_EQ(decoder.counts().lost, 2);
}

TEST(Livox, IsFoundInACaptureWithItsImu) {
  const std::string imu = Mid360Packet(0, 0, 1, SampleOf(0.F, 0.F, 0.5F, 0.F, 0.F, 1.F));
  std::vector<std::string> frames = OnEthernet(Mid360Packets(9), 56301);
  frames.insert(frames.begin(), OnEthernet({imu}, 56401).front());
  const Scratch scratch;
  LidarCapture capture(scratch.Write("a.pcap", Pcap(frames)), "");
  EXPECT_EQ(std::get<LidarSweep>(capture.Next().value()).PointCount(), 9 * 96);
  const ImuSample sample = capture.TakeImu().at(0);
  EXPECT_THAT(sample.turn_rates_rad_s, ElementsAre(0, 0, 0.5));
  EXPECT_THAT(sample.acceleration_g, ElementsAre(0, 0, 1));
  EXPECT_THAT(capture.Warnings(), ElementsAre());
}

struct CommandPort : Link {
  std::string Read(double /*now_s*/) override { return std::exchange(answer, {}); }
  bool Write(double /*now_s*/, std::string_view bytes) override {
    requests.emplace_back(bytes);
    return true;
  }
  std::string Trouble() const override { return ""; }
  int Openings() const override { return 1; }
  std::string Address() const override { return "the port"; }

  std::string answer;
  std::vector<std::string> requests;
};

TEST(Livox, IsToldToStartUntilItAnswersAndAgainWhenItFallsSilent) {
  auto link = std::make_unique<CommandPort>();
  CommandPort& port = *link;
  LivoxStarter starter(std::move(link), "192.0.2.5", 56301, 56401);
  for (const double now_s : {0.0, 0.5, 1.1}) starter.Tend(now_s, false);
  ASSERT_EQ(port.requests.size(), 2);
  EXPECT_THAT(starter.trouble(), HasSubstr("no lidar answers"));
  EXPECT_THAT(port.requests[0],
              HasSubstr(std::string("\x06\0\x08\0\xC0\0\x02\x05\xED\xDB\xEC\xDB", 12)));
  EXPECT_EQ(Load<std::uint32_t>(port.requests[0], 20), PlainCrc32(port.requests[0].substr(24)));

  port.answer = LivoxCommand{2, true}.Bytes();
  for (const double now_s : {1.2, 5.0}) starter.Tend(now_s, true);
  EXPECT_EQ(starter.trouble(), "");
  EXPECT_EQ(port.requests.size(), 2);
  starter.Tend(6, false);
  port.answer = LivoxCommand{3, true, {}, 0x20, LivoxCommand::kWorkMode}.Bytes();
  starter.Tend(6.1, false);
  EXPECT_THAT(starter.trouble(), HasSubstr("refuses its setting 0x001a"));
}

}  // namespace
}  // namespace screeway
