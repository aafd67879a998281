#include "perception/localization/localizer.h"

#include <fmt/core.h>

#include <utility>

#include "common/conversions.h"
#include "common/vehicle/angles.h"
#include "common/vehicle/lidar_models.h"
#include "perception/scan/scan_check.h"

namespace screeway {
namespace {

constexpr double kRenewalInVoxels = 15;
// A scan this recent can tell that the vehicle did not jump.
constexpr double kWitnessSeconds = 0.5;
constexpr double kMappingPeriodSeconds = 0.25;
constexpr double kMappingEveryVoxels = 0.3;
constexpr double kRecentSeconds = 2;
constexpr double kFaultSeconds = 1;
constexpr double kAbsurdMetres = 1e6;

// Of the correction, the pose takes this much for each metre driven. It is less among upright
// things, whose place in perception's map would be smeared. Without scans, a small correction is
// the odometry's own recent error, which must not build up.
constexpr double kLeanAmongThings = 0.02;
constexpr double kLeanInTheOpen = 0.05;
constexpr double kSmallLean = 0.15;
constexpr double kSmallCorrectionMetres = 0.3;
constexpr double kHeadingLeanPerMetre = Radians(0.5);
constexpr double kLeanSeconds = 0.15;
// While the wheels stand, the pose moves only if the vehicle has clearly slid.
constexpr double kLeastSlideMetres = 0.1;
constexpr double kLeastSlideRad = Radians(1);

// Odometry that no filter has followed may have drifted by this share of its distance.
constexpr double kUnfollowedDrift = 0.01;
// After a gap, a step of more than this many times safety.max_pose_jump_m is more likely the work
// of a driver than an error.
constexpr double kLargestLikelyJump = 5;

// A scan that is this many standard deviations from the odometry shows slip, or something that
// moves.
constexpr double kSlipDeviations = 4;
constexpr double kHeightDeviationMetres = 0.05;
constexpr double kTiltDeviationRad = Radians(0.3);
// The local map is drawn back to the odometry's level by this share in each sweep.
constexpr double kTiltKept = 0.98;

// A rough start is searched for within twice these standard deviations.
constexpr double kRoughStartMetres = 1.75;
constexpr double kRoughStartRad = Radians(11);
constexpr double kLongestSwingInRanges = 3;
constexpr double kFoundInVoxels = 0.6;
// A vehicle that finds itself only on its way leans this many times as fast: it is off its route.
constexpr double kCatchUp = 8;
constexpr double kSearchPeriodSeconds = 0.5;
constexpr double kSightingEveryVoxels = 2;

Pose2 Compose(const Pose2& pose, const Pose2& motion) {
  return {Frame(pose).ToWorld(motion.position), WrapAngle(pose.heading + motion.heading)};
}

Pose2 MotionBetween(const Pose2& from, const Pose2& to) {
  return {Frame(from).ToLocal(to.position), WrapAngle(to.heading - from.heading)};
}

// In standard deviations of both together, counting only the directions that are measured.
double SurpriseOf(const Eigen::Matrix3d& information, const Eigen::Vector3d& evidence,
                  const Eigen::Matrix3d& covariance) {
  const Eigen::Matrix3d spread =
      information + information * covariance * information + 1e-6 * Eigen::Matrix3d::Identity();
  return std::sqrt(std::max(evidence.dot(spread.inverse() * evidence), 0.0));
}

}  // namespace

Localizer::Localizer(const Config& config)
    : max_jump_m_(config.safety().max_pose_jump_m()),
      top_speed_(config.vehicle().max_speed_m_s()),
      steps_(config),
      map_(VoxelSizeOf(config), MatchingRangeOf(config), SurfelMap::Kind::kStrict),
      landmarks_(config),
      filter_(PoseFilter({}, kRenewalInVoxels * VoxelSizeOf(config))),
      uses_scans_(!config.localizer().has_use_scans() || config.localizer().use_scans()) {
  for (const std::string& name : LidarNames(config))
    deskewers_.try_emplace(name, WithLidar(config, name), MatchingRangeOf(config));
}

std::optional<Pose> Localizer::Add(const Pose& odometry) {
  // A clock that has gone back for good is that of a new bridge.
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
  Lean(step);
  // Only absurd odometry leads there, and the filter would never come back.
  if (!(Norm(filter_->local().position) + std::abs(local_z_m_) + Norm(shown_.position) +
            filter_->deviation_m() <
        kAbsurdMetres))
    Start(odometry);
  return pose();
}

void Localizer::Start(const Pose& odometry) {
  odometry_ = odometry;
  z_m_ = odometry.z_m();
  filter_ = GuardedFilter(PoseFilter({}, kRenewalInVoxels * map_.voxel_size_m()));
  local_z_m_ = local_pitch_offset_ = local_roll_offset_ = 0;
  series_.reset();
  last_fix_s_.reset();
  map_.Clear();
  const EarthFix& fix = odometry.fix();
  const bool has_heading = fix.heading_deviation_rad() > 0;
  // With no fix, the start is exact by definition. The first heading is added after this.
  Relocate({ToPose2(odometry).position, has_heading ? fix.heading_rad() : odometry.heading_rad()},
           0, 10 * fix.heading_deviation_rad());
}

void Localizer::Relocate(const Pose2& pose, double deviation_m, double deviation_rad) {
  filter_.Relocate(pose, deviation_m, deviation_rad);
  shown_ = pose;
  withheld_ = {};
}

void Localizer::Resume(const Pose& earlier) {
  const Localization& was = earlier.localization();
  const Pose2 since = MotionBetween(
      {{was.odometry_x_m(), was.odometry_y_m()}, was.odometry_heading_rad()}, ToPose2(*odometry_));
  const Pose2 shown = Compose(ToPose2(earlier), since);
  const Vec2 correction{was.correction_x_m(), was.correction_y_m()};
  const double deviation_m = std::max(earlier.uncertainty_m() - Norm(correction), 0.0) / 2;
  Relocate({shown.position + correction, shown.heading},
           deviation_m + kUnfollowedDrift * Norm(since.position), kTiltDeviationRad);
  shown_ = shown;
  z_m_ = earlier.z_m();
}

void Localizer::DoubtStart() {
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
  shown_ = Compose(shown_, motion);
  z_m_ += filter_->wheel_scale() * step.rise_m;
  local_z_m_ += filter_->wheel_scale() * step.rise_m - local_pitch_offset_ * motion.position.x;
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
    const Pose2 shown = shown_;
    Relocate({position, has_heading ? fix.heading_rad() : filter_->world().heading},
             10 * fix.deviation_m(),
             has_heading ? 10 * fix.heading_deviation_rad() : kRoughStartRad);
    // A first fix that comes on the way must not make the pose step.
    if (frame_is_fixed_ && fix_s_ == -kInfinity && !driven)
      shown_ = shown;
    else if (fix.has_z_m())
      z_m_ = fix.z_m();
    lost_ = false;
    rough_start_.reset();
    map_.Clear();
  }
  const Pose2 before = filter_->world();
  const Vec2 last_offset = filter_.fix_offset();
  const Pose2 local_before = filter_->local();
  const bool trusted = filter_.AddFix(fix, IsRecent(scans_s_));
  // If the fix and the scans pull against each other, the pose must not follow only one of them.
  if (IsRecent(scans_s_) && !after_gap) FollowLocalPose(local_before);
  // The way across a gap was a guess, which the fix replaces at once.
  if (after_gap) shown_ = Compose(shown_, MotionBetween(before, filter_->world()));
  if (!trusted) {
    if (Norm(filter_.fix_offset()) > Norm(last_offset))
      NoteJump(Distance(filter_.fix_offset(), last_offset));
    return;
  }
  fix_s_ = now_s();
  if (fix.has_z_m()) z_correction_m_ = fix.z_m() - z_m_;
}

