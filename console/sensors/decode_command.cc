#include "console/sensors/decode_command.h"

#include <nlohmann/json.hpp>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/log.h"
#include "common/mcap/reader.h"
#include "common/topics.h"
#include "console/scan_points.h"
#include "console/sensors/decode_lines.h"
#include "proto/bridge.pb.h"
#include "proto/sensors.pb.h"
#include "vehicle_io/actuation/mavlink/codec.h"
#include "vehicle_io/actuation/mavlink/telemetry.h"
#include "vehicle_io/clouds/bag_plan.h"
#include "vehicle_io/clouds/bag_reader.h"
#include "vehicle_io/clouds/kitti_sequence.h"
#include "vehicle_io/lidar/lidar_capture.h"
#include "vehicle_io/replay/nmea_log.h"
#include "vehicle_io/replay/source_kind.h"

namespace screeway {
namespace {

using Json = DecodeLines::Json;
// By topic and type.
using MessageCounts = std::map<std::pair<std::string, std::string>, std::size_t>;

struct DecodeOptions {
  std::string file;
  std::string metadata;
  std::string model;
  std::string out;
};

void PrintCloud(const Cloud& cloud, const Json& more, DecodeLines& lines) {
  lines.Sweep(cloud.size(), more, [&] { return cloud; });
}

void PrintEpochs(const std::vector<NmeaReport>& sentences) {
  for (const NmeaReport& epoch : MergeEpochs(sentences)) DecodeLines::Fix(epoch);
}

void PrintCounts(const MessageCounts& counts) {
  for (const auto& [key, messages] : counts) DecodeLines::Topic(key.first, key.second, messages);
}

void DecodeCapture(const DecodeOptions& options, DecodeLines& lines) {
  LidarCapture capture(options.file, options.model, options.metadata);
  NmeaDecoder nmea;
  while (const std::optional<LidarCapture::Item> item = capture.Next()) {
    if (const auto* sentence = std::get_if<CapturedSentence>(&*item)) {
      PrintEpochs(nmea.Feed(sentence->text + "\r\n"));
      continue;
    }
    for (const ImuSample& sample : capture.TakeImu()) DecodeLines::Imu(sample);
    const auto& sweep = std::get<LidarSweep>(*item);
    Json more{{"time_s", sweep.arrival_end_s}, {"sensor_time_s", sweep.sensor_end_s}};
    if (sweep.returns > 1) more["second_points"] = sweep.SecondPointCount();
    if (sweep.frame_id) more["frame_id"] = *sweep.frame_id;
    lines.Sweep(sweep.PointCount(), more, [&] {
      Cloud cloud;
      for (const LidarPoint& point : sweep.Points()) cloud.Add(point.x_m, point.y_m, point.z_m);
      return cloud;
    });
  }
  for (const std::string& warning : capture.Warnings()) LogWarning(warning);
}

void DecodeBag(const std::filesystem::path& bag, DecodeLines& lines) {
  BagReader reader(bag);
  MessageCounts counts;
  while (const std::optional<RosMessage> message = reader.Next()) {
    ++counts[{message->topic, message->type}];
    const Json more{{"time_s", TimeOf(*message)}, {"topic", message->topic}};
    if (const auto* cloud = std::get_if<RosCloud>(&message->content)) {
      PrintCloud(cloud->cloud, more, lines);
    } else if (const auto* fix = std::get_if<RosFix>(&message->content)) {
      DecodeLines::Fix(*fix, more);
    } else if (const auto* imu = std::get_if<RosImu>(&message->content)) {
      DecodeLines::Imu(*imu, more);
    } else if (const auto* path = std::get_if<RosPath>(&message->content)) {
      for (const Eigen::Isometry3d& pose : path->poses)
        DecodeLines::Transform("pose", message->topic,
                               {TimeOf(*message), message->frame, "", pose});
    } else if (const auto* odometry = std::get_if<RosOdometry>(&message->content)) {
      DecodeLines::Transform("odometry", message->topic, odometry->transform);
    } else if (const auto* tree = std::get_if<std::vector<RosTransform>>(&message->content)) {
      for (const RosTransform& link : *tree)
        DecodeLines::Transform("transform", message->topic, link);
    }
  }
  PrintCounts(counts);
  if (reader.damaged() == 0) return;
  LogWarning(fmt::format("{} messages are left out; the first: {}", reader.damaged(),
                         reader.first_damage()));
}

void DecodeRecording(const std::filesystem::path& file, DecodeLines& lines) {
  mcap::Reader reader(file);
  MessageCounts counts;
  while (const std::optional<mcap::Message> message = reader.NextMessage()) {
    const mcap::Channel& channel = reader.channels().at(message->channel_id);
    ++counts[{channel.topic, reader.SchemaName(channel)}];
    const auto parses_as = [&](const TopicInfo& topic, auto& parsed) {
      return channel.topic == topic.name &&
             parsed.ParseFromArray(message->data.data(), static_cast<int>(message->data.size()));
    };
    if (GnssFix fix; parses_as(topics::kFix, fix)) DecodeLines::Fix(fix);
    if (Scan scan; parses_as(topics::kScan, scan)) {
      const Cloud cloud = PointsOf(scan);
      lines.Sweep(scan.echoes() > 0 ? scan.echoes() : cloud.size(), {{"time_s", scan.time_s()}},
                  [&] { return Cloud(cloud); });
    }
  }
  PrintCounts(counts);
}

// A ground station's log puts a time before each frame, which the decoder passes over as noise.
void DecodeTelemetry(const std::filesystem::path& file) {
  constexpr std::size_t kMaxBytes = 1 << 30;
  const std::vector<mavlink::Packet> packets = mavlink::Decoder().Feed(ReadFile(file, kMaxBytes));
  if (packets.empty()) throw InputError(file.string() + ": it holds no MAVLink telemetry");
  mavlink::Telemetry telemetry(1, 1);
  for (const mavlink::Packet& packet : packets) {
    if (const std::optional<Fix> fix = telemetry.Hear(0, packet.message))
      DecodeLines::Autopilot(*fix);
  }
}

void Decode(const DecodeOptions& options) {
  if (LowerExtension(options.file) == ".tlog") return DecodeTelemetry(options.file);
  const auto [kind, path] = IdentifySource(options.file);
  if (kind != SourceKind::kCapture && !(options.metadata + options.model).empty()) {
    throw InputError(options.file +
                     ": --metadata and --model are for a capture, which this is not");
  }
  DecodeLines lines(path, options.out);
  if (kind == SourceKind::kCapture) DecodeCapture(options, lines);
  if (kind == SourceKind::kNmeaLog) PrintEpochs(ReadNmeaLog(path));
  if (kind == SourceKind::kBag) DecodeBag(path, lines);
  if (kind == SourceKind::kRecording) DecodeRecording(path, lines);
  if (kind == SourceKind::kCloud) PrintCloud(ReadCloud(path), Json::object(), lines);
  if (kind == SourceKind::kKittiSequence) {
    for (const KittiSweep& sweep : ReadKittiSequence(path).sweeps) {
      PrintCloud(ReadCloud(sweep.file), {{"time_s", sweep.time_s}}, lines);
    }
  }
}

int RunDecode(const DecodeOptions& options) {
  Decode(options);
  if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write the output");
  return 0;
}

}  // namespace

Verb DecodeVerb() {
  const auto decode = std::make_shared<DecodeOptions>();
  return {"decode",
          "Print a capture, log, bag or recording as JSON lines",
          "decode drive.pcap --out clouds",
          {{"FILE", &decode->file,
            "Anything that replay takes, an NMEA or UBX log, or a MAVLink .tlog"},
           {"--metadata", &decode->metadata, "An Ouster's JSON, if it is not beside the capture"},
           {"--model", &decode->model, "A Velodyne's model, if its packets do not tell"},
           {"--out", &decode->out, "A folder for each sweep as PCD"}},
          [decode](const CommonFlags& /*flags*/) { return RunDecode(*decode); }};
}

}  // namespace screeway
