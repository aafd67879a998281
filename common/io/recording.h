// What makes an MCAP file a Screeway recording.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

namespace screeway {

class Config;

namespace mcap {
class Writer;
}

// What stands in a recording before its messages.
struct RecordingHead {
  std::string config_yaml;
  std::string map;           // The content of the map file that the run began with; empty for none.
  std::string release = {};  // The version of Screeway that made the recording, as in 0.1.0.
};

// A message's log time, by the bridge's clock.
inline double LogSeconds(std::uint64_t log_time) { return static_cast<double>(log_time) / 1e9; }

// The configuration as YAML for a recording. Every value is written out, so a later release's new
// keys come from the base and nothing else.
std::string RecordedConfig(Config config);

// Throws InputError if the file exists or cannot be made.
std::unique_ptr<mcap::Writer> BeginRecording(const std::filesystem::path& file,
                                             const RecordingHead& head);

// Returns nothing for an MCAP file of another program. Throws InputError.
std::optional<RecordingHead> ReadRecordingHead(const std::filesystem::path& file);

}  // namespace screeway
