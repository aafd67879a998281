#pragma once

#include <vector>

#include "proto/sensors.pb.h"

namespace screeway {

struct Readings {
  std::vector<Pose> poses;
  std::vector<Scan> scans;
  std::vector<SimTruth> truths;
};

// A vehicle, as the bridge sees it.
class BackEnd {
 public:
  virtual ~BackEnd() = default;

  // What was measured since the last call, up to `now_s`.
  virtual Readings Read(double now_s) = 0;
  virtual void Actuate(double now_s, double speed, double curvature) = 0;
};

}  // namespace screeway
