#pragma once

#include "planner/map/aging.h"
#include "planner/map/given_map.h"
#include "planner/map/influence_map.h"
#include "planner/map/movers.h"

namespace screeway {

// All that the planner knows of the ground, and its way into and out of a saved map.
class Site {
 public:
  explicit Site(const Config& config);
  Site(const Site&) = delete;
  Site& operator=(const Site&) = delete;

  GlobalMap& map() { return map_; }
  GivenMap& given() { return given_; }
  Aging& aging() { return aging_; }
  InfluenceMap& influence() { return influence_; }
  Movers& movers() { return movers_; }

  // The batch's cells must be of the configured size, and its patches whole.
  void Add(const CellBatch& batch);
  // The cells round the vehicle that perception is reminded of, so that it neither forgets a hazard
  // nor takes its blind zone for free against what was seen.
  CellPatch Remembered(Vec2 vehicle) const;

  const std::optional<GeoPoint>& origin() const { return origin_; }
  void SetOrigin(const GeoPoint& origin) { origin_ = origin; }
  // Takes in a map that has passed LoadMapFile; what the sensor has seen overrules it. Returns the
  // frame of the map's x and y, or nothing if the map is of another place.
  std::optional<Frame> Restore(SavedMap saved, Vec2 vehicle);
  // The tiles and rasters that changed since the last call, with the origin and the setbacks.
  SavedMap TakeUnsaved();

 private:
  void RestoreCells(const CellPatch& patch, const Lattice& theirs, const Frame& frame);
  void RestoreGround(const PlacedRaster& raster);

  Config config_;
  GlobalMap map_;
  GivenMap given_;
  Aging aging_;
  InfluenceMap influence_;
  Movers movers_;
  std::optional<GeoPoint> origin_;
  std::size_t saved_priors_ = 0;
};

}  // namespace screeway
