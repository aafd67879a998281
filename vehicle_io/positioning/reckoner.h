#pragma once

#include <optional>

#include "proto/sensors.pb.h"
#include "vehicle_io/positioning/motion.h"

namespace screeway {

// The position by dead reckoning, and the last fix carried along with it to the present.
class Reckoner {
 public:
  // `datum_m` is the altitude of z = 0.
  explicit Reckoner(std::optional<double> datum_m) : datum_m_(datum_m) {}

  std::optional<double> datum_m() const { return datum_m_; }
  bool started() const { return started_; }
  void Start(Vec2 position);
  // The motion is unknown for a while, so only a new fix can say where the vehicle is afterwards.
  void Interrupt();
  // As Interrupt, for when the motion so far has been found wrong. Later fixes begin a new series.
  void Disown();

  // `position` is the ground point under the rear axle. Times must rise. The first fix starts the
  // reckoning.
  void AddFix(double time_s, Vec2 position, double deviation_m, double slack_m);
  // Takes the altitude at the time of the last fix. The first altitude sets the datum, if there is
  // none.
  void AddAltitude(double altitude_m);

  // Moves on to the pose's time, and sets its position and that of its fix. The odometry's heading
  // is `turned_rad` to the left of the motion's. The reckoning must have started.
  void Advance(const Motion& motion, double turned_rad, Pose& odometry);

 private:
  bool started_ = false;
  Place place_;
  std::optional<double> time_s_;
  EarthFix fix_;
  // A fix of this series has been published, so Disown must change the series number.
  bool spent_ = false;
  std::optional<double> datum_m_;
};

}  // namespace screeway
