#include "vehicle_io/sim/world_file.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/yaml_message.h"

namespace screeway {
namespace {

constexpr double kDefaultLatitude = 40.42;
constexpr double kDefaultLongitude = -79.92;

}  // namespace

World LoadWorld(const std::string& name_or_file) {
  if (name_or_file.empty()) throw InputError("name a world file, or 'demo'");
  std::filesystem::path file = name_or_file;
  const std::filesystem::path shipped = ShareFolder() / "worlds" / (name_or_file + ".yaml");
  if (!file.has_parent_path() && !is_regular_file(file) && exists(shipped)) file = shipped;

  World world;
  world.mutable_origin()->set_lat(kDefaultLatitude);
  world.mutable_origin()->set_lon(kDefaultLongitude);
  MergeYamlFile(file, world);
  if (!world.terrain().empty()) world.set_terrain(file.parent_path() / world.terrain());
  for (int k = 0; k < world.obstacles_size(); ++k) {
    const World::Solid& solid = world.obstacles(k);
    const bool is_box = solid.shape() == World::SHAPE_BOX;
    const bool sized = is_box ? solid.length() > 0 && solid.width() > 0 && solid.radius() == 0
                              : solid.radius() > 0 && solid.length() == 0 && solid.width() == 0;
    if (!sized) {
      throw InputError(fmt::format("{}: obstacle {} is a {}", file.string(), k + 1,
                                   is_box ? "box: it needs a length and a width, and no radius"
                                          : "cylinder: it needs a radius, and no length or width"));
    }
  }
  return world;
}

}  // namespace screeway
