#include "console/maps/start_map.h"

#include <fmt/core.h>

#include "common/conversions.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "console/maps/map_export.h"
#include "console/maps/priors.h"
#include "console/rasters/image.h"
#include "planner/store/map_file.h"
#include "proto/config.pb.h"
#include "vehicle_io/sim/world_file.h"

namespace screeway {
namespace {

bool HoldsColours(const RasterFile& raster) {
  GDALRasterBandH band = GDALGetRasterBand(raster.get(), 1);
  return GDALGetRasterColorInterpretation(band) == GCI_RedBand;
}

double DistanceToRaster(const CostRaster& raster, Vec2 point) {
  const std::size_t rows = raster.costs().size() / raster.width();
  const Vec2 size{1.0 * raster.width(), static_cast<double>(rows)};
  return Bounds{{0, 0}, raster.pixel_size_m() * size}.DistanceTo(
      Frame(Pose2{ToVec2(raster.corner()), raster.heading_rad()}).ToLocal(point));
}

// The distance to the map's nearest part. A part that is not georeferenced is at distance 0.
double DistanceToMap(const SavedMap& map, Geodetic place) {
  const auto seen_from = [&](const GeoPoint& origin) {
    return LocalFrame(ToGeodetic(origin)).ToLocal(place);
  };
  double nearest = kInfinity;
  for (const CostRaster& prior : map.priors()) {
    if (!prior.has_origin() && !map.has_origin()) return 0;
    const Vec2 point = seen_from(prior.has_origin() ? prior.origin() : map.origin());
    nearest = std::min(nearest, DistanceToRaster(prior, point));
  }
  const CellBox cells = SeenCells(map);
  if (cells.empty()) return map.priors().empty() ? 0 : nearest;
  if (!map.has_origin()) return 0;
  const Lattice lattice(map.cell_size_m());
  const Bounds seen{lattice.Centre(cells.low), lattice.Centre(cells.high)};
  return std::min(nearest, seen.DistanceTo(seen_from(map.origin())));
}

class StartMapMaker {
 public:
  StartMapMaker(const Config& config, const std::string& world) : config_(config) {
    if (world.empty()) return;
    world_ = LoadWorld(world);
    start_.other_files.emplace_back(world);
    if (!world_->terrain().empty()) terrain_ = Open(world_->terrain(), "not a raster");
  }

  void AddMap(const std::string& file, bool with_mission) {
    RequireFile(file);
    if (LooksLikeMapFile(file)) {
      start_.map = LoadMapFile(file);
      if (!with_mission) ForgetMission(*start_.map);
      start_.saved_map = file;
    } else if (IsRosMap(file)) {
      RosPrior prior = PriorFromRosMap(file, config_);
      start_.other_files.insert(start_.other_files.end(), {file, prior.image});
      *Map().add_priors() = std::move(prior.raster);
    } else {
      *Map().add_priors() = ReadHeights(file);
    }
    RefuseIfFar(Map(), file);
  }

  void AddCosts(const std::string& file) {
    RequireFile(file);
    const RasterFile raster = Open(file, "not a raster that GDAL reads");
    if (HoldsColours(raster)) throw InputError(file + ": it holds colours, not costs");
    SavedMap alone;
    CostRaster& costs = *alone.add_priors() =
        PriorFromCosts(raster, Placement::Of(raster, terrain_));
    RefuseIfFar(alone, file);
    // Without an origin of its own, the cost raster would be placed by the saved map's origin.
    if (world_ && Map().has_origin() && !costs.has_origin()) {
      *costs.mutable_origin() = ToGeoPoint(WorldFrame().origin());
    }
    auto& priors = *Map().mutable_priors();
    const auto is_users = [](const CostRaster& old) { return old.kind() == CostRaster::KIND_USER; };
    priors.erase(std::remove_if(priors.begin(), priors.end(), is_users), priors.end());
    *priors.Add() = std::move(costs);
  }

  StartMap Take() { return std::move(start_); }

 private:
  SavedMap& Map() {
    if (!start_.map) start_.map.emplace().set_cell_size_m(config_.perception().cell_size_m());
    return *start_.map;
  }

  LocalFrame WorldFrame() const { return LocalFrame(OriginOf(*world_)); }

  RasterFile Open(const std::string& file, const std::string& otherwise) {
    RasterFile raster = OpenRaster(file);
    if (!raster) {
      const std::string cause = CPLGetLastErrorMsg();
      throw InputError(
          fmt::format("{}: {}{}", file, otherwise, cause.empty() ? "" : " (" + cause + ")"));
    }
    std::ranges::move(FilesOf(raster), std::back_inserter(start_.other_files));
    return raster;
  }

  CostRaster ReadHeights(const std::string& file) {
    const bool is_terrain = terrain_ && std::filesystem::equivalent(file, world_->terrain());
    if (!is_terrain && IsPlainImage(file)) {
      throw InputError(file + ": a picture has no scale; if it is a ROS map's, give its YAML file");
    }
    const RasterFile raster =
        Open(file, "not a Screeway map, a ROS map's .yaml or an elevation raster that GDAL reads");
    const bool has_palette = GDALGetRasterColorTable(GDALGetRasterBand(raster.get(), 1)) != nullptr;
    if (!is_terrain && (has_palette || HoldsColours(raster))) {
      throw InputError(file + ": it holds colours, not heights");
    }
    return PriorFromHeights(raster, Placement::Of(raster, terrain_), config_);
  }

  void RefuseIfFar(const SavedMap& map, const std::string& file) const {
    if (!world_) return;
    const Geodetic start = WorldFrame().ToGeodetic({world_->start().x(), world_->start().y()});
    const double farthest = config_.mission().max_goal_distance_m();
    if (DistanceToMap(map, start) <= farthest) return;
    const GeoPoint& place = map.has_origin() ? map.origin() : map.priors(0).origin();
    throw InputError(fmt::format(
        "{}: it lies about {:.5f}, {:.5f}, more than {:g} km (mission.max_goal_distance_m) from "
        "the world's start at {:.5f}, {:.5f}; give the world an origin there",
        file, place.lat_deg(), place.lon_deg(), farthest / 1000, start.lat_deg, start.lon_deg));
  }

  const Config& config_;
  std::optional<World> world_;
  RasterFile terrain_{nullptr, GDALClose};
  StartMap start_;
};

}  // namespace

StartMap MakeStartMap(const Config& config, const MapInputs& inputs) {
  StartMapMaker maker(config, inputs.world);
  if (!inputs.map.empty()) maker.AddMap(inputs.map, inputs.with_mission);
  if (!inputs.costs.empty()) maker.AddCosts(inputs.costs);
  return maker.Take();
}

}  // namespace screeway
