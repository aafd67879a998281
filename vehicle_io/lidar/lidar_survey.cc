#include "vehicle_io/lidar/lidar_survey.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/input_error.h"
#include "common/vehicle/lidar_models.h"
#include "vehicle_io/lidar/capture_reader.h"
#include "vehicle_io/lidar/livox_decoder.h"
#include "vehicle_io/lidar/livox_packet.h"
#include "vehicle_io/lidar/ouster_decoder.h"
#include "vehicle_io/lidar/velodyne_decoder.h"

namespace screeway {
namespace {

using std::filesystem::path;

constexpr int kPacketsToSurvey = 2000;
constexpr std::size_t kMostStreams = 16;
constexpr std::size_t kSamplesPerStream = 8;
constexpr double kLivoxRateHz = 10;

struct Stream {
  std::uint32_t source = 0;
  int port = 0;
  std::vector<std::string> samples;

  bool IsLivox() const { return LivoxPacket::LooksLike(samples.front()); }
  bool IsVelodyne() const { return samples.front().size() == VelodynePacket::kBytes; }
};

// The lidars that are heard soon after the first, in that order. `known` adds a format to look for.
std::vector<Stream> Survey(const path& capture, const std::optional<OusterFormat>& known) {
  CaptureReader reader(capture);
  std::vector<Stream> streams;
  std::int64_t datagrams = 0;
  for (int packets = 0; packets < kPacketsToSurvey && streams.size() < kMostStreams; ++datagrams) {
    const std::optional<Datagram> datagram = reader.Next();
    if (!datagram) break;
    const std::string_view packet = datagram->payload;
    if (!LooksLikeLidar(packet) && !(known && known->packet_bytes() == packet.size())) continue;
    ++packets;
    auto stream = std::ranges::find_if(streams, [&](const Stream& other) {
      return other.source == datagram->source && other.port == datagram->port;
    });
    if (stream == streams.end())
      stream = streams.insert(stream, {datagram->source, datagram->port, {}});
    if (stream->samples.size() < kSamplesPerStream) stream->samples.emplace_back(packet);
  }
  if (!streams.empty()) return streams;
  if (!reader.warning().empty())
    throw InputError(reader.warning() + "; no lidar packet came before");
  if (reader.clipped() > 0) {
    throw InputError(fmt::format(
        "{}: no whole lidar packet: {} datagrams were clipped; capture again with tcpdump -s 0",
        capture.string(), reader.clipped()));
  }
  throw InputError(fmt::format(
      "{}: none of its {} whole UDP datagrams is from a Velodyne VLP-16, VLP-32C or HDL-32E, "
      "an Ouster or a Mid-360; capture over IPv4, with no port filter, which would drop IP "
      "fragments",
      capture.string(), datagrams));
}

// Why the metadata does not fit the stream; empty if it does. One packet that fits is enough, as
// the others may be damaged.
std::string Misfit(const OusterMetadata& metadata, const Stream& stream) {
  const OusterFormat format(metadata);
  const bool fits = std::ranges::any_of(
      stream.samples, [&](const std::string& packet) { return format.Misfit(packet).empty(); });
  return fits ? "" : format.Misfit(stream.samples.front());
}

FoundLidar Ouster(const Stream& stream, const OusterMetadata& metadata) {
  return {stream.source, stream.port, std::make_unique<OusterDecoder>(metadata)};
}

FoundLidar OusterByMetadata(const path& capture, const path& file) {
  const OusterMetadata metadata = ReadOusterMetadata(file);
  std::vector<Stream> streams = Survey(capture, OusterFormat(metadata));
  std::erase_if(streams,
                [](const Stream& stream) { return stream.IsVelodyne() || stream.IsLivox(); });
  if (streams.empty()) {
    throw InputError(fmt::format("{}: it holds a Velodyne or a Mid-360, which needs no --metadata",
                                 capture.string()));
  }
  // LEGACY packets bear no serial number, so the port may be all that tells two sensors apart.
  std::ranges::stable_partition(streams,
                                [&](const Stream& stream) { return stream.port == metadata.port; });
  for (const Stream& stream : streams) {
    if (Misfit(metadata, stream).empty()) return Ouster(stream, metadata);
  }
  throw InputError(fmt::format(
      "{} does not describe {}: {}; give --metadata the JSON that was saved with the capture",
      file.string(), capture.string(), Misfit(metadata, streams.front())));
}

// Of the JSON files beside the capture that fit, the one whose name is the longest prefix of the
// capture's name, or else all that state the packets' serial number.
std::vector<path> MetadataBeside(const path& capture, const Stream& stream) {
  std::vector<path> by_name;
  std::vector<path> by_serial;
  std::error_code error;
  for (const auto& entry :
       std::filesystem::directory_iterator(absolute(capture).parent_path(), error)) {
    const path& file = entry.path();
    if (file.extension() != ".json") continue;
    try {
      const OusterMetadata metadata = ReadOusterMetadata(file);
      if (!Misfit(metadata, stream).empty()) continue;
      if (capture.filename().string().starts_with(file.stem().string())) by_name.push_back(file);
      if (metadata.serial != 0 && metadata.header != OusterHeader::kLegacy)
        by_serial.push_back(file);
    } catch (const InputError&) {
      continue;  // Some other kind of JSON.
    }
  }
  if (by_name.empty()) return by_serial;
  return {std::ranges::max(by_name, {}, [](const path& file) { return file.native().size(); })};
}

}  // namespace

bool LooksLikeLidar(std::string_view packet) {
  return VelodynePacket::Parse(packet) || LooksLikeOuster(packet) ||
         (LivoxPacket::LooksLike(packet) && !IsLivoxImu(packet));
}

bool IsLivoxImu(std::string_view packet) {
  return LivoxPacket::LooksLike(packet) && packet[LivoxPacket::kTypeAt] == LivoxPacket::kImu;
}

FoundLidar FindLidar(const path& capture, const std::string& model, const path& metadata) {
  const bool livox = !model.empty() && !FindLidarModel(model).repeats();
  const VelodyneModel* velodyne = model.empty() || livox ? nullptr : &FindVelodyneModel(model);
  if (!model.empty() && !metadata.empty()) {
    throw InputError(
        "--model is for a Velodyne or a Mid-360, and --metadata for an Ouster; give only one");
  }
  if (!metadata.empty()) return OusterByMetadata(capture, metadata);

  const std::vector<Stream> streams = Survey(capture, std::nullopt);
  const auto stream =
      model.empty() ? streams.begin()
                    : std::ranges::find_if(streams, livox ? &Stream::IsLivox : &Stream::IsVelodyne);
  if (stream == streams.end()) {
    throw InputError(fmt::format("{}: it holds {}", capture.string(),
                                 streams.front().IsLivox() ? "a Mid-360, which needs no --model"
                                 : streams.front().IsVelodyne()
                                     ? "a Velodyne, and no Mid-360"
                                     : "an Ouster, which takes --metadata and no --model"));
  }
  if (stream->IsLivox())
    return {stream->source, stream->port, std::make_unique<LivoxDecoder>(kLivoxRateHz)};
  if (stream->IsVelodyne()) {
    return {stream->source, stream->port, std::make_unique<VelodyneDecoder>(velodyne)};
  }
  const path same_stem = path(capture).replace_extension(".json");
  if (std::error_code error; exists(same_stem, error)) return OusterByMetadata(capture, same_stem);
  const std::vector<path> files = MetadataBeside(capture, *stream);
  if (files.size() == 1) return Ouster(*stream, ReadOusterMetadata(files.front()));
  throw InputError(fmt::format(
      "{}: it holds Ouster packets, which need the sensor's metadata, and {} beside it fits them; "
      "give --metadata the JSON that was saved with the capture, or that the sensor serves at "
      "/api/v1/sensor/metadata",
      capture.string(), files.empty() ? "no file" : "more than one file"));
}

}  // namespace screeway
