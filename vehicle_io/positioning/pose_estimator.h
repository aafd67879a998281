#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>

#include "common/places/local_frame.h"
#include "proto/positioning.pb.h"
#include "proto/sensors.pb.h"
#include "vehicle_io/positioning/device_choice.h"
#include "vehicle_io/positioning/fix_timer.h"
#include "vehicle_io/positioning/fix_velocity.h"
#include "vehicle_io/positioning/motion_check.h"
#include "vehicle_io/positioning/reckoner.h"

namespace screeway {

// For driving there is no pose without roll and pitch, nor without a heading or an aligned gyro. A
// replay makes do with the course over ground as its heading, once the vehicle has moved, or with
// the steering where there is no GNSS.
enum class PoseUse { kDriving, kReplay };

struct PoseEstimate {
  std::optional<Pose> pose;  // Odometry, with its fix.
  // Why there is no pose, or why a replay's pose would be unfit for driving; otherwise empty.
  std::string reason;
};

// Makes the odometry and its fixes from a GNSS/INS and the wheels. Every time is by the bridge's
// clock, and none goes back. z is zero where the first pose stands, unless the origin has an
// altitude.
class PoseEstimator {
 public:
  explicit PoseEstimator(const PositioningConfig& config, PoseUse use = PoseUse::kDriving);

  // Takes any subset of the fields, at 1 to 50 Hz. A quality holds until the next one. Gives the
  // part of the report that was used; see DeviceChoice.
  Fix Add(Fix fix, double arrival_s, DeviceChoice::Device device = PositioningConfig::DEVICE_GNSS);
  void Add(Odometry odometry, double arrival_s);
  // Sets positioning.start, if it is not set yet.
  void SuggestStart(const Pose2& start);

  // Call steadily, such as at 50 Hz, even while there is no pose.
  PoseEstimate Estimate(double now_s);

  // Absent until the first good fix, unless the configuration has an origin.
  const std::optional<LocalFrame>& frame() const { return frame_; }
  // The altitude of z = 0, once it is known.
  std::optional<double> datum_m() const { return position_.datum_m(); }
  // Negative in reverse.
  double Speed(double now_s) const { return motion_.Speed(now_s); }
  FixQuality quality() const { return quality_.value_or(FixQuality::kNone); }

 private:
  // A position and a velocity, which wait a moment for the rest of their epoch.
  struct Epoch {
    double time_s;
    double arrival_s;
    Fix fix;
  };

  bool uses_gnss() const { return !config_.has_use_gnss() || config_.use_gnss(); }
  void Take(Fix fix, double time_s, double arrival_s, bool gives_heading);
  bool IsGood(FixQuality quality) const;
  void UseEpochs(double now_s);
  void Use(const Epoch& epoch);
  void UsePosition(const Epoch& epoch, Vec2 antenna);
  std::string Lack(double now_s) const;
  std::string Fault(double now_s) const;
  Pose Advance(double now_s);
  void SetHeading(Pose& odometry);

  PositioningConfig config_;
  PoseUse use_;
  std::optional<LocalFrame> frame_;
  double convergence_rad_ = 0;
  DeviceChoice choice_;
  std::map<DeviceChoice::Device, FixTimer> timers_;
  FixVelocity velocity_;
  Motion motion_;
  MotionCheck check_;
  Reckoner position_;
  std::deque<Epoch> waiting_;
  std::optional<FixQuality> quality_;
  TimeSeries used_qualities_;  // One for each position that was used.
  double stamped_heading_s_ = -kInfinity;
  std::optional<Pose> last_;
  // From the motion's heading to the odometry's, which does not step when a lost heading returns.
  double turned_rad_ = 0;
  bool has_compass_ = false;  // The heading is not from GNSS, and so mostly magnetic.
};

}  // namespace screeway
