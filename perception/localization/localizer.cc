#include "perception/localization/localizer.h"

#include <fmt/core.h>

#include <utility>

#include "common/conversions.h"
#include "common/vehicle/lidar_models.h"
#include "perception/scan/scan_check.h"

namespace screeway {
namespace {

constexpr double kRenewalInVoxels = 15;
// A scan this recent can tell that the vehicle did not jump.
constexpr double kWitnessSeconds = 0.5;
constexpr double kRecentSeconds = 2;
constexpr double kFaultSeconds = 1;
constexpr double kAbsurdMetres = 1e6;

// Odometry that no filter has followed may have drifted by this share of its distance.
constexpr double kUnfollowedDrift = 0.01;
constexpr double kResumedHeadingDeviationRad = Radians(0.3);
// After a gap, a step of more than this many times safety.max_pose_jump_m more likely means that
// somebody drove the vehicle than that the position is wrong.
constexpr double kLargestLikelyJump = 5;

// A rough start is searched for within twice these standard deviations.
constexpr double kRoughStartMetres = 1.75;
constexpr double kRoughStartRad = Radians(11);
constexpr double kLongestSwingInRanges = 3;
constexpr double kFoundInVoxels = 0.6;
constexpr double kSearchPeriodSeconds = 0.5;
constexpr double kSightingEveryVoxels = 2;

}  // namespace

Localizer::Localizer(const Config& config)
    : max_jump_m_(config.safety().max_pose_jump_m()),
      top_speed_(config.vehicle().max_speed_m_s()),
      steps_(config),
      map_(config),
      landmarks_(config),
      filter_(PoseFilter({}, kRenewalInVoxels * VoxelSizeOf(config))),
      uses_scans_(!config.localizer().has_use_scans() || config.localizer().use_scans()) {
  for (const std::string& name : LidarNames(config))
    deskewers_.try_emplace(name, WithLidar(config, name), MatchingRangeOf(config));
}

std::optional<Pose> Localizer::Add(const Pose& odometry) {
  // A clock that has gone far back means that the bridge has restarted.
  if (!odometry_ || odometry.time_s() < now_s() - kRecentSeconds)
    Start(odometry);
  else if (odometry.time_s() <= now_s())
    return std::nullopt;
  const Pose last = *std::exchange(odometry_, odometry);
  const OdometryStep step =
      odometry.time_s() > last.time_s() ? steps_.Read(last, odometry) : OdometryStep();
  if (step.seconds > 0) Advance(last, step);

  const EarthFix& fix = odometry.fix();
  if (!has_fix()) JudgeOdometry(step);
  if (has_fix() && std::exchange(last_fix_s_, fix.time_s()) != fix.time_s()) JudgeFix(fix);
  // A saved map tells the heading better than a compass, and may itself be turned a little.
  if (fix.heading_deviation_rad() > 0 && !IsRecent(landmarks_s_))
    filter_.AddHeading(fix.heading_rad(), fix.heading_deviation_rad());
  smooth_.LeanToward(filter_->world(), step,
                     {.at_rest = at_rest_,
                      .may_step = !frame_is_fixed_,
                      .scans_hold = IsRecent(scans_s_),
                      .fix_slack_m = odometry_->fix().slack_m()});
  // Restarts after absurd odometry has made the state huge or NaN, from which the filter cannot
  // recover.
  if (!(Norm(filter_->local().position) + std::abs(map_.z_m()) + Norm(smooth_.pose().position) +
            filter_->deviation_m() <
        kAbsurdMetres))
    Start(odometry);
  return pose();
}

void Localizer::Start(const Pose& odometry) {
  odometry_ = odometry;
  smooth_.JumpToHeight(odometry.z_m());
  filter_ = GuardedFilter(PoseFilter({}, kRenewalInVoxels * map_.voxel_size_m()));
  series_.reset();
  last_fix_s_.reset();
  map_.Reset();
  const EarthFix& fix = odometry.fix();
  const bool has_heading = fix.heading_deviation_rad() > 0;
  // With no fix, the start is exact by definition. The first heading is added after this.
  Relocate({ToPose2(odometry).position, has_heading ? fix.heading_rad() : odometry.heading_rad()},
           0, 10 * fix.heading_deviation_rad());
}

void Localizer::Relocate(const Pose2& pose, double deviation_m, double deviation_rad) {
  filter_.Relocate(pose, deviation_m, deviation_rad);
  smooth_.JumpTo(pose);
}

void Localizer::Resume(const Pose& earlier) {
  const Localization& was = earlier.localization();
  const Pose2 since = MotionBetween(
      {{was.odometry_x_m(), was.odometry_y_m()}, was.odometry_heading_rad()}, ToPose2(*odometry_));
  const Pose2 shown = Compose(ToPose2(earlier), since);
  const Vec2 correction{was.correction_x_m(), was.correction_y_m()};
  const double deviation_m = std::max(earlier.uncertainty_m() - Norm(correction), 0.0) / 2;
  Relocate({shown.position + correction, shown.heading},
           deviation_m + kUnfollowedDrift * Norm(since.position), kResumedHeadingDeviationRad);
  smooth_.JumpTo(shown);
  smooth_.JumpToHeight(earlier.z_m());
}

void Localizer::AssumeRoughStart() {
  if (!uses_scans_) return;
  Relocate(filter_->world(), kRoughStartMetres, kRoughStartRad);
  lost_ = true;
  rough_start_ = filter_->world().position;
}

void Localizer::Advance(const Pose& last, const OdometryStep& step) {
  at_rest_ = step.at_rest;
  driven_m_ +=
      std::abs(step.run_m) + map_.voxel_size_m() * std::abs(step.at_rest ? 0 : step.turn_rad);
  if (Norm(step.jump) > 0) odometry_jump_s_ = now_s();
  if (step.gap) gap_s_ += step.seconds;
  const double heading_deviation_rad =
      std::max(last.fix().heading_deviation_rad(), odometry_->fix().heading_deviation_rad());
  const Pose2 motion = filter_.Predict(step, heading_deviation_rad, IsRecent(scans_s_));
  const double rise_m = filter_->wheel_scale() * step.rise_m;
  smooth_.Move(motion);
  smooth_.Rise(rise_m);
  map_.Advance(motion.position.x, rise_m);
}

void Localizer::JudgeOdometry(const OdometryStep& step) {
  const double jump_m = Norm(step.jump);
  if (CouldHaveBeenDriven(jump_m)) {
    NoteJump(jump_m);
    const Pose2 estimate = filter_->world();
    Relocate({estimate.position + step.jump, estimate.heading},
             filter_->deviation_m() + kUnfollowedDrift * jump_m, filter_->heading_deviation_rad());
    map_.Clear();
  } else {
    // A position that jumps back to where it was expected is no fault.
    if (Norm(odometry_jumps_ + step.jump) > Norm(odometry_jumps_)) NoteJump(jump_m);
    odometry_jumps_ = odometry_jumps_ + step.jump;
  }
  gap_s_ = 0;
}

void Localizer::JudgeFix(const EarthFix& fix) {
  const Vec2 position{fix.x_m(), fix.y_m()};
  const bool is_new = std::exchange(series_, fix.series()) != fix.series();
  const bool driven = CouldHaveBeenDriven(Distance(position, filter_->world().position));
  const bool after_gap = std::exchange(gap_s_, 0) > 0;
  if (driven && !is_new) NoteJump(Distance(position, filter_->world().position));
  if (is_new || driven) {
    const bool has_heading = fix.heading_deviation_rad() > 0;
    const Pose2 shown = smooth_.pose();
    Relocate({position, has_heading ? fix.heading_rad() : filter_->world().heading},
             10 * fix.deviation_m(),
             has_heading ? 10 * fix.heading_deviation_rad() : kRoughStartRad);
    // A first fix that comes on the way must not make the pose step.
    if (frame_is_fixed_ && fix_s_ == -kInfinity && !driven)
      smooth_.JumpTo(shown);
    else if (fix.has_z_m())
      smooth_.JumpToHeight(fix.z_m());
    lost_ = false;
    rough_start_.reset();
    map_.Clear();
  }
  const Pose2 before = filter_->world();
  const Vec2 last_offset = filter_.fix_offset();
  const Pose2 local_before = filter_->local();
  const bool trusted = filter_.AddFix(fix, IsRecent(scans_s_));
  // If the fix and the scans pull against each other, the pose must not follow only one of them.
  if (IsRecent(scans_s_) && !after_gap)
    smooth_.MoveUnlessAtRest(MotionBetween(local_before, filter_->local()));
  // The way across a gap was a guess, which the fix replaces at once.
  if (after_gap) smooth_.Move(MotionBetween(before, filter_->world()));
  if (!trusted) {
    if (Norm(filter_.fix_offset()) > Norm(last_offset))
      NoteJump(Distance(filter_.fix_offset(), last_offset));
    return;
  }
  fix_s_ = now_s();
  if (fix.has_z_m()) smooth_.AimAtHeight(fix.z_m());
}

// A large jump is a fault, unless a recent scan shows that the vehicle itself did not jump.
void Localizer::NoteJump(double jump_m) {
  if (jump_m <= max_jump_m_ || now_s() - scans_s_ < kWitnessSeconds) return;
  jump_s_ = now_s();
  jump_m_ = jump_m;
}

bool Localizer::CouldHaveBeenDriven(double jump_m) const {
  return jump_m > kLargestLikelyJump * max_jump_m_ && jump_m < top_speed_ * gap_s_;
}

void Localizer::Add(const Scan& scan, const PoseHistory& odometry) {
  const auto deskewer = deskewers_.find(scan.sensor());
  if (!uses_scans_ || !odometry_ || deskewer == deskewers_.end()) return;
  // A jump of the odometry would tear the scan apart.
  if (ScanStart(scan) < odometry_jump_s_ && odometry_jump_s_ <= now_s()) return;
  const Eigen::Isometry3d to_now = odometry.At(now_s()).inverse();
  const ScanPoints& points = deskewer->second.Deskew(scan, [&](double time_s) {
    Eigen::Isometry3d then = to_now * odometry.At(time_s);
    then.translation() *= filter_->wheel_scale();
    return then;
  });
  MatchScan(points);
  map_.AddIfDue(scan.sensor(), points, filter_->local(), *odometry_, driven_m_);
  if (!IsRecent(fix_s_)) MatchLandmarks(points);
}

void Localizer::MatchScan(const ScanPoints& points) {
  const auto correction = map_.Register(points, *odometry_, filter_);
  if (!correction) return;
  if (correction->holds) scans_s_ = now_s();
  // A change of the local pose is the vehicle's own recent motion, which the pose takes at once.
  smooth_.MoveUnlessAtRest(correction->motion);
  if (at_rest_) return;
  // Perception lays sweeps over each other by the pose's height, which must follow the scans too.
  smooth_.Rise(correction->lift_m);
  if (IsRecent(fix_s_)) smooth_.LowerAim(correction->lift_m);
}

void Localizer::MatchLandmarks(const ScanPoints& points) {
  const bool due = lost_ || !IsRecent(landmarks_s_)
                       ? std::abs(now_s() - sought_s_) >= kSearchPeriodSeconds
                       : driven_m_ - sought_at_m_ > kSightingEveryVoxels * map_.voxel_size_m();
  if (at_rest_ && IsRecent(landmarks_s_)) landmarks_s_ = now_s();
  const Pose2 guess = filter_->world();
  if (!due || !landmarks_.HasAnyNear(guess.position)) return;
  sought_s_ = now_s();
  sought_at_m_ = driven_m_;

  Pose level;
  level.set_pitch_rad(odometry_->pitch_rad());
  level.set_roll_rad(odometry_->roll_rad());
  const Eigen::Matrix3f tilt = TransformOf(level).linear().cast<float>();
  ScanPoints levelled;
  for (const Eigen::Vector3f& point : points) levelled.emplace_back(tilt * point);
  // While the vehicle is lost, the error of its heading at the start swings the estimate about the
  // start.
  const bool swings = rough_start_ && Distance(*rough_start_, guess.position) <
                                          kLongestSwingInRanges * landmarks_.range_m();
  const auto sighting =
      landmarks_.Find(levelled, {guess, swings ? *rough_start_ : guess.position,
                                 2 * std::min(filter_->deviation_m(), kRoughStartMetres),
                                 2 * std::min(filter_->heading_deviation_rad(), kRoughStartRad)});
  if (!sighting) return;
  // The first sighting relocates the filter, since a linearised update cannot correct such a swing.
  if (std::exchange(rough_start_, std::nullopt))
    filter_.Relocate(sighting->vehicle, kRoughStartMetres, kRoughStartRad);
  filter_.Apply([&](PoseFilter& filter) {
    filter.AddWorld(sighting->information,
                    sighting->information * Difference(sighting->vehicle, filter.world()));
  });
  landmarks_s_ = now_s();
  if (lost_ && frame_is_fixed_) smooth_.CatchUp();
  lost_ = lost_ && filter_->deviation_m() > kFoundInVoxels * map_.voxel_size_m();
}

bool Localizer::IsRecent(double time_s) const {
  return std::abs(now_s() - time_s) < kRecentSeconds;
}

Pose Localizer::pose() const {
  Pose pose = *odometry_;
  pose.clear_fix();
  pose.set_x_m(smooth_.pose().position.x);
  pose.set_y_m(smooth_.pose().position.y);
  pose.set_z_m(smooth_.z_m());
  pose.set_heading_rad(WrapAngle(smooth_.pose().heading));
  pose.set_speed_m_s(filter_->wheel_scale() * odometry_->speed_m_s());
  const Vec2 correction = filter_->world().position - smooth_.pose().position;
  pose.set_uncertainty_m(2 * filter_->deviation_m() + Norm(correction));

  Localization& report = *pose.mutable_localization();
  report.set_source(IsRecent(fix_s_)         ? Localization::SOURCE_GNSS
                    : IsRecent(landmarks_s_) ? Localization::SOURCE_MAP
                    : IsRecent(scans_s_)     ? Localization::SOURCE_SCANS
                                             : Localization::SOURCE_WHEELS);
  if (lost_) report.set_warning("it has not found itself in the saved map");
  if (filter_.distrusts_fix() && has_fix())
    report.set_warning(
        fmt::format("the GNSS fix is {:.1f} m away, and distrusted", Norm(filter_.fix_offset())));
  if (std::abs(now_s() - jump_s_) < kFaultSeconds)
    report.set_fault(fmt::format("the position jumped {:.1f} m", jump_m_));
  report.set_correction_x_m(correction.x);
  report.set_correction_y_m(correction.y);
  report.set_wheel_scale(filter_->wheel_scale());
  report.set_gyro_bias_rad_s(filter_->gyro_bias_rad_s());
  report.set_odometry_x_m(odometry_->x_m());
  report.set_odometry_y_m(odometry_->y_m());
  report.set_odometry_heading_rad(odometry_->heading_rad());
  return pose;
}

}  // namespace screeway
