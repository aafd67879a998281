// A made-up drive over hills. Its NMEA sentences come late to a PoseEstimator, whose poses go to a
// Localizer without scans.
#pragma once

#include <functional>
#include <vector>

#include "vehicle_io/positioning/nmea_sentence.h"
#include "vehicle_io/positioning/pose_estimator.h"

namespace screeway {

struct Moment {
  Pose truth;
  PoseEstimate estimate;

  double time_s() const { return truth.time_s(); }
  // These throw if there is no pose.
  Vec2 Error() const;
  double HeadingErrorDeg() const;
};

// The vehicle rests for 5 s, speeds up to 8 m/s, weaves, stops at 40 s, reverses through a turn
// from 45 s, and rests from 56 s on. It starts 15 km east of the origin.
struct Drive {
  Drive();
  std::vector<Moment> Run() const;

  PositioningConfig config;
  PoseUse use = PoseUse::kDriving;
  // With no sentences, each report comes whole and has the yaw rate, as from an autopilot.
  std::vector<NmeaType> sentences{NmeaType::kGga, NmeaType::kVtg, NmeaType::kPashr};
  int rate_hz = 10;
  double noise = 1;  // 1 for 1 cm, 2 cm/s and 0.02 degrees.
  double device_yaw_deg = 0;
  Vec2 start{15000, 0};
  // These change a report before it is sent, or return false to lose it.
  std::function<bool(double time_s, Fix&)> on_fix = [](double, Fix&) { return true; };
  std::function<bool(double time_s, Odometry&)> on_odometry = [](double, Odometry&) {
    return true;
  };
};

void Shift(Fix& fix, Vec2 by);

// The greatest value over the moments from `from_s` to `to_s`.
double Worst(const std::vector<Moment>& moments, double from_s, double to_s,
             const std::function<double(const Moment&)>& value);

}  // namespace screeway
