#pragma once

#include <span>

#include "vehicle_io/sim/dice.h"
#include "vehicle_io/sim/scene.h"

namespace screeway {

// The world's plants and dust. Each stops a ray by the Beer-Lambert law: with the same chance in
// every metre of equal density. Plants grow in tufts, and thin out evenly from roots to tips.
class Media {
 public:
  // Keeps references to both.
  Media(const World& world, const HeightField& ground) : world_(world), ground_(ground) {}

  // Shortens the range of each ray that is stopped. A range of 0 is no echo.
  void StopRays(double time_s, std::span<const Ray> rays, float max_range, Dice& dice,
                std::span<float> ranges) const;

 private:
  // Both return the range at which the ray has crossed the optical depth `depth`, or `reach` if
  // that is nearer.
  static float Meet(const World::Dust& dust, float centre_z, const Ray& ray, float reach,
                    double depth);
  float Meet(const World::Plants& plants, const Ray& ray, float reach, double depth) const;

  const World& world_;
  const HeightField& ground_;
};

}  // namespace screeway
