#include "vehicle_io/replay/open_source.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/words.h"
#include "vehicle_io/replay/capture_source.h"
#include "vehicle_io/replay/cloud_sources.h"
#include "vehicle_io/replay/recording_source.h"
#include "vehicle_io/replay/source_kind.h"

namespace screeway {

std::optional<double> ParseClockOffset(const std::string& text) {
  if (text.empty()) return std::nullopt;
  const double seconds = ParseNumber(text).value_or(kInfinity);
  if (std::abs(seconds) > 4e9)
    throw InputError(fmt::format("--clock-offset {}: give a number of seconds", text));
  return seconds;
}

std::unique_ptr<Source> OpenSource(const SourceOptions& options, const Config& config) {
  const auto [kind, path] = IdentifySource(options.path);
  if (kind != SourceKind::kCapture && !(options.nmea + options.metadata + options.model).empty()) {
    throw InputError(options.path +
                     ": --nmea, --metadata and --model are for a capture, which this is not");
  }
  if (kind != SourceKind::kBag && !options.topic.empty()) {
    throw InputError(options.path + ": --topic is for a ROS bag, which this is not");
  }
  if (kind != SourceKind::kBag && options.nmea.empty() && options.clock_offset_s) {
    throw InputError(options.path + ": --clock-offset is for a bag, or a capture with --nmea");
  }
  switch (kind) {
    case SourceKind::kRecording:
      return std::make_unique<RecordingSource>(path, options.with_requests);
    case SourceKind::kBag:
      return PlayBag(path, options, config);
    case SourceKind::kCapture:
      return PlayCapture(options, config);
    case SourceKind::kKittiSequence:
      return PlayKittiSequence(ReadKittiSequence(path), config);
    case SourceKind::kCloud:
      return PlayKittiSequence({.sweeps = {{.file = path}}}, config);
    case SourceKind::kNmeaLog:
      break;
  }
  throw InputError(fmt::format("{0}: an NMEA log has no sweeps; replay a capture with --nmea {0}",
                               options.path));
}

}  // namespace screeway
