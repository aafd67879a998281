// Fuzz targets for the bytes that devices send.
#include <zlib.h>

#include "common/config.h"
#include "common/io/bytes.h"
#include "common/io/files.h"
#include "common/io/yaml_message.h"
#include "proto/config.pb.h"
#include "proto/sensors.pb.h"
#include "tests/fuzz/target.h"
#include "vehicle_io/actuation/actuator.h"
#include "vehicle_io/actuation/can/dbc.h"
#include "vehicle_io/actuation/can/slcan.h"
#include "vehicle_io/actuation/mavlink/codec.h"
#include "vehicle_io/lidar/lidar_capture.h"
#include "vehicle_io/lidar/livox_decoder.h"
#include "vehicle_io/lidar/livox_packet.h"
#include "vehicle_io/lidar/ouster_decoder.h"
#include "vehicle_io/lidar/ouster_encoder.h"
#include "vehicle_io/lidar/velodyne_decoder.h"
#include "vehicle_io/lidar/velodyne_encoder.h"
#include "vehicle_io/positioning/nmea.h"
#include "vehicle_io/positioning/ntrip_client.h"
#include "vehicle_io/positioning/pose_estimator.h"

namespace screeway {
namespace {

constexpr std::size_t kVelodyneBytes = 1206;

class PlayedLink : public Link {
 public:
  explicit PlayedLink(std::string_view bytes) : bytes_(bytes) {}
  std::string Read(double /*now_s*/) override {
    const std::string_view piece = bytes_.substr(0, 70);
    bytes_.remove_prefix(piece.size());
    return std::string(piece);
  }
  bool Write(double /*now_s*/, std::string_view /*bytes*/) override { return true; }
  std::string Trouble() const override { return ""; }
  int Openings() const override { return 1; }
  std::string Address() const override { return "played"; }

