#pragma once

#include "vehicle_io/positioning/motion.h"

namespace screeway {

// A position that follows the fixes and never steps. An anchor goes from fix to fix, and is carried
// to the present by dead reckoning; the position that is shown moves by dead reckoning too, and
// leans toward it. What the motion cannot explain of a fix's move is kept out of the anchor, in an
// offset that is worked off with the distance driven. A fix that jumps back cancels its own jump.
class FixFollower {
 public:
  // Metres of the offset that are worked off in each metre driven.
  static constexpr double kOffsetRate = 0.02;

  // `datum_m` is the altitude of z = 0.
  explicit FixFollower(std::optional<double> datum_m = {}) : datum_m_(datum_m) {}

  std::optional<double> datum_m() const { return datum_m_; }
  bool started() const { return started_; }
  // The next fix starts it again, with no regard to where it was.
  void Stop(bool keep_offset);

  // `position` is of the ground under the rear axle. The part of its move that dead reckoning may
  // miss is `tolerance_m`, and a little of the distance. Times must rise.
  void AddFix(const Motion& motion, double time_s, Vec2 position, double tolerance_m);
  // At the time of the last fix. The first sets the datum, if there is none.
  void AddAltitude(double altitude_m);

  // Moves on to that time. It must have started.
  Place Advance(const Motion& motion, double now_s);

  // From the track to where the fixes say it is.
  Vec2 offset() const { return offset_; }
  // True distance for each metre that the speed claims.
  double scale() const { return Norm(calibration_); }

 private:
  Place Carried(Place from, const Place& travel) const;
  void MoveAnchor(const Motion& motion, double time_s);
  void Calibrate(Vec2 surprise);

  bool started_ = false;
  Place anchor_;
  double anchor_time_s_ = 0;
  Vec2 travel_since_fix_;
  Place shown_;
  std::optional<double> shown_time_s_;
  Vec2 offset_;
  double jump_time_s_ = -kInfinity;
  bool last_fix_jumped_ = false;
  // Where a metre straight ahead really leads: worn tyres, a crooked mount.
  Vec2 calibration_{1, 0};
  std::optional<double> datum_m_;
};

}  // namespace screeway
