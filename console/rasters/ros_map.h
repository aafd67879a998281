// The maps of ROS's map_server: a YAML file that describes an image.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <vector>

#include "common/grid/cell.h"

namespace screeway {

struct RosMap {
  static constexpr std::int8_t kUnknown = -1;
  static constexpr std::int8_t kOccupied = 100;

  CellBox box;
  std::vector<std::int8_t> occupancy;  // In per cent, row by row from the bottom left.
  double cell_size_m = 0;
  Pose2 origin;  // The outer corner of the bottom left cell, and the direction of its row.
  std::filesystem::path image;
};

// Judges by the file's extension alone.
bool IsRosMap(const std::filesystem::path& file);

// Given the image's size and resolution, returns how many pixels make a cell's side.
using Coarsening = std::function<int(int width, int height, double pixel_size_m)>;

// A cell is as occupied as the worst of its pixels. Throws InputError.
RosMap ReadRosMap(const std::filesystem::path& file, const Coarsening& coarsening = {});

}  // namespace screeway
