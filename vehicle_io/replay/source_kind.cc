#include "vehicle_io/replay/source_kind.h"

#include <fmt/core.h>

#include <fstream>

#include "common/input_error.h"
#include "common/io/recording.h"
#include "common/mcap/reader.h"
#include "vehicle_io/clouds/bag_reader.h"
#include "vehicle_io/clouds/cloud.h"
#include "vehicle_io/clouds/kitti_sequence.h"
#include "vehicle_io/lidar/capture_reader.h"
#include "vehicle_io/positioning/nmea.h"

namespace screeway {

Identified IdentifySource(const std::filesystem::path& path) {
  const auto refusal = [&](std::string_view why) {
    return InputError(fmt::format("{}: {}", path.string(), why));
  };
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path, error);
  if (error) throw refusal(error.message());
  if (is_directory(status)) {
    if (is_regular_file(path / "run.mcap", error)) return IdentifySource(path / "run.mcap");
    if (IsKittiSequence(path)) return {SourceKind::kKittiSequence, path};
    if (!IsBag(path)) {
      throw refusal("the folder holds no run.mcap, no ROS bag and no KITTI, PCD or PLY clouds");
    }
    return {SourceKind::kBag, path};
  }
  if (!is_regular_file(status)) throw refusal("it is not a file");

  std::ifstream stream(path, std::ios::binary);
  if (!stream) throw refusal("it cannot be read");
  std::string start(64 << 10, '\0');
  start.resize(stream.read(start.data(), std::ssize(start)).gcount());
  if (start.empty()) throw refusal("it is empty");
  if (mcap::IsMcap(path))
    return {ReadRecordingHead(path) ? SourceKind::kRecording : SourceKind::kBag, path};
  if (IsBag(path)) return {SourceKind::kBag, path};
  if (IsCapture(start)) return {SourceKind::kCapture, path};
  if (LooksLikeNmea(start)) return {SourceKind::kNmeaLog, path};
  if (IsCloudFile(path)) return {SourceKind::kCloud, path};
  throw refusal(
      "it is no MCAP file, ROS bag, pcap or pcapng capture, NMEA or UBX log, or PCD, PLY or KITTI "
      "cloud");
}

}  // namespace screeway
