#include "console/run/run_options.h"

#include <fmt/core.h>

#include "console/dashboard/listen_address.h"

namespace screeway {

std::vector<Flag> WithMissionFlags(std::vector<Flag> flags, RunOptions& options) {
  std::ranges::move(StyleFlags(options.style), back_inserter(flags));
  return flags;
}

Flag RecordFlag(RunOptions& options) {
  return {"--record", &options.record, "Record every topic as run.mcap in that folder"};
}

Flag InProcessFlag(RunOptions& options) {
  return {"--in-process",
          &options.in_process,
          "In one process, as fast as it goes",
          {"--speed", "--bus", "--stay"}};
}

Flag ResumeFlag(RunOptions& options) {
  return {"--resume",
          &options.resume,
          "Go on with the mission and the map that the --out folder holds",
          {"--mission", "--fence", "--map"}};
}

Flag FenceFlag(RunOptions& options) {
  return {"--fence", &options.fence, "A mission file, of which only the areas are taken"};
}

Flag MapFlag(RunOptions& options) {
  return {"--map", &options.map, "A map.pb, an elevation raster or a ROS map, to start from"};
}

Flag CostsFlag(RunOptions& options) {
  return {"--costs", &options.costs, "A raster of costs, as multiples of that of open ground"};
}

Flag DashboardFlag(RunOptions& options) {
  return {"--dashboard", &options.dashboard, fmt::format("off, or {}", kListenHelp)};
}

Flag BasemapFlag(RunOptions& options) {
  return {"--basemap", &options.basemap,
          "An orthophoto or an elevation raster, to show under the dashboard's map"};
}

Flag ElsewhereFlag(RunOptions& options) {
  return {"--elsewhere",
          &options.elsewhere,
          "A daemon, such as planner, that you start yourself; may be repeated",
          {},
          "--bus"};
}

}  // namespace screeway
