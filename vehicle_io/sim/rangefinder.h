#pragma once

#include "common/vehicle/pose_history.h"
#include "proto/config.pb.h"
#include "proto/sensors.pb.h"
#include "vehicle_io/sim/dice.h"
#include "vehicle_io/sim/faults.h"
#include "vehicle_io/sim/media.h"

namespace screeway {

// The angles and times of a scan whose rows and columns are evenly spread.
Scan EvenLayout(const RangefinderConfig& sensor);

// The simulated lidar. It casts each column, or each row, from the pose at its own time.
class Rangefinder {
 public:
  Rangefinder(const Config& config, std::uint32_t seed)
      : Rangefinder(config, EvenLayout(config.rangefinder()), seed) {}
  Rangefinder(const Config& config, const Scan& layout, std::uint32_t seed);

  // The scan that ends at `time_s`, along the true motion.
  const Scan& Measure(double time_s, const Scene& scene, const Media& media,
                      const PoseHistory& motion, const Faults& faults);

 private:
  void Aim(const PoseHistory& motion, bool tilted);
  void MixEdgePixels();
  void AddOwnEchoes();
  void AddErrors(bool rain, bool nans);

  Config config_;
  Eigen::Isometry3d mount_;  // The true one.
  int rows_;
  int columns_;
  Dice dice_;
  std::vector<Eigen::Vector3f> beams_;  // In the sensor's frame.
  std::vector<Ray> rays_;
  std::vector<float> ranges_;
  Scan scan_;
};

}  // namespace screeway
