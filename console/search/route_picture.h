#pragma once

#include <string>
#include <vector>

#include "console/search/sensor.h"

namespace screeway {

// A map, the cells that a search expanded, and a route.
class RoutePicture {
 public:
  // Keeps a reference to the map.
  explicit RoutePicture(const GridMap& map) : map_(map), expanded_(map.box.area()) {}

  void MarkExpanded(Cell cell);

  // Obstacles that `sensor`, if there is one, has not seen are paler. A car's `trajectory` is in
  // cells.
  std::string ToPng(const std::vector<Cell>& route, Cell goal, const Sensor* sensor,
                    const std::vector<Vec2>& trajectory) const;

 private:
  const GridMap& map_;
  std::vector<bool> expanded_;
};

}  // namespace screeway