 private:
  std::string_view bytes_;
};

void DriveWith(const Config& config, std::string_view from_device) {
  ActuatorOptions options;
  options.link = std::make_unique<PlayedLink>(from_device);
  const auto actuator = OpenActuator(config.actuation(), config.vehicle(), std::move(options));
  for (std::size_t step = 0; step < from_device.size() / 70 + 5; ++step) {
    const double now_s = 0.02 * static_cast<double>(step);
    actuator->Poll(now_s);
    actuator->Engage(now_s);
    actuator->Drive(now_s, {1, 0.1});
  }
}

// The bytes are lines without their checksums, which no mutation would keep right.
void Nmea(std::string_view bytes) {
  NmeaDecoder decoder;
  PoseEstimator estimator({}, PoseUse::kReplay);
  std::vector<NmeaReport> reports = NmeaDecoder().Feed(bytes);
  for (double now_s = 0; !bytes.empty(); now_s += 0.05) {
    const std::size_t end = std::min(bytes.find('\n'), bytes.size() - 1);
    for (const NmeaReport& report : decoder.Feed(NmeaLine(bytes.substr(0, end)))) {
      estimator.Add(reports.emplace_back(report).fix, now_s);
      UtcText(report);
    }
    estimator.Estimate(now_s);
    bytes.remove_prefix(end + 1);
  }
  MergeEpochs(reports);
}

std::vector<std::string> PacketsOf(LidarEncoder& encoder) {
  Scan scan = encoder.LayoutToCast();
  scan.set_time_s(1);
  scan.mutable_ranges_m()->Resize(scan.elevations_rad_size() * scan.azimuths_rad_size(), 9);
  std::vector<std::string> packets;
  for (const TimedPacket& packet : encoder.Encode(scan)) packets.push_back(packet.bytes);
  return packets;
}

void Decode(LidarDecoder& decoder, std::string_view bytes, std::size_t packet_bytes) {
  for (std::size_t at = 0; at < bytes.size(); at += packet_bytes) {
    decoder.Add(bytes.substr(at, packet_bytes), 1e-6 * static_cast<double>(at));
  }
  decoder.Flush();
  while (const auto sweep = decoder.Take()) {
    sweep->Points();
    sweep->ToScan(1);
  }
}

// Each piece is a class, an id, a length and a payload, and gets its framing here.
void Ubx(std::string_view bytes) {
  NmeaDecoder decoder;
  PoseEstimator estimator({}, PoseUse::kDriving);
  std::vector<NmeaReport> reports = NmeaDecoder().Feed(bytes);
  for (double now_s = 0; bytes.size() > 4; now_s += 0.05) {
    const std::string_view payload = bytes.substr(4, Load<std::uint16_t>(bytes, 2));
    for (const NmeaReport& report : decoder.Feed(UbxFrame(bytes[0], bytes[1], payload))) {
      estimator.Add(reports.emplace_back(report).fix, now_s);
      UtcText(report);
    }
    estimator.Estimate(now_s);
    bytes.remove_prefix(4 + payload.size());
  }
  MergeEpochs(reports);
}

std::string UbxSample() {
  Fix fix;
  fix.device_time_s = 1.7e9;
  fix.quality = FixQuality::kRtkFixed;
  fix.position = Geodetic{47, 15};
  fix.altitude_m = fix.speed_m_s = fix.course_rad = fix.heading_rad = fix.pitch_rad = fix.roll_rad =
      0.5;
  std::string pieces;
  for (const NmeaType type : {NmeaType::kNavPvt, NmeaType::kNavRelPosNed, NmeaType::kNavAtt}) {
    const std::string frame = WriteUbx(type, fix);
    pieces += frame.substr(2, frame.size() - 4);
  }
  return pieces;
}

// The packets get their CRCs here.
void Livox(std::string_view bytes) {
  constexpr std::size_t kCrcAt = 24;
  LivoxDecoder decoder(10);
  while (bytes.size() > kCrcAt + 4) {
    std::string packet(
        bytes.substr(0, std::max<std::size_t>(Load<std::uint16_t>(bytes, 1), kCrcAt + 4)));
    bytes.remove_prefix(packet.size());
    Store<std::uint32_t>(packet, kCrcAt,
                         crc32(0, reinterpret_cast<const Bytef*>(packet.data()) + kCrcAt + 4,
                               packet.size() - kCrcAt - 4));
    decoder.Add(packet, 1);
  }
  Decode(decoder, "", 1);
}

std::string LivoxSample() {
  std::string bytes;
  LivoxPacket packet;
  for (const auto type :
       {LivoxPacket::kImu, LivoxPacket::kMillimetres, LivoxPacket::kCentimetres}) {
    packet.type = type;
    packet.time_s += 0.06;
    bytes += packet.Bytes();
    packet.points.push_back({1, 2, 3, 4});
  }
  return bytes;
}

void Ntrip(std::string_view bytes) {
  NtripConfig config;
  config.set_mountpoint("BASE");
  // The first piece is lost, since it comes before the request.
  const std::string answer = std::string(70, ' ') + std::string(bytes);
  NtripClient client(config, std::make_unique<PlayedLink>(answer));
  for (std::size_t step = 0; step < answer.size() / 70 + 30; ++step)
    client.Poll(static_cast<double>(step), {});
}

// A capture of raw IPv4, with each datagram in two fragments.
std::string CaptureOf(const std::vector<std::string>& packets) {
  std::string file;
  for (const std::uint32_t word : {0xA1B2C3D4U, 0x00040002U, 0U, 0U, 65535U, 101U})
    Append(file, word);
  std::uint32_t number = 0;
  for (const std::string& packet : packets) {
    const auto big_endian = [](std::initializer_list<std::size_t> words) {
      std::string bytes;
      for (const std::size_t word : words)
        bytes += {static_cast<char>(word >> 8), static_cast<char>(word)};
      return bytes;
    };
    const std::string udp = big_endian({2368, 2368, packet.size() + 8, 0}) + packet;
    ++number;
    for (const std::size_t at : {0, 800}) {
      const std::string part = udp.substr(at, 800);
      const std::string ip =
          big_endian({0x4500, part.size() + 20, number, at == 0 ? 0x2000 : at / 8, 0x4011, 0,
                      0x7F00, 1, 0x7F00, 1}) +
          part;
      const auto size = static_cast<std::uint32_t>(ip.size());
      for (const std::uint32_t word : {1U, 1327 * number, size, size}) Append(file, word);
      file += ip;
    }
  }
  return file;
}

void Capture(std::string_view bytes) {
  LidarCapture capture(ScratchFile("a.pcap", bytes), "vlp-16");
  while (capture.Next()) {
  }
  capture.Warnings();
}

void Dbc(std::string_view bytes) {
  for (const DbcMessage& message : ParseDbc(bytes, "a.dbc")) {
    std::string frame(message.size, '\x5A');
    for (const DbcSignal& signal : message.signals) {
      const double value = signal.ValueOf(message.Read(signal, frame).value_or(1));
      message.Write(signal, signal.CountAfter(signal.RawOf(value)), frame);
    }
  }
}

std::string MavlinkSample() {
  std::string bytes;
  using mavlink::Message;
  for (const Message& message :
       {Message(mavlink::Heartbeat{mavlink::kGuided, mavlink::kGroundRover, mavlink::kArduPilot,
                                   129, 4, 3}),
        Message(mavlink::GpsRawInt{.fix_type = 6}), Message(mavlink::Attitude{.boot_ms = 9}),
        Message(mavlink::GlobalPositionInt{9, 4, 5}),
        Message(mavlink::CommandAck{mavlink::kSetMode}), Message(mavlink::StatusText{4, {'a'}}),
        Message(mavlink::ParameterValue{1, 0, 0, {'W', 'P', '_', 'S', 'P', 'E', 'E', 'D'}})}) {
    bytes += mavlink::Encode({1, 1, 0, message});
  }
  return bytes;
}

}  // namespace

std::vector<FuzzTarget> DeviceTargets() {
  static const Config rover = LoadConfig({"rover", {}});
  static const Config kit = LoadConfig({"can/example", {}});
  VelodyneEncoder velodyne(FindVelodyneModel("vlp-16"), 10);
  const std::vector<std::string> firings = PacketsOf(velodyne);
  OusterEncoder ouster(
      {{9, 7, 5, 3, 1, -1, -3, -5, -7, -9, -11, -13, -15, -17, -19, -21}, {}, 512, 10, 7502});
  const std::vector<std::string> columns = PacketsOf(ouster);
  const std::size_t ouster_bytes = columns[0].size();
  const OusterMetadata metadata = ParseOusterMetadata(ouster.metadata_json(), "a.json");
  // An Ouster packet without its CRC, as older firmware sends it.
  const std::string unchecked = columns[0].substr(0, ouster_bytes - 8) + std::string(8, '\0');
  const std::string example = ReadFile(ShareFolder() / "can" / "example.yaml", 1 << 20);
  return {
      {"nmea",
       Nmea,
       {"GPZDA,235959.00,31,12,2023,00,00\nGNGGA,235959.50,4025.2,N,07955.2,W,4,12,0.8,300.5,M,-33,"
        "M,,\n"
        "GPRMC,235959.50,A,4025.2,N,07955.2,W,3.1,84.4,311223,,,D\nGPVTG,84.4,T,,M,3.1,N,5.7,K,D\n"
        "HEHDT,84.1,T\nINTHS,84.1,A\nPASHR,235959.60,84.1,T,1.5,-0.5,0,0.1,0.1,0.2,2,1\n"
        "GNHPR,235959.70,84.1,1,2,4,47,0,0\nPSSN,HRP,235959.80,311223,84,2,3,0.1,0.2,0.2,20,2,0,"
        "E\nPRDID,3,2,84\n"
        "GNGGA,000000.10,4025.2,N,07955.1999,W,4,12,0.8,300.5,M,-33,M,,\n",
        "$HEHDT,84.1,T*12\r\n"}},
      {"ubx", Ubx, {UbxSample()}},
      {"ntrip",
       Ntrip,
       {"ICY 200 OK\r\n\xD3", "HTTP/1.1 200 OK\r\nA: b\r\n\r\n\xD3", "SOURCETABLE 200 OK\r\n"}},
      {"livox", Livox, {LivoxSample()}},
      {"livox-command",
       [](std::string_view bytes) { LivoxCommand::Parse(bytes); },
       {LivoxCommand{1, true}.Bytes(), LivoxCommand{1, false, {{6, "12345678"}}}.Bytes()}},
      {"velodyne",
       [](std::string_view bytes) {
         VelodyneDecoder decoder;
         Decode(decoder, bytes, kVelodyneBytes);
       },
       {firings[0] + firings[1] + firings[2] + firings[74]}},
      {"ouster",
       [=](std::string_view bytes) {
         OusterDecoder decoder(metadata);
         Decode(decoder, bytes, ouster_bytes);
       },
       {columns[0] + columns[1], unchecked + unchecked}},
      {"ouster-metadata",
       [=](std::string_view json) {
         OusterDecoder decoder(ParseOusterMetadata(json, "a.json"));
         Decode(decoder, unchecked, ouster_bytes);
       },
       {ouster.metadata_json()}},
      {"capture", Capture, {CaptureOf({firings.begin(), firings.begin() + 4})}},
      {"mavlink", [](std::string_view bytes) { DriveWith(rover, bytes); }, {MavlinkSample()}},
      {"slcan",
       [](std::string_view bytes) { DriveWith(kit, bytes); },
       {"t20080100000000000000\rt20180001020304050607\rT1234567820102ABCD\r\az\rr1230\r"}},
      {"dbc",
       Dbc,
       {ReadFile(ShareFolder() / "can" / "example.dbc", 1 << 20),
        "BO_ 2147483905 M: 8 X\n SG_ S M : 7|4@0+ (1,0) [0|0] \"\" X\n SG_ F m1 : 32|32@1- (2,1) "
        "[-9|9] \"m\" X\n"
        "SIG_VALTYPE_ 2147483905 F : 1;\nSG_MUL_VAL_ 2147483905 F S 1-3;\nCM_ \"a \\\" b\";\n"}},
      {"can-mapping",
       [](std::string_view yaml) {
         Config config = kit;
         MergeYamlFile(ScratchFile("kit.yaml", yaml), config);
         if (config.actuation().has_can()) DriveWith(config, "");
       },
       {example}}};
}

}  // namespace screeway
