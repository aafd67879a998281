#pragma once

#include <map>

#include "proto/config.pb.h"
#include "vehicle_io/back_end.h"
#include "vehicle_io/freeze_watch.h"

namespace screeway {

// Finds the faults of a driven vehicle's sensors, and keeps them out of the map.
class SensorWatch {
 public:
  explicit SensorWatch(const Config& config);

  // Removes frozen scans.
  void Filter(double now_s, Readings& readings);
  // Reports silent or frozen sensors in `state`, unless the device already reports a trouble.
  void AddTrouble(double now_s, VehicleState& state) const;

 private:
  double scan_patience_s_;
  double pose_patience_s_;
  double scan_heard_s_ = kInfinity;
  double pose_heard_s_ = kInfinity;
  std::map<std::string, FreezeWatch> freezes_;  // By Scan.sensor.
  std::map<std::string, double> measured_s_;    // When each lidar last gave a new scan.
  bool frozen_ = false;  // The last scan was frozen, and no other lidar works.
};

}  // namespace screeway
