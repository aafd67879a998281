#include "vehicle_io/positioning/pose_estimator.h"

#include <fmt/core.h>

#include "common/io/limits.h"

namespace screeway {
namespace {

constexpr double kCompassDeviationRad = Radians(1.5);
constexpr double kEpochWaitS = 0.06;
constexpr double kSameEpochS = 2e-3;

// How far a fix may stray from the one before it by noise alone.
double NoiseM(FixQuality quality) {
  if (quality == FixQuality::kRtkFixed) return 0.1;
  return quality == FixQuality::kRtkFloat ? 0.15 : 0.3;
}

// The standard deviation of the error in x and in y, most of which changes only slowly.
double DeviationM(FixQuality quality) {
  if (quality == FixQuality::kRtkFixed) return 0.03;
  if (quality == FixQuality::kRtkFloat) return 0.25;
  return quality == FixQuality::kDifferential ? 0.5 : 1;
}

void DropBeyond(double most, std::initializer_list<std::optional<double>*> values) {
  for (std::optional<double>* value : values) {
    if (*value && !(std::abs(**value) <= most)) value->reset();
  }
}

void DropNonsense(Fix& fix) {
  DropBeyond(1e12, {&fix.device_time_s});
  DropBeyond(1e5, {&fix.altitude_m});
  DropBeyond(100, {&fix.speed_m_s, &fix.course_rad, &fix.heading_rad, &fix.pitch_rad, &fix.roll_rad,
                   &fix.yaw_rate_rad_s});
  if (fix.position &&
      !(std::abs(fix.position->lat_deg) <= 90 && std::abs(fix.position->lon_deg) <= 360)) {
    fix.position.reset();
  }
}

// A new report makes an angle jump. The jump is faded out, and this is what is left of it after
// `step_s`.
double Faded(double difference_rad, double step_s) {
  constexpr double kFadeS = 0.04;
  constexpr double kMaxRateRadS = Radians(45);
  const double wrapped = WrapAngle(difference_rad);
  return MoveToward(wrapped, wrapped * std::exp(-step_s / kFadeS), kMaxRateRadS * step_s);
}

}  // namespace

PoseEstimator::PoseEstimator(const PositioningConfig& config, PoseUse use)
    : config_(config),
      use_(use),
      choice_(config),
      motion_({{config.antenna_x_m(), config.antenna_y_m()}, config.antenna_z_m()},
              Radians(config.heading_offset_deg()), config.latency_s()),
      position_(config.origin().has_altitude_m() ? std::optional(config.origin().altitude_m())
                                                 : std::nullopt) {
  if (config.has_origin()) frame_.emplace(Geodetic{config.origin().lat(), config.origin().lon()});
}

Fix PoseEstimator::Add(Fix fix, double arrival_s, DeviceChoice::Device device) {
  DropNonsense(fix);
  // The configured latency is a GNSS/INS's; an IMU and the odometry report without it.
  const bool is_prompt =
      device == PositioningConfig::DEVICE_LIDAR || device >= PositioningConfig::DEVICE_IMU;
  const double latency_s = is_prompt ? 0 : config_.latency_s();
  const double time_s = timers_[device].Add(fix, arrival_s) - latency_s;
  // A replay makes do with a pitch that comes without a roll.
  if (use_ == PoseUse::kDriving) choice_.Filter(device, fix);
  if (fix.heading_rad) has_compass_ = device >= PositioningConfig::DEVICE_AUTOPILOT;
  Take(fix, time_s, arrival_s, use_ == PoseUse::kReplay || choice_.GivesHeading(device));
  return fix;
}

void PoseEstimator::Take(Fix fix, double time_s, double arrival_s, bool gives_heading) {
  if (fix.quality) quality_ = fix.quality;
  // An autopilot that has no position yet says zero.
  if (!quality_ && fix.position && (fix.position->lat_deg != 0 || fix.position->lon_deg != 0)) {
    quality_ = FixQuality::kSingle;
  }
  fix.quality = quality();
  if (!uses_gnss() || !IsGood(quality())) fix.position.reset();
  if (fix.position && !frame_) frame_.emplace(*fix.position);
  if (fix.position) convergence_rad_ = frame_->ConvergenceRad(*fix.position);

  if (fix.device_time_s) {
    if (fix.heading_rad) stamped_heading_s_ = time_s;
  } else {
    if (time_s - stamped_heading_s_ < 0.25) fix.heading_rad.reset();
    // A VTG may claim to be valid while the receiver has no fix.
    if (quality_ == FixQuality::kNone) fix.speed_m_s.reset();
  }
  if (fix.heading_rad) *fix.heading_rad += convergence_rad_;
  if (fix.course_rad) *fix.course_rad += convergence_rad_;
  const bool had_heading = motion_.has_heading();
  motion_.AddAttitude(fix, time_s, gives_heading);
  if (motion_.has_heading() != had_heading) position_.Disown();

  if (!fix.position && !fix.speed_m_s) return;
  if (waiting_.empty() || std::abs(time_s - waiting_.back().time_s) > kSameEpochS) {
    if (waiting_.size() > 100) waiting_.pop_front();
    waiting_.push_back({time_s, arrival_s, fix});
    return;
  }
  Fix& epoch = waiting_.back().fix;
  if (fix.speed_m_s)
    std::tie(epoch.speed_m_s, epoch.course_rad) = std::pair(fix.speed_m_s, fix.course_rad);
  if (fix.position && (!epoch.position || fix.altitude_m)) {
    epoch.position = fix.position;
    epoch.altitude_m = fix.altitude_m;
    epoch.quality = fix.quality;
  }
}

void PoseEstimator::Add(Odometry odometry, double arrival_s) {
  DropBeyond(100, {&odometry.speed_m_s});
  DropBeyond(20, {&odometry.curvature_per_m, &odometry.turn_rate_rad_s});
  motion_.AddOdometry(odometry, arrival_s);
}

void PoseEstimator::SuggestStart(const Pose2& start) {
  if (config_.has_start()) return;
  config_.mutable_start()->set_x_m(start.position.x);
  config_.mutable_start()->set_y_m(start.position.y);
  config_.mutable_start()->set_heading_deg(Degrees(start.heading));
}

bool PoseEstimator::IsGood(FixQuality quality) const {
  return static_cast<int>(quality) >= static_cast<int>(FixQuality::kSingle) + config_.min_quality();
}

void PoseEstimator::UseEpochs(double now_s) {
  for (; !waiting_.empty(); waiting_.pop_front()) {
    const Epoch& epoch = waiting_.front();
    const bool complete = motion_.heading_time_s() > epoch.time_s - kSameEpochS &&
                          (epoch.fix.speed_m_s || motion_.HasWheelsAt(now_s));
    if (!complete && now_s - epoch.arrival_s < kEpochWaitS) return;
    Use(epoch);
  }
}

void PoseEstimator::Use(const Epoch& epoch) {
  const Fix& fix = epoch.fix;
  std::optional<Vec2> antenna;
  if (fix.position && epoch.time_s > used_qualities_.latest_s() + kSameEpochS) {
    antenna = frame_->ToLocal(*fix.position);
  }
  const bool had_heading = motion_.has_heading();
  velocity_.Add(fix, antenna, epoch.time_s, motion_);
  if (motion_.has_heading() != had_heading) position_.Disown();
  if (antenna) UsePosition(epoch, *antenna);
  if (fix.position && fix.altitude_m && position_.started() &&
      epoch.time_s > used_qualities_.latest_s() - kSameEpochS) {
    position_.AddAltitude(*fix.altitude_m - motion_.Lever(epoch.time_s).z);
  }
}

void PoseEstimator::UsePosition(const Epoch& epoch, Vec2 antenna) {
  constexpr double kUnseenAccelerationMS2 = 1;
  constexpr double kUnstampedJitterS = 0.1;
  const double time_s = epoch.time_s;
  const FixQuality quality = *epoch.fix.quality;
  const double period_s = used_qualities_.period_s();
  double slack_m = kUnseenAccelerationMS2 * period_s * period_s / 2;
  slack_m += 2 * motion_.HeadingDeviation(time_s) * std::abs(motion_.Speed(time_s)) * period_s;
  if (!epoch.fix.device_time_s) slack_m += kUnstampedJitterS * std::abs(motion_.Speed(time_s));
  used_qualities_.Add(time_s, static_cast<double>(quality));
  if (!motion_.has_direction() || !motion_.Lack(time_s).empty()) return;

  const Vec2 position = antenna - motion_.Lever(time_s).xy;
  if (motion_.has_heading()) check_.AddFix(motion_, time_s, position, NoiseM(quality));
  if (!check_.Fault().empty()) position_.Disown();
  position_.AddFix(time_s, position, DeviationM(quality), slack_m);
}

std::string PoseEstimator::Lack(double now_s) const {
  if (uses_gnss() && used_qualities_.empty()) {
    return quality() == FixQuality::kNone || IsGood(quality())
               ? "waiting for a GNSS fix"
               : "waiting for a GNSS fix as good as positioning.min_quality";
  }
  if (!motion_.has_heading()) {
    if (use_ == PoseUse::kDriving) {
      return motion_.HasGyroAt(now_s) && uses_gnss()
                 ? "waiting for a heading: drive 3 m straight ahead, with the vehicle's own "
                   "controls, to align the gyro"
                 : "waiting for a heading (HDT, THS, PASHR, HPR, HRP, PRDID, NAV-RELPOSNED, "
                   "NAV-ATT or an autopilot's) or a gyro: "
                   "the course alone is no way to drive";
    }
    if (uses_gnss() ? !motion_.has_direction() : !motion_.HasYawRateAt(now_s)) {
      return "there is no heading, and no motion yet to tell it from";
    }
  }
  if (use_ == PoseUse::kDriving && !motion_.has_attitude()) {
    return "no device gives both roll and pitch; PASHR, HRP, PRDID, NAV-ATT, an autopilot, a "
           "lidar's IMU or ros2.imu would do, or on level ground positioning.attitude_from: "
           "odometry";
  }
  return motion_.Lack(now_s);
}

std::string PoseEstimator::Fault(double now_s) const {
  const double max_outage_s = config_.has_max_outage_s() ? config_.max_outage_s() : kInfinity;
  const double due_s = now_s - config_.latency_s();
  if (uses_gnss() && !used_qualities_.FreshAt(due_s) &&
      due_s - used_qualities_.latest_s() > max_outage_s) {
    return fmt::format("no good GNSS fix for more than {} s", max_outage_s);
  }
  return check_.Fault();
}

Pose PoseEstimator::Advance(double now_s) {
  constexpr double kCurvatureSmoothingS = 0.1;
  const double last_s = last_ ? last_->time_s() : now_s;
  const auto smooth = [&](double (Motion::*angle)(double) const, double (Pose::*shown)() const) {
    const double left =
        last_ ? Faded((*last_.*shown)() - (motion_.*angle)(last_s), now_s - last_s) : 0;
    return WrapAngle((motion_.*angle)(now_s) + left);
  };
  Pose pose;
  pose.set_time_s(now_s);
  position_.Advance(motion_, turned_rad_, pose);
  SetHeading(pose);
  pose.set_pitch_rad(smooth(&Motion::Pitch, &Pose::pitch_rad));
  pose.set_roll_rad(smooth(&Motion::Roll, &Pose::roll_rad));
  pose.set_speed_m_s(motion_.Speed(now_s));
  pose.set_turn_rate_rad_s(MoveToward(0, motion_.TurnRate(now_s), 20));
  const double held = last_ ? last_->curvature_per_m() : 0;
  const double curvature = std::clamp(motion_.Curvature(now_s).value_or(held), -20.0, 20.0);
  const bool exact = !last_ || motion_.HasSteeringAt(now_s);
  pose.set_curvature_per_m(std::lerp(
      held, curvature, exact ? 1 : std::min((now_s - last_s) / kCurvatureSmoothingS, 1.0)));
  return pose;
}

void PoseEstimator::SetHeading(Pose& odometry) {
  const double now_s = odometry.time_s();
  // Without GNSS, a device's heading is that of its gyro or its compass, which the scans may
  // correct.
  double deviation_rad = odometry.has_fix() ? motion_.HeadingDeviation(now_s) : 0;
  if (has_compass_ && deviation_rad > 0) deviation_rad = kCompassDeviationRad;
  double left = 0;
  if (last_) {
    // What new reports have changed of the heading at the last pose's time.
    const double change =
        WrapAngle(last_->heading_rad() - turned_rad_ - motion_.Heading(last_->time_s()));
    if (deviation_rad > 0 && last_->fix().heading_deviation_rad() == 0) {
      turned_rad_ = WrapAngle(turned_rad_ + change);
    } else {
      left = Faded(change, now_s - last_->time_s());
    }
  }
  const double heading = motion_.Heading(now_s) + left;
  odometry.set_heading_rad(WrapAngle(heading + turned_rad_));
  if (deviation_rad == 0) return;
  odometry.mutable_fix()->set_heading_rad(WrapAngle(heading));
  odometry.mutable_fix()->set_heading_deviation_rad(deviation_rad);
}

PoseEstimate PoseEstimator::Estimate(double now_s) {
  UseEpochs(now_s);
  if (!uses_gnss() && config_.has_start() && !motion_.has_heading() && motion_.HasYawRateAt(now_s))
    motion_.AlignAt(Radians(config_.start().heading_deg()), now_s);
  std::string reason = Lack(now_s);
  if (!reason.empty() && uses_gnss()) position_.Interrupt();
  if (reason.empty() && !position_.started()) {
    if (uses_gnss()) {
      reason = "waiting for a GNSS fix";
    } else {
      position_.Start({config_.start().x_m(), config_.start().y_m()});
    }
  }
  last_ = reason.empty() ? std::optional(Advance(now_s)) : std::nullopt;
  if (reason.empty()) reason = Fault(now_s);
  if (reason.empty()) {
    reason = FindBrokenLimit(*last_);
    if (!reason.empty())
      reason = "the pose is out of range, as when far from the origin: " + reason;
  }
  if (!reason.empty()) return {std::nullopt, reason};
  return {last_, motion_.has_heading() ? ""
                                       : "no device tells the heading, so it is guessed from the "
                                         "motion, which is no way to drive"};
}

}  // namespace screeway
