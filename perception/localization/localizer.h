#pragma once

#include <map>
#include <optional>

#include "common/vehicle/pose_history.h"
#include "perception/localization/guarded_filter.h"
#include "perception/localization/landmark_matcher.h"
#include "perception/localization/local_map.h"
#include "perception/localization/smooth_pose.h"

namespace screeway {

// Makes the pose from odometry and the fixes that come with it, and from scans and a saved map if
// it is given any. A GuardedFilter fuses them, and a SmoothPose follows the filter without steps.
class Localizer {
 public:
  explicit Localizer(const Config& config);

  void NoteCommand(double now_s, double speed) { steps_.NoteCommand(now_s, speed); }
  // The pose at the odometry's time. Returns nothing for odometry that is no later than the last.
  std::optional<Pose> Add(const Pose& odometry);
  // The scan has passed CheckScan. `odometry` covers it, and ends with the last that was added.
  void Add(const Scan& scan, const PoseHistory& odometry);

  // These need odometry to have been added.
  Pose pose() const;
  // Carries on from a pose that an earlier localizer made.
  void Resume(const Pose& earlier);
  // Treats the start as only roughly known, until a match with the saved map corrects it.
  void AssumeRoughStart();
  // Call it when the first pose is published. Until then the pose may step.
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
  void MatchScan(const ScanPoints& points);
  void MatchLandmarks(const ScanPoints& points);
  void NoteJump(double jump_m);
  bool CouldHaveBeenDriven(double jump_m) const;
  double now_s() const { return odometry_->time_s(); }
  bool IsRecent(double time_s) const;

  double max_jump_m_;
  double top_speed_;
  StepReader steps_;
  std::map<std::string, Deskewer> deskewers_;  // By Scan.sensor.
  LocalMap map_;
  LandmarkMatcher landmarks_;
  GuardedFilter filter_;
  SmoothPose smooth_;

  std::optional<Pose> odometry_;
  double driven_m_ = 0;  // The distance driven, in which turns on the spot count too.

  // When each kind of evidence last counted.
  double fix_s_ = -kInfinity;
  double landmarks_s_ = -kInfinity;
  double scans_s_ = -kInfinity;
  // The time and driven_m_ when landmarks were last looked for.
  double sought_s_ = -kInfinity;
  double sought_at_m_ = -kInfinity;

  std::optional<double> last_fix_s_;
  std::optional<std::uint32_t> series_;
  std::optional<Vec2> rough_start_;  // Until landmarks are first sighted.
  double odometry_jump_s_ = -kInfinity;
  Vec2 odometry_jumps_;  // The sum of the odometry's jumps.
  double gap_s_ = 0;     // The time without odometry since the position was last judged.
  double jump_s_ = -kInfinity;
  double jump_m_ = 0;

  bool uses_scans_;
  bool at_rest_ = true;
  bool frame_is_fixed_ = false;
  bool lost_ = false;  // The vehicle has not yet found itself in the saved map.
};

}  // namespace screeway
