#include "console/maps/priors.h"

#include <fmt/core.h>

#include "common/conversions.h"
#include "common/input_error.h"
#include "common/io/limits.h"
#include "common/io/log.h"
#include "console/rasters/elevation.h"
#include "console/rasters/map_limits.h"
#include "planner/map/cost_raster.h"
#include "planner/map/ground_cost.h"
#include "proto/config.pb.h"
#include "vehicle_io/rasters.h"

namespace screeway {
namespace {

constexpr double kMostPixels = 16e6;
constexpr double kMostSourcePixels = 4e9;
// These three keep within the limits of a CostRaster.
constexpr double kLongestSide = 8190;
constexpr double kFinestPixel = 0.01;
constexpr double kCoarsestPixel = 1000;
// Over this many pixels, any projection is as good as straight.
constexpr int kStraightRun = 16;

// How many pixels of `size` make one of at least `wanted`, give or take a projection's scale.
int PoolingFor(double size, double wanted) {
  return static_cast<int>(std::clamp(std::ceil(0.995 * wanted / size), 1.0, 1e6));
}

// The north-up grid of square pixels that a raster is brought to.
class Resampling {
 public:
  Resampling(const RasterFile& raster, const Placement& placement, double finest_pixel)
      : placement_(placement), extent_(placement.Extent()) {
    const auto refusal = [&](const std::string& why) {
      return InputError(fmt::format("{}: {}", NameOf(raster), why));
    };
    const CellBox pixels = PixelsOf(raster);
    if (!(std::max({-extent_.low.x, -extent_.low.y, extent_.high.x, extent_.high.y}) <
          kFarthestCoordinate) ||
        1.0 * pixels.width() * pixels.height() > kMostSourcePixels) {
      throw refusal("it is too large; cut out the site with gdal_translate -projwin");
    }
    const Vec2 size = placement.PixelSize();
    const double wanted = std::max(finest_pixel, FinestPixelFor(extent_.high - extent_.low));
    pooling_ = {PoolingFor(size.x, wanted), PoolingFor(size.y, wanted)};
    if (std::max(pooling_.i, pooling_.j) > kLargestPooling ||
        (!CrsOf(raster.get()) && std::min(size.x, size.y) < kFinestPixel)) {
      throw refusal(
          fmt::format("its pixels measure {:g} by {:g} m; if those are degrees, give it "
                      "its CRS with gdal_translate -a_srs",
                      size.x, size.y));
    }
    pool_size_ = {size.x * pooling_.i, size.y * pooling_.j};
    pixel_size_ = std::clamp(std::min(pool_size_.x, pool_size_.y), wanted, kCoarsestPixel);
  }

  // How many of the raster's columns and rows are averaged into one pool, and its size in metres.
  Cell pooling() const { return pooling_; }
  Vec2 pool_size() const { return pool_size_; }

  // Each pixel takes the cost of the pool under its middle.
  template <class CostOfPool>
  CostRaster Paint(CostRaster::Kind kind, const CellBox& pools, CostOfPool cost_of) const {
    const auto count = [&](double length) {
      return std::max(1, static_cast<int>(std::ceil(length / pixel_size_ - 0.01)));
    };
    const int width = count(extent_.high.x - extent_.low.x);
    const int height = count(extent_.high.y - extent_.low.y);
    CostRaster raster;
    raster.set_kind(kind);
    if (placement_.origin()) *raster.mutable_origin() = ToGeoPoint(*placement_.origin());
    *raster.mutable_corner() = ToPoint(extent_.low);
    raster.set_pixel_size_m(pixel_size_);
    raster.set_width(width);
    std::string& costs = *raster.mutable_costs();
    costs.reserve(static_cast<std::size_t>(width) * height);
    Vec2 from;
    Vec2 to;
    CellBox{{0, 0}, {width - 1, height - 1}}.ForEach([&](Cell pixel) {
      const int along = pixel.i % kStraightRun;
      if (along == 0) {
        from = pixel.i == 0 ? PoolUnder(pixel) : to;
        to = PoolUnder(pixel + Cell{kStraightRun, 0});
      }
      const Vec2 pool = from + (1.0 * along / kStraightRun) * (to - from);
      const bool inside =
          pool.x >= 0 && pool.y >= 0 && pool.x < pools.width() && pool.y < pools.height();
      costs.push_back(static_cast<char>(
          inside ? cost_of(Cell{FloorToInt(pool.x), FloorToInt(pool.y)}) : kUnknownCost));
    });
    return raster;
  }

