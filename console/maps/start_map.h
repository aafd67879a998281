#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "proto/map.pb.h"

namespace screeway {

class Config;

// As typed. Any may be empty.
struct MapInputs {
  std::string map;            // A map.pb, an elevation raster or a ROS map.
  std::string costs;          // A raster.
  std::string world;          // Of a simulation.
  bool with_mission = false;  // The mission in a map.pb goes on.
};

struct StartMap {
  std::optional<SavedMap> map;
  // What was read: a map.pb, which the run may carry on in place, and the files it must not touch.
  std::filesystem::path saved_map;
  std::vector<std::filesystem::path> other_files;
};

// Throws InputError.
StartMap MakeStartMap(const Config& config, const MapInputs& inputs);

}  // namespace screeway