// Where the scans show that the vehicle did not jump, there is no doubt which side is the true one.
void Localizer::NoteJump(double jump_m) {
  if (jump_m <= max_jump_m_ || now_s() - scans_s_ < kWitnessSeconds) return;
  jump_s_ = now_s();
  jump_m_ = jump_m;
}

bool Localizer::CouldHaveBeenDriven(double jump_m) const {
  return jump_m > kLargestLikelyJump * max_jump_m_ && jump_m < top_speed_ * gap_s_;
}

// A change of the local pose is the vehicle's own recent motion, which the pose takes at once.
void Localizer::FollowLocalPose(const Pose2& before) {
  withheld_ = Compose(withheld_, MotionBetween(before, filter_->local()));
}

void Localizer::Lean(const OdometryStep& step) {
  if (!at_rest_ || Norm(withheld_.position) > kLeastSlideMetres ||
      std::abs(withheld_.heading) > kLeastSlideRad) {
    shown_ = Compose(shown_, std::exchange(withheld_, {}));
  }
  const Pose2 best = filter_->world();
  if (!frame_is_fixed_) {
    shown_ = best;
    withheld_ = {};
  }
  catches_up_ = catches_up_ && Distance(best.position, shown_.position) > kLeastSlideMetres;
  const double metres = std::abs(step.run_m) * (catches_up_ ? kCatchUp : 1);
  const double share = std::min(step.seconds / kLeanSeconds, 1.0);
  const Vec2 correction = best.position - shown_.position;
  const bool small = Norm(correction) < kSmallCorrectionMetres + odometry_->fix().slack_m();
  const double lean = IsRecent(scans_s_) ? kLeanAmongThings : small ? kSmallLean : kLeanInTheOpen;
  shown_.position = shown_.position + AtMost(share * correction, lean * metres);
  shown_.heading +=
      MoveToward(0, share * WrapAngle(best.heading - shown_.heading),
                 kHeadingLeanPerMetre * metres + kLeanAmongThings * std::abs(step.turn_rad));
  const double lift = MoveToward(0, share / 2 * z_correction_m_, kLeanInTheOpen * metres);
  z_m_ += lift;
  z_correction_m_ -= lift;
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

  Mark& mapped = mapped_[scan.sensor()];
  if (std::abs(now_s() - mapped.time_s) >= kMappingPeriodSeconds &&
      driven_m_ - mapped.driven_m > kMappingEveryVoxels * map_.voxel_size_m()) {
    mapped = {now_s(), driven_m_};
    map_.Add(points, LocalPose(), now_s());
  }
  if (!IsRecent(fix_s_)) MatchLandmarks(points);
}

