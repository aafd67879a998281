#pragma once

#include <array>
#include <optional>

#include "console/maps/crs.h"
#include "console/rasters/raster_file.h"

namespace screeway {

// An axis-aligned rectangle.
struct Bounds {
  Vec2 low{kInfinity, kInfinity};
  Vec2 high{-kInfinity, -kInfinity};

  void Add(Vec2 point) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  // Zero inside.
  double DistanceTo(Vec2 point) const {
    return Norm({std::max({low.x - point.x, point.x - high.x, 0.0}),
                 std::max({low.y - point.y, point.y - high.y, 0.0})});
  }
};

// Ties a raster's columns and rows, counted from its outer corner, to metres east and north.
class Placement {
 public:
  // Places the raster by the first rule that applies:
  // - A raster that lies on `terrain`, which is a simulated world's or null, goes where the
  //   simulator puts the terrain.
  // - A raster with a CRS goes into a LocalFrame about its middle.
  // - Any other raster has its south-west corner at 0,0.
  // Throws InputError.
  static Placement Of(const RasterFile& raster, const RasterFile& terrain);

  // Where x = y = 0 lies on the earth; nothing if the raster is in the vehicle's own x and y.
  const std::optional<Geodetic>& origin() const { return origin_; }
  // Both give NaN where the point cannot be transformed.
  Vec2 ToMetres(Vec2 pixel) const;
  Vec2 ToPixel(Vec2 metres) const;
  // In metres along a row and along a column, at the raster's middle.
  Vec2 PixelSize() const;
  // Infinite if a part of the raster has no place.
  Bounds Extent() const;

 private:
  // The plane in which the metres are measured.
  struct Plane {
    Crs crs;
    Vec2 zero;
    Vec2 unit_m{1, 1};
  };

  Placement(const RasterFile& raster, const Plane& plane);
  static Plane WorldPlaneOf(const RasterFile& raster);
  static std::optional<Placement> OnTerrain(const RasterFile& raster, const RasterFile& terrain);

  Vec2 size_;
  std::array<double, 6> to_own_;
  std::array<double, 6> from_own_{};
  bool in_degrees_ = false;
  Plane plane_;
  Reprojection to_plane_;
  Reprojection from_plane_;
  std::optional<Geodetic> origin_;
};

}  // namespace screeway
