#include "vehicle_io/sim/media.h"

#include "common/grid/cell.h"

namespace screeway {
namespace {

// As multiples of the plants' height: the width of a tuft, and the length of a step along a ray.
constexpr double kTuftWidth = 1.5;
constexpr double kRayStep = 0.3;
// No terrain that can be driven rises faster than this along a ray.
constexpr double kSteepestGround = 0.4;

// A random number from 0 to 1 that is always the same for one tuft.
double LuckOf(Cell tuft, std::uint32_t stream) {
  return Dice(static_cast<std::uint32_t>(tuft.i) * 65599U + static_cast<std::uint32_t>(tuft.j),
              stream)
      .Uniform();
}

// The distance to the patch of plants; zero inside it.
double DistanceTo(const World::Plants& plants, Vec2 place) {
  const Footprint box{plants.length() / 2, plants.length() / 2, plants.width() / 2};
  return std::max(box.DistanceTo(place - Vec2{plants.x(), plants.y()}) - plants.radius(), 0.0);
}

}  // namespace

void Media::StopRays(double time_s, std::span<const Ray> rays, float max_range, Dice& dice,
                     std::span<float> ranges) const {
  const auto stop = [&](auto meet) {
    for (std::size_t k = 0; k < rays.size(); ++k) {
      const float reach = ranges[k] > 0 ? ranges[k] : max_range;
      const float range = meet(rays[k], reach, -std::log(1 - dice.Uniform()));
      if (range < reach) ranges[k] = range;
    }
  };
  for (const World::Dust& dust : world_.dust()) {
    if (dust.has_until_s() && time_s >= dust.until_s()) continue;
    const auto z = static_cast<float>(ground_.HeightAt({dust.x(), dust.y()}));
    stop([&](const Ray& ray, float reach, double depth) {
      return Meet(dust, z, ray, reach, depth);
    });
  }
  for (const World::Plants& plants : world_.plants()) {
    if (DistanceTo(plants, {rays[0].origin.x(), rays[0].origin.y()}) > max_range) continue;
    stop(
        [&](const Ray& ray, float reach, double depth) { return Meet(plants, ray, reach, depth); });
  }
}

float Media::Meet(const World::Dust& dust, float centre_z, const Ray& ray, float reach,
                  double depth) {
  const Eigen::Vector3f to_centre =
      Eigen::Vector3d(dust.x(), dust.y(), centre_z).cast<float>() - ray.origin;
  const double along = to_centre.dot(ray.direction);
  const double square = along * along - to_centre.squaredNorm() + dust.radius() * dust.radius();
  if (square < 0) return reach;
  const double range = std::max(along - std::sqrt(square), 0.0) + depth / dust.density();
  return range < along + std::sqrt(square) ? std::min(static_cast<float>(range), reach) : reach;
}

float Media::Meet(const World::Plants& plants, const Ray& ray, float reach, double depth) const {
  const Lattice tufts(kTuftWidth * plants.height());
  const double step = kRayStep * plants.height();
  const double closing = std::max(kSteepestGround - ray.direction.z(), 1e-3);
  for (double range = 0; range < reach;) {
    const Eigen::Vector3f point = ray.origin + static_cast<float>(range) * ray.direction;
    const Vec2 place{point.x(), point.y()};
    const double above = std::max(point.z() - ground_.HeightAt(place), 0.0);
    const double clear = std::max(DistanceTo(plants, place), (above - plants.height()) / closing);
    if (clear > 0) {
      range += std::max(clear, step);
      continue;
    }
    const Cell tuft = tufts.CellAt(place);
    const double height = plants.height() * std::lerp(0.5, 1.0, LuckOf(tuft, 0));
    const double density =
        plants.density() * std::lerp(0.5, 1.5, LuckOf(tuft, 1)) * std::max(1 - above / height, 0.0);
    if (density * step > depth) return std::min(static_cast<float>(range + depth / density), reach);
    depth -= density * step;
    range += step;
  }
  return reach;
}

}  // namespace screeway
