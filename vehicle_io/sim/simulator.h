#pragma once

#include <memory>

#include "vehicle_io/back_end.h"
#include "vehicle_io/sim/scenario.h"

namespace screeway {

class Config;

class Simulator : public BackEnd {
 public:
  virtual const Pose& true_pose() const = 0;
};

// Throws InputError. `layout` has the angles and times of a spinning lidar's scan, for a lidar
// whose beams are not spread as the configuration says.
std::unique_ptr<Simulator> MakeSimulator(const Config& config, const SimScenario& scenario,
                                         const Scan* layout = nullptr);

}  // namespace screeway
