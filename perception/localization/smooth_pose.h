#pragma once

#include "perception/localization/step_reader.h"

namespace screeway {

// The pose that the localizer publishes. It never steps, so that the wheels are not jerked and
// perception's map is not smeared. It follows the vehicle's motion at once, and leans toward the
// filter's estimate by a little for each metre driven.
class SmoothPose {
 public:
  struct Conditions {
    bool at_rest;
    bool may_step;       // No pose has been published yet.
    bool scans_hold;     // Scan matching has lately fixed the position.
    double fix_slack_m;  // See EarthFix.slack_m.
  };

  const Pose2& pose() const { return pose_; }
  double z_m() const { return z_m_; }

  void JumpTo(const Pose2& pose);
  void JumpToHeight(double z_m);

  // A motion is in the vehicle's frame.
  void Move(const Pose2& motion);
  // Like Move, but while the wheels stand a small motion is held back, since it is probably noise.
  void MoveUnlessAtRest(const Pose2& motion);
  void Rise(double by_m) { z_m_ += by_m; }

  // Sets the height to lean toward, which rises with the pose from then on.
  void AimAtHeight(double z_m) { z_correction_m_ = z_m - z_m_; }
  void LowerAim(double by_m) { z_correction_m_ -= by_m; }

  // Leans faster until the pose has reached the estimate.
  void CatchUp() { catches_up_ = true; }
  // Call it once for each odometry step.
  void LeanToward(const Pose2& estimate, const OdometryStep& step, const Conditions& conditions);

 private:
  Pose2 pose_;
  Pose2 withheld_;  // The motion that MoveUnlessAtRest has held back.
  double z_m_ = 0;
  double z_correction_m_ = 0;
  bool catches_up_ = false;
};

}  // namespace screeway