void Localizer::MatchScan(const ScanPoints& points) {
  matcher_.Load(points, map_.voxel_size_m());
  Guess guess{LocalPose(), filter_->local_covariance(), kHeightDeviationMetres, kTiltDeviationRad,
              true};
  Match match = matcher_.Register(map_, guess);
  const bool surprises =
      SurpriseOf(match.information, match.evidence, guess.covariance) > kSlipDeviations;
  // A few surfaces that contradict the wheels are more likely something that moves.
  if (!match.vehicle.matrix().allFinite() || (surprises && !match.Holds())) return;
  if (surprises) {
    const Eigen::Vector3d slip =
        (match.information + Eigen::Matrix3d::Identity()).inverse() * match.evidence;
    filter_.Apply(
        [&](PoseFilter& filter) { filter.AllowSlip(slip.head<2>().norm(), std::abs(slip.z())); });
    guess.covariance = filter_->local_covariance();
    match = matcher_.Register(map_, guess);
  }
  if (match.Holds()) scans_s_ = now_s();
  const Pose2 before = filter_->local();
  filter_.AddLocal(match.information, match.evidence);
  FollowLocalPose(before);

  const double lift = match.vehicle.translation().z() - local_z_m_;
  local_z_m_ += lift;
  // Perception lays sweeps over each other by the pose's height, so that must follow the scans too.
  if (!at_rest_) {
    z_m_ += lift;
    if (IsRecent(fix_s_)) z_correction_m_ -= lift;
  }
  const Angles angles = AnglesOf(match.vehicle.linear());
  local_pitch_offset_ = kTiltKept * (angles.pitch - odometry_->pitch_rad());
  local_roll_offset_ = kTiltKept * WrapAngle(angles.roll - odometry_->roll_rad());
}

