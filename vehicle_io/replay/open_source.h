#pragma once

#include <memory>
#include <optional>
#include <string>

#include "vehicle_io/replay/source.h"

namespace screeway {

class Config;

// The options as the user typed them. Each is for one kind of source, and is refused for another.
struct SourceOptions {
  std::string path;
  std::string nmea;      // A log of the motion during a capture.
  std::string metadata;  // An Ouster's metadata file.
  std::string model;     // A Velodyne's model.
  std::string topic;     // The topic of a bag's clouds.
  // Added to the times of a capture's or a bag's sweeps.
  std::optional<double> clock_offset_s;
  bool with_requests = true;  // Whether a recording's operator requests are played.
};

// Parses the value of --clock-offset; nothing for an empty text. Throws InputError.
std::optional<double> ParseClockOffset(const std::string& text);

// Throws InputError.
std::unique_ptr<Source> OpenSource(const SourceOptions& options, const Config& config);

}  // namespace screeway
