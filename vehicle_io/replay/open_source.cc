#include "vehicle_io/replay/open_source.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/vehicle/pose_history.h"
#include "proto/config.pb.h"
#include "vehicle_io/replay/capture_source.h"
#include "vehicle_io/replay/cloud_sources.h"
#include "vehicle_io/replay/recording_source.h"
#include "vehicle_io/replay/source_kind.h"

namespace screeway {

std::unique_ptr<Source> OpenSource(const SourceOptions& options, const Config& config) {
  const auto [kind, path] = IdentifySource(options.path);
  if (kind != SourceKind::kCapture && !(options.nmea + options.metadata + options.model).empty()) {
    throw InputError(options.path +
                     ": --nmea, --metadata and --model are for a capture, which this is not");
  }
  if (kind != SourceKind::kBag && !options.topic.empty()) {
    throw InputError(options.path + ": --topic is for a ROS 2 bag, which this is not");
  }
  const Eigen::Isometry3d mount = MountOf(config.rangefinder());
  switch (kind) {
    case SourceKind::kRecording:
      return std::make_unique<RecordingSource>(path, options.with_requests);
    case SourceKind::kBag:
      return PlayBag(path, options.topic, mount);
    case SourceKind::kCapture:
      return PlayCapture(options, config);
    case SourceKind::kKittiSequence:
      return PlayKittiSequence(ReadKittiSequence(path), mount);
    case SourceKind::kCloud:
      return PlayKittiSequence({.sweeps = {{.file = path}}}, mount);
    case SourceKind::kNmeaLog:
      break;
  }
  throw InputError(fmt::format("{0}: an NMEA log has no sweeps; replay a capture with --nmea {0}",
                               options.path));
}

}  // namespace screeway