void Localizer::MatchLandmarks(const ScanPoints& points) {
  const bool due = lost_ || !IsRecent(landmarks_s_)
                       ? std::abs(now_s() - sought_.time_s) >= kSearchPeriodSeconds
                       : driven_m_ - sought_.driven_m > kSightingEveryVoxels * map_.voxel_size_m();
  if (at_rest_ && IsRecent(landmarks_s_)) landmarks_s_ = now_s();
  const Pose2 guess = filter_->world();
  if (!due || !landmarks_.HasAnyNear(guess.position)) return;
  sought_ = {now_s(), driven_m_};

  Pose level;
  level.set_pitch_rad(odometry_->pitch_rad());
  level.set_roll_rad(odometry_->roll_rad());
  const Eigen::Matrix3f tilt = TransformOf(level).linear().cast<float>();
  ScanPoints levelled;
  for (const Eigen::Vector3f& point : points) levelled.emplace_back(tilt * point);
  // While the vehicle is lost, the error of its heading at the start swings it about that place.
  const bool swings = rough_start_ && Distance(*rough_start_, guess.position) <
                                          kLongestSwingInRanges * landmarks_.range_m();
  const auto sighting =
      landmarks_.Find(levelled, {guess, swings ? *rough_start_ : guess.position,
                                 2 * std::min(filter_->deviation_m(), kRoughStartMetres),
                                 2 * std::min(filter_->heading_deviation_rad(), kRoughStartRad)});
  if (!sighting) return;
  // A linear update cannot swing the position far.
  if (std::exchange(rough_start_, std::nullopt))
    filter_.Relocate(sighting->vehicle, kRoughStartMetres, kRoughStartRad);
  filter_.Apply([&](PoseFilter& filter) {
    filter.AddWorld(sighting->information,
                    sighting->information * Difference(sighting->vehicle, filter.world()));
  });
  landmarks_s_ = now_s();
  if (lost_ && frame_is_fixed_) catches_up_ = true;
  lost_ = lost_ && filter_->deviation_m() > kFoundInVoxels * map_.voxel_size_m();
}

Eigen::Isometry3d Localizer::LocalPose() const {
  const Pose2 local = filter_->local();
  Pose pose;
  pose.set_x_m(local.position.x);
  pose.set_y_m(local.position.y);
  pose.set_z_m(local_z_m_);
  pose.set_heading_rad(local.heading);
  pose.set_pitch_rad(odometry_->pitch_rad() + local_pitch_offset_);
  pose.set_roll_rad(odometry_->roll_rad() + local_roll_offset_);
  return TransformOf(pose);
}

bool Localizer::IsRecent(double time_s) const {
  return std::abs(now_s() - time_s) < kRecentSeconds;
}

Pose Localizer::pose() const {
  Pose pose = *odometry_;
  pose.clear_fix();
  pose.set_x_m(shown_.position.x);
  pose.set_y_m(shown_.position.y);
  pose.set_z_m(z_m_);
  pose.set_heading_rad(WrapAngle(shown_.heading));
  pose.set_speed_m_s(filter_->wheel_scale() * odometry_->speed_m_s());
  const Vec2 correction = filter_->world().position - shown_.position;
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
