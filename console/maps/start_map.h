#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "proto/map.pb.h"

namespace screeway {

class Config;

// File names from the command line. Any may be empty.
struct MapInputs {
  std::string map;            // A map.pb, an elevation raster or a ROS map.
  std::string costs;          // A raster.
  std::string world;          // A simulation's world file.
  bool with_mission = false;  // The mission in a map.pb goes on.
};

struct StartMap {
  std::optional<SavedMap> map;
  // The inputs: a map.pb, which the run may update in place, and files that it must not overwrite.
  std::filesystem::path saved_map;
  std::vector<std::filesystem::path> other_files;
};

// Throws InputError.
StartMap MakeStartMap(const Config& config, const MapInputs& inputs);

}  // namespace screeway
