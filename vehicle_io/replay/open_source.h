#pragma once

#include <memory>
#include <optional>
#include <string>

#include "vehicle_io/replay/source.h"

namespace screeway {

class Config;

// As typed. Each option is for one kind of source, and is refused for another.
struct SourceOptions {
  std::string path;
  std::string nmea;      // A log of the motion during a capture.
  std::string metadata;  // Of an Ouster.
  std::string model;     // Of a Velodyne.
  std::string topic;     // Of a bag's clouds.
  // Added to the times of a capture's or a bag's sweeps.
  std::optional<double> clock_offset_s;
  bool with_requests = true;  // Of a recording's operator.
};

// As typed after --clock-offset; nothing for an empty text. Throws InputError.
std::optional<double> ParseClockOffset(const std::string& text);

// Throws InputError.
std::unique_ptr<Source> OpenSource(const SourceOptions& options, const Config& config);

}  // namespace screeway
