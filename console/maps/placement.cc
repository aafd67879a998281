#include "console/maps/placement.h"

#include <ogr_srs_api.h>

#include "common/input_error.h"
#include "vehicle_io/rasters.h"

namespace screeway {
namespace {

// The extent is sampled on a grid, since a straight edge is curved in another projection.
constexpr int kExtentSamples = 16;

Vec2 Apply(const std::array<double, 6>& transform, Vec2 point) {
  return {transform[0] + transform[1] * point.x + transform[2] * point.y,
          transform[3] + transform[4] * point.x + transform[5] * point.y};
}

Vec2 SizeOf(const RasterFile& raster) {
  const CellBox pixels = PixelsOf(raster);
  return {static_cast<double>(pixels.width()), static_cast<double>(pixels.height())};
}

}  // namespace

Placement Placement::Of(const RasterFile& raster, const RasterFile& terrain) {
  if (auto on_terrain = OnTerrain(raster, terrain)) return *on_terrain;
  const Crs crs = CrsOf(raster.get());
  if (!crs && GDALGetGCPCount(raster.get()) > 0) {
    throw InputError(NameOf(raster) + ": it is placed by control points; apply them with gdalwarp");
  }
  if (!crs) return {raster, WorldPlaneOf(raster)};
  const Vec2 middle =
      Reprojection(crs, Wgs84())(Apply(LayoutOf(raster.get()).transform, 0.5 * SizeOf(raster)));
  if (!(std::abs(middle.y) <= 90 && std::abs(middle.x) <= 360)) {
    throw InputError(NameOf(raster) + ": its CRS and coordinates give no place on the earth");
  }
  const Geodetic origin{middle.y, std::remainder(middle.x, 360)};
  Placement placement(raster, {LocalCrs(origin), {0, 0}});
  placement.origin_ = origin;
  return placement;
}

Placement::Placement(const RasterFile& raster, const Plane& plane)
    : size_(SizeOf(raster)),
      to_own_(LayoutOf(raster.get()).transform),
      plane_(plane),
      to_plane_(CrsOf(raster.get()), plane.crs),
      from_plane_(plane.crs, CrsOf(raster.get())) {
  if (GDALInvGeoTransform(to_own_.data(), from_own_.data()) == 0) {
    throw InputError(NameOf(raster) + ": its pixels have no size");
  }
  const Crs crs = CrsOf(raster.get());
  in_degrees_ = crs && OSRIsGeographic(crs.get()) != 0;
}

Placement::Plane Placement::WorldPlaneOf(const RasterFile& raster) {
  const RasterLayout layout = LayoutOf(raster.get());
  const Vec2 size = SizeOf(raster);
  Bounds own;
  for (const Vec2 corner : {Vec2{0, 0}, Vec2{size.x, 0}, Vec2{0, size.y}, size}) {
    own.Add(Apply(layout.transform, corner));
  }
  return {CrsOf(raster.get()), own.low, layout.unit_m};
}

std::optional<Placement> Placement::OnTerrain(const RasterFile& raster, const RasterFile& terrain) {
  if (!terrain) return std::nullopt;
  const Plane world = WorldPlaneOf(terrain);
  // A script that computes costs from the terrain often keeps its grid and loses its CRS.
  const bool same_grid = PixelsOf(raster).high == PixelsOf(terrain).high &&
                         LayoutOf(raster.get()).transform == LayoutOf(terrain.get()).transform;
  if (same_grid) return Placement(raster, {nullptr, world.zero, world.unit_m});
  if (!world.crs || !CrsOf(raster.get())) return std::nullopt;
  const Placement placement(raster, world);
  const Bounds own = placement.Extent();
  const Bounds ground = Placement(terrain, world).Extent();
  const bool overlaps = std::isfinite(own.low.x) && own.low.x < ground.high.x &&
                        own.low.y < ground.high.y && ground.low.x < own.high.x &&
                        ground.low.y < own.high.y;
  return overlaps ? std::optional(placement) : std::nullopt;
}

Vec2 Placement::ToMetres(Vec2 pixel) const {
  const Vec2 offset = to_plane_(Apply(to_own_, pixel)) - plane_.zero;
  return {offset.x * plane_.unit_m.x, offset.y * plane_.unit_m.y};
}

Vec2 Placement::ToPixel(Vec2 metres) const {
  Vec2 own =
      from_plane_(plane_.zero + Vec2{metres.x / plane_.unit_m.x, metres.y / plane_.unit_m.y});
  // The raster's longitudes may run on past 180.
  if (in_degrees_) own.x += 360 * std::round((Apply(to_own_, 0.5 * size_).x - own.x) / 360);
  return Apply(from_own_, own);
}

Vec2 Placement::PixelSize() const {
  const Vec2 middle = 0.5 * size_;
  return {Distance(ToMetres(middle), ToMetres(middle + Vec2{1, 0})),
          Distance(ToMetres(middle), ToMetres(middle + Vec2{0, 1}))};
}

Bounds Placement::Extent() const {
  Bounds extent;
  CellBox{{0, 0}, {kExtentSamples, kExtentSamples}}.ForEach([&](Cell sample) {
    const Vec2 point =
        ToMetres({size_.x * sample.i / kExtentSamples, size_.y * sample.j / kExtentSamples});
    if (std::isnan(point.x + point.y)) extent = {{-kInfinity, -kInfinity}, {kInfinity, kInfinity}};
    extent.Add(point);
  });
  return extent;
}

}  // namespace screeway