 private:
  Vec2 PoolUnder(Cell pixel) const {
    const Vec2 own = placement_.ToPixel(extent_.low + Lattice(pixel_size_).Centre(pixel));
    return {own.x / pooling_.i, own.y / pooling_.j};
  }

  const Placement& placement_;
  Bounds extent_;
  Cell pooling_;
  Vec2 pool_size_;
  double pixel_size_ = 0;
};

}  // namespace

double FinestPixelFor(Vec2 size) {
  return std::max(std::sqrt(size.x * size.y / kMostPixels),
                  std::max(size.x, size.y) / kLongestSide);
}

CostRaster PriorFromHeights(const RasterFile& raster, const Placement& placement,
                            const Config& config) {
  // With pixels finer than perception's cells, every stone would be a cliff.
  const Resampling grid(raster, placement, config.perception().cell_size_m());
  const Band heights = ReadBand(raster, grid.pooling(), LayoutOf(raster.get()).height_unit_m);
  const double steepest = Radians(config.perception().max_slope_deg());
  return grid.Paint(CostRaster::KIND_TERRAIN, heights.box, [&](Cell pool) {
    const double slope = SlopeAt(heights, pool, grid.pool_size());
    if (std::isnan(slope)) return kUnknownCost;
    return slope > steepest ? kBlockedCost : CostByte(SlopeFactor(config, slope));
  });
}

CostRaster PriorFromCosts(const RasterFile& raster, const Placement& placement) {
  const Resampling grid(raster, placement, kFinestPixel);
  const Band factors = ReadBand(raster, grid.pooling(), 1);
  const double dearest = FactorOf(kBlockedCost - 1);
  const auto outside = std::ranges::find_if(
      factors.values, [&](float factor) { return factor < 1 || factor > dearest; });
  if (outside != factors.values.end()) {
    LogWarning(fmt::format(
        "{}: costs run from 1 to {:.1f}; others, such as {:g}, count as the nearer of the two",
        NameOf(raster), dearest, *outside));
  }
  return grid.Paint(CostRaster::KIND_USER, factors.box, [&](Cell pool) {
    const double factor = factors.At(pool);
    return std::isnan(factor) ? kUnknownCost : CostByte(std::min(factor, dearest));
  });
}

RosPrior PriorFromRosMap(const std::filesystem::path& file, const Config& config) {
  const double finest = std::max(kFinestPixel, config.perception().cell_size_m() / kWallSamples);
  const RosMap map = ReadRosMap(file, [&](int width, int height, double pixel_size_m) {
    const int to_fit = static_cast<int>(std::ceil(FinestPixelFor({1.0 * width, 1.0 * height})));
    return std::max(to_fit, static_cast<int>(std::ceil(finest / pixel_size_m - 1e-9)));
  });
  CostRaster raster;
  *raster.mutable_corner() = ToPoint(map.origin.position);
  raster.set_heading_rad(WrapAngle(map.origin.heading));
  raster.set_pixel_size_m(map.cell_size_m);
  raster.set_width(map.box.width());
  if (const std::string fault = FindBrokenLimit(raster); !fault.empty()) {
    throw InputError(fmt::format("{}: its origin or resolution does not fit the vehicle's x,y: {}",
                                 file.string(), fault));
  }
  raster.mutable_costs()->reserve(map.occupancy.size());
  for (const std::int8_t occupancy : map.occupancy) {
    const double factor = occupancy == RosMap::kOccupied
                              ? kInfinity
                              : 1 + (kHighestWeight - 1) * occupancy / (RosMap::kOccupied - 1);
    raster.mutable_costs()->push_back(
        static_cast<char>(occupancy == RosMap::kUnknown ? kUnknownCost : CostByte(factor)));
  }
  return {std::move(raster), map.image};
}

}  // namespace screeway
