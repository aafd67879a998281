#include "console/sensors/sweep_cells.h"

#include <fmt/core.h>

#include "common/arcs.h"
#include "common/config.h"
#include "common/grid/cell_patch.h"
#include "common/input_error.h"
#include "common/io/limits.h"
#include "common/io/yaml_message.h"
#include "perception/terrain/terrain_map.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

// An undescribed body is taken to reach as far from the sensor as the sensor is high, up to this.
constexpr double kLongestUnknownBodyMetres = 2;

bool DescribesVehicle(const ConfigChoice& choice) {
  Config set;
  for (const std::string& setting : choice.overrides) MergeSetting(setting, set);
  return choice.name_or_file != ConfigChoice().name_or_file || BodyOf(set.vehicle()).Reach() > 0;
}

// Where the vehicle stands if its sensor is over the origin and looks along x.
Pose PoseUnderOrigin(const RangefinderConfig& sensor) {
  const double heading = -Radians(sensor.yaw_deg());
  const Vec2 position = Frame(Pose2{{}, heading}).ToWorld({-sensor.x_m(), -sensor.y_m()});
  Pose pose;
  pose.set_x_m(position.x);
  pose.set_y_m(position.y);
  pose.set_heading_rad(heading);
  return pose;
}

}  // namespace

Config ConfigForCloud(const ConfigChoice& choice, double height_m) {
  const std::string fault =
      CheckLimits(*RangefinderConfig::descriptor()->FindFieldByName("z_m"), height_m);
  if (!fault.empty()) throw InputError("--sensor-height " + fault);
  Config config = LoadConfig(choice);
  RangefinderConfig& sensor = *config.mutable_rangefinder();
  sensor.set_z_m(height_m);
  sensor.clear_roll_deg();
  sensor.clear_pitch_deg();
  if (DescribesVehicle(choice)) return config;
  const double reach = std::min(height_m, kLongestUnknownBodyMetres);
  sensor.clear_x_m();
  sensor.clear_y_m();
  config.mutable_vehicle()->set_front_m(reach);
  config.mutable_vehicle()->set_rear_m(reach);
  config.mutable_vehicle()->set_width_m(2 * reach);
  // An unknown vehicle is trusted with lower plants than a described one.
  if (!config.perception().has_max_plant_height_m())
    config.mutable_perception()->set_max_plant_height_m(std::min(height_m / 3, 1.0));
  return config;
}

SavedMap ClassifyCloud(const Config& config, const Cloud& cloud) {
  SavedMap map;
  map.set_cell_size_m(config.perception().cell_size_m());
  if (cloud.xyz.empty()) return map;
  const Pose pose = PoseUnderOrigin(config.rangefinder());
  PoseHistory motion;
  motion.Add(pose);
  Sweep sweep(config);
  sweep.Load(ScanOf(cloud, 0), motion, false);
  TerrainMap terrain(config);
  terrain.Add(sweep, {{pose.x_m(), pose.y_m()}, pose.heading_rad()}, false);

  CellBox box = CellBox::Around({}, 0);
  for (const Cell cell : terrain.TakeChanges()) box.Add(cell);
  *map.add_patches() = MakePatch(box, [&](Cell cell) { return terrain.TerrainAt(cell); });
  return map;
}

std::string CellsAsCsv(const SavedMap& cells) {
  const Lattice lattice(cells.cell_size_m());
  std::string csv = "x,y,class\n";
  for (const CellPatch& patch : cells.patches()) {
    ForEachSeenCell(patch, [&](Cell cell, Terrain terrain) {
      const Vec2 centre = lattice.Centre(cell);
      constexpr std::array kClasses{"unseen", "free", "obstacle", "hole", "plants"};
      csv += fmt::format("{:.6g},{:.6g},{}\n", centre.x, centre.y, kClasses.at(terrain));
    });
  }
  return csv;
}

}  // namespace screeway
