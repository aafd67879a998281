#pragma once

#include <vector>

#include "common/vehicle/vehicle_model.h"
#include "proto/bridge.pb.h"
#include "proto/operator.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

struct Readings {
  std::vector<Pose> poses;  // Odometry with its GNSS fixes; a replay gives localized poses.
  std::vector<Scan> scans;
  std::vector<GnssFix> fixes;
  std::vector<SimTruth> truths;
  std::vector<Request> requests;  // The operator's requests in a recording.
};

// A vehicle, as the bridge sees it.
class BackEnd {
 public:
  virtual ~BackEnd() = default;

  // What was measured since the last call, up to `now_s`.
  virtual Readings Read(double now_s) = 0;
  virtual void Actuate(double now_s, SpeedAndArc order) = 0;

  // Called with SetPoint::arming before each set-point; with 0 once the bridge has ended the
  // arming.
  virtual void NoteArming(std::uint64_t /*arming*/) {}
  virtual VehicleState State() const { return {}; }
};

}  // namespace screeway
