#include <arpa/inet.h>
#include <unistd.h>

#include "tests/support/test_support.h"
#include "tests/vehicle_io/lidar/lidar_fixture.h"
#include "tests/vehicle_io/lidar/packet_fixture.h"
#include "vehicle_io/lidar/lidar_receiver.h"
#include "vehicle_io/lidar/lidar_survey.h"
#include "vehicle_io/lidar/ouster_decoder.h"
#include "vehicle_io/lidar/ouster_encoder.h"

namespace screeway {
namespace {

using ::testing::HasSubstr;

// Sends to the receiver from 127.0.0.`host`.
void Send(const LidarReceiver& receiver, std::string_view packet, int host = 1) {
  const int sender = socket(AF_INET, SOCK_DGRAM, 0);
  sockaddr_in address{AF_INET, 0, {htonl(0x7F000000 + host)}, {}};
  EXPECT_EQ(bind(sender, reinterpret_cast<sockaddr*>(&address), sizeof address), 0);
  address = {AF_INET, htons(receiver.port()), {htonl(INADDR_LOOPBACK)}, {}};
  EXPECT_EQ(sendto(sender, packet.data(), packet.size(), 0, reinterpret_cast<sockaddr*>(&address),
                   sizeof address),
            packet.size());
  close(sender);
}

void Sleep(double seconds) { std::this_thread::sleep_for(std::chrono::duration<double>(seconds)); }

// Waits for `done`, with a deadline that only a hang would reach.
void Await(const std::function<bool()>& done) {
  const double deadline_s = SteadyTime() + 20;
  while (!done() && SteadyTime() < deadline_s) Sleep(1e-4);
}

// Sends a packet once the receiver has nearly caught up, so that a small buffer cannot overflow.
void SendInStep(const LidarReceiver& receiver, std::string_view packet, std::int64_t sent) {
  Await([&] { return receiver.Status().packets.decoded > sent - 8; });
  Send(receiver, packet);
}

std::vector<LidarSweep> AwaitSweeps(LidarReceiver& receiver, std::size_t count) {
  std::vector<LidarSweep> sweeps;
  Await([&] {
    std::ranges::move(receiver.Take(), std::back_inserter(sweeps));
    return sweeps.size() >= count;
  });
  return sweeps;
}

void ExpectLiveAsFromFile(const std::filesystem::path& file) {
  const Decoded decoded = DecodeFile(file);
  FoundLidar found = FindLidar(file, "", {});
  LidarReceiver receiver("127.0.0.1", 0, std::move(found.decoder));
  CaptureReader reader(file);
  for (std::int64_t sent = 0; const auto datagram = reader.Next();) {
    SendInStep(receiver, datagram->payload, sent);
    if (datagram->port == found.port) ++sent;
  }
  const auto live = AwaitSweeps(receiver, decoded.sweeps.size());
  ASSERT_EQ(PointCounts(live), PointCounts(decoded.sweeps));
  for (std::size_t index = 0; index < live.size(); ++index) {
    EXPECT_TRUE(live[index].ToScan(1).SerializeAsString() ==
                decoded.sweeps[index].ToScan(1).SerializeAsString());
  }
  EXPECT_EQ(receiver.Status().packets.damaged, 0);
}

TEST(LidarReceiver, GivesTheSweepsOfACaptureToTheLastPartialOne) {
  const Scratch scratch;
  ExpectLiveAsFromFile(scratch.Write("a.pcap", Pcap(OnEthernet(FakeVelodyne().Packets(150), 1))));
}

TEST(LidarReceiver, GivesTheSweepsOfRealCaptures) {
  SKIP_WITHOUT("lidar");
  ExpectLiveAsFromFile(OutsideFile("lidar/veloview/vlp-16-test-90deg-1-50-frames.pcap"));
  ExpectLiveAsFromFile(OutsideFile("lidar/ouster/crc_test.pcap"));
}

TEST(LidarReceiver, LosesNoPacketOf128BeamsBy1024ColumnsAt10Hz) {
  constexpr int kTurns = 20;
  OusterDesign design{{}, {}, 1024, 10};
  for (int beam = 0; beam < 128; ++beam) design.elevations_deg.push_back(22.5 - beam / 3.0);
  OusterEncoder encoder(design);
  LidarReceiver receiver(
      "127.0.0.1", 0,
      std::make_unique<OusterDecoder>(ParseOusterMetadata(encoder.metadata_json(), "")));
  if (receiver.Status().socket_buffer_bytes < 4 << 20) {
    GTEST_SKIP() << "net.core.rmem_max is too small to ride out a busy machine's pauses";
  }
  Scan scan = encoder.LayoutToCast();
  scan.mutable_ranges_m()->Resize(128 * 1024, 12);
  const double start_s = SteadyTime();
  for (int turn = 1; turn <= kTurns; ++turn) {
    scan.set_time_s(start_s + 0.1 * turn);
    for (const TimedPacket& packet : encoder.Encode(scan)) {
      Sleep(packet.time_s - SteadyTime());
      Send(receiver, packet.bytes);
    }
  }
  const auto sweeps = AwaitSweeps(receiver, kTurns);
  ASSERT_EQ(PointCounts(sweeps), std::vector(kTurns, 128 * 1024));
  EXPECT_EQ(receiver.Status().packets.decoded, 64 * kTurns);
  EXPECT_EQ(receiver.Status().packets.lost, 0);
  EXPECT_GT(sweeps.back().arrival_start_s, start_s);
  EXPECT_LT(sweeps.back().arrival_end_s, SteadyTime());
}

TEST(LidarReceiver, ReportsWhatItHearsAndKeepsToOneSender) {
  const FakeOuster fake;
  LidarReceiver receiver("127.0.0.1", 0,
                         std::make_unique<OusterDecoder>(ParseOusterMetadata(fake.Json(), "")));
  EXPECT_TRUE(std::isinf(receiver.Status().last_packet_age_s));
  const double start_s = SteadyTime();
  Send(receiver, "noise", 3);
  Send(receiver, fake.Packet(1, 0));
  Send(receiver, fake.Packet(1, 1), 2);
  Send(receiver, fake.Packet(1, 2));
  EXPECT_EQ(AwaitSweeps(receiver, 1).at(0).PointCount(), 512);
  const LidarStatus status = receiver.Status();
  EXPECT_EQ(AddressText(status.source), "127.0.0.1");
  EXPECT_EQ(status.foreign_packets, 1);
  EXPECT_EQ(status.packets.damaged, 1);
  EXPECT_EQ(status.packets.lost, 1);
  EXPECT_EQ(status.packet_rate_hz, 0);
  EXPECT_LT(status.last_packet_age_s, SteadyTime() - start_s);

  // After the silence, another sender may take over.
  for (const std::string& packet : fake.Frames(1, 1)) Send(receiver, packet, 2);
  EXPECT_EQ(AwaitSweeps(receiver, 1).at(0).PointCount(), 1024);
}

TEST(LidarReceiver, DropsTheOldestSweepsWhenNobodyTakesThem) {
  const FakeOuster fake;
  LidarReceiver receiver("127.0.0.1", 0,
                         std::make_unique<OusterDecoder>(ParseOusterMetadata(fake.Json(), "")));
  std::int64_t sent = 0;
  for (const std::string& packet : fake.Frames(0, 70)) SendInStep(receiver, packet, sent++);
  Await([&] { return receiver.Status().packets.decoded == sent; });
  EXPECT_EQ(receiver.Status().dropped_sweeps, 6);
  EXPECT_EQ(receiver.Take().at(0).frame_id, 6);
}

TEST(LidarReceiver, SaysWhyItCannotListen) {
  const UdpInbox taken("127.0.0.1", 0);
  EXPECT_THAT(Refusal([&] { UdpInbox("127.0.0.1", taken.port()); }), HasSubstr("already in use"));
  EXPECT_THAT(Refusal([] { UdpInbox("127.0.0", 0); }), HasSubstr("not an IPv4 address"));
  EXPECT_THAT(Refusal([] { UdpInbox("127.0.0.1", 70000); }), HasSubstr("and a port"));
}

}  // namespace
}  // namespace screeway
