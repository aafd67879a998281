#include "vehicle_io/positioning/motion.h"

namespace screeway {
namespace {

constexpr double kWheelNoiseMS = 0.02;
constexpr double kMovingMS = 0.5;  // From this speed up, the course over ground is usable.
// Trends are taken over one or two intervals at 10 Hz.
constexpr double kShortBaselineS = 0.09;
constexpr double kLongBaselineS = 0.19;
constexpr double kTiltReachS = 0.2;  // The ground soon undoes a trend in roll or pitch.
constexpr double kStepS = 0.02;
// The course over ground aligns a gyro while it stays within kAlignedRad of the gyro's heading, and
// afterwards corrects the gyro over kCourseCorrectionMetres.
constexpr double kAlignedRad = Radians(10);
constexpr double kCourseCorrectionMetres = 5;
// The standard deviations of a device's heading, of a gyro that the course over ground corrects,
// and of the course over ground alone.
constexpr double kDeviceDeviationRad = Radians(0.2);
constexpr double kAlignedDeviationRad = Radians(1.5);
constexpr double kCourseDeviationRad = Radians(5);

// Rotates from a body's axes to the world's.
Place Rotated(Place body, double heading, double pitch, double roll) {
  const Vec2 left_up = Frame({}, Direction(roll)).ToWorld({body.xy.y, body.z});
  const Vec2 up_ahead = Frame({}, Direction(pitch)).ToWorld({left_up.y, body.xy.x});
  return {Frame({}, Direction(heading)).ToWorld({up_ahead.y, left_up.x}), up_ahead.x};
}

}  // namespace

void Motion::AddOdometry(const Odometry& odometry, double time_s) {
  if (const auto& speed = odometry.speed_m_s) {
    wheel_speed_.Add(time_s, std::abs(*speed) < kWheelNoiseMS ? 0 : *speed);
  }
  if (odometry.curvature_per_m) curvature_.Add(time_s, *odometry.curvature_per_m);
  if (HasGyroAt(time_s)) return;
  if (odometry.turn_rate_rad_s) {
    yaw_rate_.Add(time_s, *odometry.turn_rate_rad_s);
  } else if (HasSteeringAt(time_s)) {
    yaw_rate_.Add(time_s, Speed(time_s) * curvature_.latest());
  }
}

void Motion::AddAttitude(const Fix& fix, double time_s, bool turned) {
  if (fix.yaw_rate_rad_s) {
    yaw_rate_.Add(time_s, *fix.yaw_rate_rad_s);
    gyro_time_s_ = time_s;
  }
  // The vehicle's axes, from those of a device that is turned on its mount.
  const auto axis = [&](double angle) {
    return Rotated({Direction(angle - (turned ? heading_offset_rad_ : 0))}, 0,
                   fix.pitch_rad.value_or(0), fix.roll_rad.value_or(0));
  };
  const Place ahead = axis(0);
  const double level = std::max(Norm(ahead.xy), 1e-9);
  if (fix.pitch_rad || fix.roll_rad) {
    pitch_.Add(time_s, std::atan2(-ahead.z, level));
    const double up = std::cos(fix.pitch_rad.value_or(0)) * std::cos(fix.roll_rad.value_or(0));
    roll_.Add(time_s, std::atan2(axis(kPi / 2).z, up));
  }
  if (fix.heading_rad) {
    if (!has_heading_) unexplained_heading_ = {};
    has_heading_ = true;
    AddHeading(*fix.heading_rad + Bearing(ahead.xy), time_s);
  }
}

void Motion::AddHeading(double heading_rad, double time_s) {
  const double last = unexplained_heading_.latest();
  unexplained_heading_.Add(time_s,
                           last + WrapAngle(heading_rad - yaw_rate_.Integral(time_s) - last));
}

void Motion::AlignAt(double heading_rad, double time_s) {
  AddHeading(heading_rad, time_s);
  aligned_m_ = kAlignmentMetres;
}

void Motion::AddVelocity(Vec2 velocity, double noise_m_s, double time_s) {
  antenna_moves_ = Norm(velocity) > kMovingMS;
  double speed = Norm(velocity);
  if (!has_heading_ && HasGyroAt(time_s) && has_direction())
    AlignGyro(velocity - Swing(time_s), time_s);
  if (has_heading()) {
    // At rest the antenna's swing is noise too, which would only add to the velocity's noise.
    if (speed > noise_m_s / 2) {
      speed = Dot(velocity - Swing(time_s), Direction(Heading(time_s))) /
              std::max(std::cos(Pitch(time_s)), 0.5);
    }
  } else if (antenna_moves_ && !(HasGyroAt(time_s) && has_direction())) {
    AddHeading(Bearing(velocity) + (Speed(time_s) < 0 ? kPi : 0), time_s);
  } else if (has_direction()) {
    unexplained_heading_.Add(time_s, unexplained_heading_.latest());
  }
  const double rest_m_s = ground_speed_.latest() == 0 ? noise_m_s : noise_m_s / 2;
  ground_speed_.Add(time_s, std::abs(speed) < rest_m_s ? 0 : speed);
}

Vec2 Motion::Swing(double time_s) const {
  return (0.5 / kStepS) * (Lever(time_s + kStepS).xy - Lever(time_s - kStepS).xy);
}

// Until the gyro is aligned, the vehicle is taken to drive the way that its wheels say, or else
// forward. Afterwards the gyro tells forward from reverse.
void Motion::AlignGyro(Vec2 velocity, double time_s) {
  const double heading = yaw_rate_.Integral(time_s) + unexplained_heading_.latest();
  const double run = Norm(velocity) * std::clamp(time_s - heading_time_s(), 0.0, 1.0);
  const double course = Bearing(velocity) + (HasWheelsAt(time_s) && Speed(time_s) < 0 ? kPi : 0);
  const double error = std::remainder(course - heading, gyro_aligned() ? kPi : 2 * kPi);
  double share = 0;
  if (Norm(velocity) > kMovingMS) {
    aligned_m_ = gyro_aligned() || std::abs(error) < kAlignedRad ? aligned_m_ + run : 0;
    share = aligned_m_ == 0 ? 1 : run / std::min(aligned_m_, kCourseCorrectionMetres);
  }
  AddHeading(heading + std::min(share, 1.0) * error, time_s);
}

std::string Motion::Lack(double time_s) const {
  const auto stale = [&](const TimeSeries& series) { return !series.FreshAt(time_s - latency_s_); };
  if (has_heading_ && stale(unexplained_heading_) && !HasYawRateAt(time_s))
    return "the heading has stopped coming";
  if (!has_heading_ && gyro_aligned() && !HasYawRateAt(time_s)) return "the gyro has stopped";
  if (!pitch_.empty() && stale(pitch_)) return "roll and pitch have stopped coming";
  if (!HasWheelsAt(time_s) && stale(ground_speed_)) {
    return "no speed comes from the wheels or from the GNSS";
  }
  return "";
}

double Motion::Heading(double time_s) const {
  const double baseline_s = HasYawRateAt(time_s) ? 2 * kLongBaselineS : kShortBaselineS;
  return yaw_rate_.Integral(time_s) + unexplained_heading_.At(time_s, baseline_s);
}

double Motion::HeadingDeviation(double time_s) const {
  if (!unexplained_heading_.FreshAt(time_s - latency_s_)) return 0;
  if (has_heading_) return kDeviceDeviationRad;
  return gyro_aligned() ? kAlignedDeviationRad : kCourseDeviationRad;
}

double Motion::Pitch(double time_s) const {
  return pitch_.At(time_s, kShortBaselineS, kTiltReachS);
}

double Motion::Roll(double time_s) const { return roll_.At(time_s, kShortBaselineS, kTiltReachS); }

double Motion::Speed(double time_s) const {
  const TimeSeries& series = HasWheelsAt(time_s) ? wheel_speed_ : ground_speed_;
  const double speed = series.At(time_s, kLongBaselineS);
  // Braking ends at rest, and does not go on into reverse.
  return time_s >= series.latest_s() && speed * series.latest() <= 0 ? 0 : speed;
}

double Motion::TurnRate(double time_s) const {
  if (HasYawRateAt(time_s)) return yaw_rate_.latest();
  // At rest, the difference of two headings is only their noise.
  return Speed(time_s) == 0 ? 0 : (Heading(time_s) - Heading(time_s - kStepS)) / kStepS;
}

std::optional<double> Motion::Curvature(double time_s) const {
  if (HasSteeringAt(time_s)) return curvature_.latest();
  const double speed = Speed(time_s);
  if (std::abs(speed) < kMovingMS) return std::nullopt;
  return (Heading(time_s) - Heading(time_s - kStepS)) / kStepS / speed;
}

Place Motion::Lever(double time_s) const {
  return Rotated(antenna_, Heading(time_s), Pitch(time_s), Roll(time_s));
}

Place Motion::Travel(double from_s, double to_s) const {
  const double span_s = std::clamp(to_s - from_s, 0.0, TimeSeries::kMemoryS);
  const int steps = static_cast<int>(std::ceil(span_s / kStepS));
  Place travel;
  for (int step = 0; step < steps; ++step) {
    const double time_s = from_s + (step + 0.5) * span_s / steps;
    const double distance = Speed(time_s) * span_s / steps;
    const double pitch = Pitch(time_s);
    travel.xy = travel.xy + distance * std::cos(pitch) * Direction(Heading(time_s));
    travel.z -= distance * std::sin(pitch);
  }
  return travel;
}

}  // namespace screeway
