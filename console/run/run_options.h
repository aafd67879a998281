// The flags that `sim`, `replay` and `drive` share.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "console/style_flags.h"

namespace screeway {

// The bridge's name for --elsewhere.
inline constexpr std::string_view kBridgeName = "vehicle-io";

// The command-line values that sim, replay and drive share.
struct RunOptions {
  bool IsElsewhere(std::string_view daemon) const {
    return std::ranges::count(elsewhere, daemon) > 0;
  }

  std::string out;
  std::string map;
  std::string costs;
  std::string mission;
  std::string fence;
  std::string world;                   // A simulation's world file.
  std::string recording;               // The recording that a replay plays.
  std::string dashboard;               // The dashboard's address, or "off".
  std::vector<std::string> elsewhere;  // Daemons that the user starts.
  std::string basemap;
  std::vector<std::string> notes;  // For the dashboard: what had to be assumed.
  StyleOptions style;
  bool resume = false;
  bool record = false;
  bool stay = false;
  bool in_process = false;
};

// Returns `flags`, followed by the flags that say how a mission is driven.
std::vector<Flag> WithMissionFlags(std::vector<Flag> flags, RunOptions& options);
Flag RecordFlag(RunOptions& options);
Flag InProcessFlag(RunOptions& options);
Flag ResumeFlag(RunOptions& options);
Flag FenceFlag(RunOptions& options);
Flag MapFlag(RunOptions& options);
Flag CostsFlag(RunOptions& options);
Flag DashboardFlag(RunOptions& options);
Flag BasemapFlag(RunOptions& options);
Flag ElsewhereFlag(RunOptions& options);

}  // namespace screeway
