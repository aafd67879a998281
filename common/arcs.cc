#include "common/arcs.h"

#include "proto/config.pb.h"

namespace screeway {

std::vector<double> ArcCurvatures(const Config& config) {
  const int each_side = static_cast<int>(config.arcs().count()) / 2;
  std::vector<double> curvatures;
  for (int arc = -each_side; arc <= each_side; ++arc) {
    curvatures.push_back(config.vehicle().max_curvature_per_m() * arc / each_side);
  }
  return curvatures;
}

Footprint BodyOf(const VehicleConfig& vehicle) {
  return {vehicle.front_m(), vehicle.rear_m(), vehicle.width_m() / 2};
}

}  // namespace screeway
