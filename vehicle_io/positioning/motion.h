#pragma once

#include <optional>
#include <string>

#include "common/geometry.h"
#include "vehicle_io/positioning/fix.h"
#include "vehicle_io/positioning/time_series.h"

namespace screeway {

struct Place {
  Vec2 xy;
  double z = 0;
};

// The vehicle's attitude and speed, at any time in the last seconds or a little after the last
// report. Times are those of measurement, and directions are in the local frame.
class Motion {
 public:
  Motion(Place antenna, double heading_offset_rad, double latency_s)
      : antenna_(antenna), heading_offset_rad_(heading_offset_rad), latency_s_(latency_s) {}

  void AddOdometry(const Odometry& odometry, double time_s);
  // Takes the fix's angles and yaw rate. `turned` is true if they come from the device that is
  // mounted with the heading offset.
  void AddAttitude(const Fix& fix, double time_s, bool turned);
  // Takes the antenna's velocity. `noise_m_s` is the speed that noise alone seldom reaches. Add the
  // heading of the same time first.
  void AddVelocity(Vec2 velocity, double noise_m_s, double time_s);
  // Gives a gyro or the steering the heading to count from.
  void AlignAt(double heading_rad, double time_s);

  // Whether a device has ever given the heading, or the course over ground has aligned a gyro.
  // Until then the course over ground stands in, or else the steering.
  bool has_heading() const { return has_heading_ || gyro_aligned(); }
  bool has_attitude() const { return !pitch_.empty(); }
  bool HasGyroAt(double time_s) const { return time_s - gyro_time_s_ < 1.5; }
  bool has_direction() const { return !unexplained_heading_.empty(); }
  double heading_time_s() const { return unexplained_heading_.latest_s(); }
  bool antenna_moves() const { return antenna_moves_; }
  bool HasWheelsAt(double time_s) const { return wheel_speed_.FreshAt(time_s); }
  bool HasSteeringAt(double time_s) const { return curvature_.FreshAt(time_s); }
  bool HasYawRateAt(double time_s) const { return yaw_rate_.FreshAt(time_s - latency_s_); }
  // What is lacking to carry the pose to that time, in plain words; empty if nothing is.
  std::string Lack(double time_s) const;

  double Heading(double time_s) const;  // Not wrapped.
  // The heading's standard deviation, or 0 while only the yaw rate carries the heading on.
  double HeadingDeviation(double time_s) const;
  double Pitch(double time_s) const;
  double Roll(double time_s) const;
  double Speed(double time_s) const;  // Negative in reverse, and exactly zero at rest.
  double TurnRate(double time_s) const;
  // Nothing if the steering is not measured, and the vehicle is too slow for the yaw rate to give
  // the curvature.
  std::optional<double> Curvature(double time_s) const;
  // From the ground under the rear axle to the antenna.
  Place Lever(double time_s) const;
  // How far the ground point under the rear axle moves between the two times, by dead reckoning.
  Place Travel(double from_s, double to_s) const;

 private:
  void AddHeading(double heading_rad, double time_s);
  // The antenna's velocity that comes from the vehicle's turning.
  Vec2 Swing(double time_s) const;
  void AlignGyro(Vec2 velocity, double time_s);
  bool gyro_aligned() const { return aligned_m_ >= kAlignmentMetres; }

  static constexpr double kAlignmentMetres = 2;

  Place antenna_;
  double heading_offset_rad_;
  double latency_s_;
  TimeSeries wheel_speed_;
  TimeSeries ground_speed_;
  TimeSeries curvature_;
  TimeSeries yaw_rate_;  // From a gyro, or else from the wheels and the steering.
  // The heading less the integral of the yaw rate. It changes slowly, so it extrapolates well.
  TimeSeries unexplained_heading_;
  TimeSeries pitch_;
  TimeSeries roll_;
  double gyro_time_s_ = -kInfinity;
  bool has_heading_ = false;
  // The distance driven with the course over ground and the gyro in agreement.
  double aligned_m_ = 0;
  bool antenna_moves_ = false;
};

}  // namespace screeway
