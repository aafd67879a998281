#include "vehicle_io/sim/world_file.h"

#include <fmt/core.h>

#include <filesystem>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/yaml_message.h"
#include "vehicle_io/rasters.h"

namespace screeway {
namespace {

constexpr double kDefaultLatitude = 40.42;
constexpr double kDefaultLongitude = -79.92;
// An origin that was typed this near to the raster's corner is meant to be that corner.
constexpr double kSameCornerMetres = 100;

void PlaceOnEarth(World& world) {
  const bool typed = world.has_origin();
  const std::optional<Geodetic> corner = OriginOfRaster(world.terrain());
  World::Origin& origin = *world.mutable_origin();
  if (!typed) {
    origin.set_lat(corner ? corner->lat_deg : kDefaultLatitude);
    origin.set_lon(corner ? corner->lon_deg : kDefaultLongitude);
  }
  if (!corner || origin.grid_turn_deg() != 0 || origin.has_grid_scale() ||
      !(Norm(LocalFrame(*corner).ToLocal(OriginOf(world))) < kSameCornerMetres)) {
    return;
  }
  origin.set_grid_turn_deg(Degrees(corner->grid_turn_rad));
  origin.set_grid_scale(corner->grid_scale);
}

}  // namespace

Geodetic OriginOf(const World& world) {
  const World::Origin& origin = world.origin();
  return {origin.lat(), origin.lon(), Radians(origin.grid_turn_deg()),
          origin.has_grid_scale() ? origin.grid_scale() : 1};
}

World LoadWorld(const std::string& name_or_file) {
  if (name_or_file.empty()) throw InputError("name a world file, or 'demo'");
  std::filesystem::path file = name_or_file;
  const std::filesystem::path shipped = ShareFolder() / "worlds" / (name_or_file + ".yaml");
  if (!file.has_parent_path() && !is_regular_file(file) && exists(shipped)) file = shipped;

  World world;
  MergeYamlFile(file, world);
  if (!world.terrain().empty()) world.set_terrain(file.parent_path() / world.terrain());
  PlaceOnEarth(world);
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
  for (int k = 0; k < world.plants_size(); ++k) {
    const World::Plants& plants = world.plants(k);
    const bool disc = plants.radius() > 0 && plants.length() == 0 && plants.width() == 0;
    const bool rectangle = plants.radius() == 0 && plants.length() > 0 && plants.width() > 0;
    if (!disc && !rectangle) {
      throw InputError(fmt::format("{}: plants {} need either a radius, or a length and a width",
                                   file.string(), k + 1));
    }
  }
  for (int k = 0; k < world.movers_size(); ++k) {
    const World::Mover& mover = world.movers(k);
    if (mover.path().empty())
      throw InputError(fmt::format("{}: mover {} needs a point in its path", file.string(), k + 1));
    if ((mover.length() > 0) != (mover.width() > 0) || (mover.length() > 0 && mover.radius() > 0)) {
      throw InputError(fmt::format("{}: mover {} may have either a radius, or a length and a width",
                                   file.string(), k + 1));
    }
  }
  return world;
}

}  // namespace screeway
