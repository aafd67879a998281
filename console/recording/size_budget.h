#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace screeway {

class RecorderConfig;

// How large a recording may grow: to the configured size, and only while its disk keeps room for
// the map and the rest of the run folder.
class SizeBudget {
 public:
  // Construct the budget before the recording takes any of the disk.
  SizeBudget(const RecorderConfig& config, const std::filesystem::path& recording);

  // Measures the disk's free space again. `written` is the recording's present size.
  void Refresh(std::uint64_t written);
  // Why the recording may not grow to `size`; empty if it may.
  std::string Objection(std::uint64_t size) const;

 private:
  double FreeBytes() const;

  std::filesystem::path folder_;
  double max_bytes_;
  double reserve_bytes_;
  double disk_limit_bytes_ = 0;
};

}  // namespace screeway
