#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace screeway {

class Config;

struct NodeVerdict {
  enum class Kind { kSame, kDiffers, kUnverifiable };

  std::string node;
  Kind kind = Kind::kSame;
  std::uint64_t steps = 0;
  std::uint64_t outputs = 0;  // How many outputs matched the recording.
  double time_s = 0;          // Of the last step taken.
  std::string detail;         // What differed or could not be verified; empty for kSame.
};

// Runs each node alone on the inputs and ticks that its journal lists, up to its first output that
// is not the recorded one. `prior_map` may be empty. Throws InputError.
std::vector<NodeVerdict> Verify(const std::filesystem::path& recording, const Config& config,
                                const std::filesystem::path& prior_map);

}  // namespace screeway
