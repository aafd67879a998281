#pragma once

#include <map>
#include <optional>

#include "common/vehicle/pose_history.h"
#include "perception/localization/guarded_filter.h"
#include "perception/localization/landmark_matcher.h"
#include "perception/localization/scan_matcher.h"

namespace screeway {

// Makes the pose from odometry and the fixes that come with it, and from scans and a saved map if
// it is given any.
//
// The pose never steps, so that the wheels are not jerked and perception's map is not smeared. It
// follows the vehicle's motion at once, and leans slowly toward the filter's best estimate.
class Localizer {
 public:
  explicit Localizer(const Config& config);

  void NoteCommand(double now_s, double speed) { steps_.NoteCommand(now_s, speed); }
  // The pose at the odometry's time. Nothing for odometry that is no later than the last.
  std::optional<Pose> Add(const Pose& odometry);
  // The scan has passed CheckScan. `odometry` covers it, and ends with the last that was added.
  void Add(const Scan& scan, const PoseHistory& odometry);

  // These need odometry to have been added.
  Pose pose() const;
  // Carries on from a pose that an earlier localizer made.
  void Resume(const Pose& earlier);
  // Takes the start for a rough one, which a saved map is to correct.
  void DoubtStart();
  // Until it is called, nobody has been told the pose, which may therefore step.
  void FixFrame() { frame_is_fixed_ = true; }

  bool has_fix() const { return odometry_ && odometry_->fix().deviation_m() > 0; }
  bool is_lost() const { return lost_; }
  LandmarkMatcher& landmarks() { return landmarks_; }
  std::size_t map_size() const { return map_.size(); }

 private:
  void Start(const Pose& odometry);
  void Relocate(const Pose2& pose, double deviation_m, double deviation_rad);
  void Advance(const Pose& last, const OdometryStep& step);
  void JudgeOdometry(const OdometryStep& step);
  void JudgeFix(const EarthFix& fix);
  void FollowLocalPose(const Pose2& before);
  void Lean(const OdometryStep& step);
  void MatchScan(const ScanPoints& points);
  void MatchLandmarks(const ScanPoints& points);
  void NoteJump(double jump_m);
  bool CouldHaveBeenDriven(double jump_m) const;
  double now_s() const { return odometry_->time_s(); }
  bool IsRecent(double time_s) const;
  Eigen::Isometry3d LocalPose() const;

  double max_jump_m_;
  double top_speed_;
  StepReader steps_;
  std::map<std::string, Deskewer> deskewers_;  // By Scan.sensor.
  SurfelMap map_;
  ScanMatcher matcher_;
  LandmarkMatcher landmarks_;
  GuardedFilter filter_;

  std::optional<Pose> odometry_;
  double driven_m_ = 0;  // A turn on the spot counts too.
  // The pose, and the motion that it has yet to make because the wheels stand.
  Pose2 shown_;
  Pose2 withheld_;
  double z_m_ = 0;
  double z_correction_m_ = 0;
  // What the local pose has beyond the filter's plane.
  double local_z_m_ = 0;
  double local_pitch_offset_ = 0;
  double local_roll_offset_ = 0;

  // When each kind of evidence last counted.
  double fix_s_ = -kInfinity;
  double landmarks_s_ = -kInfinity;
  double scans_s_ = -kInfinity;
  struct Mark {
    double time_s = -kInfinity;
    double driven_m = -kInfinity;
  };
  std::map<std::string, Mark> mapped_;  // When each lidar last added to the local map.
  Mark sought_;                         // When landmarks were last looked for.

  std::optional<double> last_fix_s_;
  std::optional<std::uint32_t> series_;
  std::optional<Vec2> rough_start_;  // Until landmarks are first sighted.
  double odometry_jump_s_ = -kInfinity;
  Vec2 odometry_jumps_;  // Their sum.
  double gap_s_ = 0;     // Of the odometry, since the position was last judged.
  double jump_s_ = -kInfinity;
  double jump_m_ = 0;

  bool uses_scans_;
  bool at_rest_ = true;
  bool frame_is_fixed_ = false;
  bool lost_ = false;        // In the saved map.
  bool catches_up_ = false;  // With a correction that came when it was no longer lost.
};

}  // namespace screeway
