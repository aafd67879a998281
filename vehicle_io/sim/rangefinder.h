#pragma once

#include "common/vehicle/pose_history.h"
#include "proto/config.pb.h"
#include "proto/sensors.pb.h"
#include "vehicle_io/sim/dice.h"
#include "vehicle_io/sim/faults.h"
#include "vehicle_io/sim/media.h"

namespace screeway {

// The angles and times of a scan with the configured beams, and evenly spread columns.
Scan EvenLayout(const RangefinderConfig& sensor);

// The simulated lidar. It casts each column, or each row, from the pose at its own time. A lidar
// whose pattern does not repeat draws new directions for every scan, and gives a cloud.
class Rangefinder {
 public:
  Rangefinder(const Config& config, std::uint32_t seed)
      : Rangefinder(config, EvenLayout(config.rangefinder()), seed) {}
  // Each of a vehicle's lidars has its own `number`, and so its own errors.
  Rangefinder(const Config& config, const Scan& layout, std::uint32_t seed,
              std::uint32_t number = 0);

  // The scan that ends at `time_s`, along the true motion.
  const Scan& Measure(double time_s, const Scene& scene, const Media& media,
                      const PoseHistory& motion, const Faults& faults);

 private:
  void Aim(const PoseHistory& motion, bool tilted);
  void Scatter();
  void FillCloud();
  void MixEdgePixels();
  void AddOwnEchoes();
  void AddErrors(bool rain, bool nans);

  Config config_;
  Eigen::Isometry3d mount_;  // The true mount, with the simulated errors.
  int rows_;
  int columns_;
  Dice dice_;
  std::vector<Eigen::Vector3f> beams_;  // In the sensor's frame.
  std::vector<Ray> rays_;
  std::vector<float> ranges_;
  Scan scan_;
  bool repeats_ = true;
  Scan cloud_;
};

}  // namespace screeway
