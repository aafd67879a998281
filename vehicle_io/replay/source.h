#pragma once

#include <Eigen/Geometry>
#include <optional>
#include <variant>

#include "common/geometry.h"
#include "common/places/local_frame.h"
#include "vehicle_io/back_end.h"

namespace screeway {

struct Cue {
  double time_s = 0;  // When the message is played. Times in the message are by the same clock.
  std::variant<Pose, Scan, GnssFix, Request> message;
};

// Something recorded, read as it is played.
class Source {
 public:
  virtual ~Source() = default;

  // The next cue, in the order of their times, which start near 0. Throws InputError.
  virtual std::optional<Cue> Next() = 0;
  // From the rangefinder's frame to the vehicle's, if the source says.
  virtual std::optional<Eigen::Isometry3d> Mount() const { return std::nullopt; }
  // What the source has had to assume, for the user; empty if nothing.
  virtual std::string Caveat() const { return ""; }
  // Where x = y = 0 of its poses lies, if what has been read so far says.
  virtual std::optional<Geodetic> Origin() const { return std::nullopt; }
  // Whether its poses were recorded, and not made from its scans.
  virtual bool HasPoses() const { return true; }
  // What the source adds to the stamps of its sweeps.
  virtual double ClockOffset() const { return 0; }
};

// Turns a source's times into a replay's: they start near 0, and a step of its clock is taken out.
class Timeline {
 public:
  // A source that starts near `start_s` keeps its times.
  explicit Timeline(double start_s = -kInfinity) : last_s_(start_s) {}

  double Place(double source_s) {
    if (std::abs(source_s - last_s_) > kLongestStepSeconds) {
      offset_s_ = latest_s_ + kPauseSeconds - source_s;
    }
    last_s_ = source_s;
    latest_s_ = std::max(latest_s_, source_s + offset_s_);
    return source_s + offset_s_;
  }

 private:
  static constexpr double kLongestStepSeconds = 30;
  // Longer than a scan takes.
  static constexpr double kPauseSeconds = 1;

  double last_s_;
  double latest_s_ = 0;
  double offset_s_ = 0;
};

}  // namespace screeway
