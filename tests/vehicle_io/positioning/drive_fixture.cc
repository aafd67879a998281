#include "tests/vehicle_io/positioning/drive_fixture.h"

#include <Eigen/Geometry>
#include <random>
#include <utility>

#include "perception/localization/localizer.h"
#include "tests/support/test_support.h"
#include "vehicle_io/positioning/nmea.h"

namespace screeway {
namespace {

constexpr Geodetic kOrigin{60, 179.8};
constexpr double kStepS = 0.002;
constexpr Place kAntenna{{1.5, -0.6}, 2.8};

double Ground(Vec2 at) { return 2 * std::sin(at.x / 20) + 1.5 * std::sin(at.y / 15); }

Pose Stepped(Pose pose, double time_s) {
  const double wanted_speed = time_s < 5    ? 0
                              : time_s < 40 ? 8
                              : time_s < 45 ? 0
                              : time_s < 55 ? -3
                                            : 0;
  const double wanted_curvature = time_s < 12                 ? 0
                                  : time_s > 43               ? 0.12
                                  : std::fmod(time_s, 12) < 6 ? 0.05
                                                              : -0.05;
  const double speed =
      MoveToward(pose.speed_m_s(), wanted_speed, (wanted_speed == 0 ? 3.5 : 1.5) * kStepS);
  const double curvature = MoveToward(pose.curvature_per_m(), wanted_curvature, 0.1 * kStepS);
  const auto [at, heading] = AlongArc({{pose.x_m(), pose.y_m()}, pose.heading_rad()}, curvature,
                                      speed * std::cos(pose.pitch_rad()) * kStepS);
  const auto slope = [from = at](double direction) {
    return (Ground(from + 0.01 * Direction(direction)) - Ground(from)) / 0.01;
  };
  pose.set_time_s(time_s);
  pose.set_x_m(at.x);
  pose.set_y_m(at.y);
  pose.set_z_m(Ground(at));
  pose.set_heading_rad(heading);
  pose.set_pitch_rad(-std::atan(slope(heading)));
  pose.set_roll_rad(std::atan(slope(heading + kPi / 2)));
  pose.set_speed_m_s(speed);
  pose.set_curvature_per_m(curvature);
  return pose;
}

Eigen::Matrix3d Attitude(const Pose& pose) {
  return (Eigen::AngleAxisd(pose.heading_rad(), Eigen::Vector3d::UnitZ()) *
          Eigen::AngleAxisd(pose.pitch_rad(), Eigen::Vector3d::UnitY()) *
          Eigen::AngleAxisd(pose.roll_rad(), Eigen::Vector3d::UnitX()))
      .toRotationMatrix();
}

Eigen::Vector3d Antenna(const Pose& pose) {
  return Eigen::Vector3d(pose.x_m(), pose.y_m(), pose.z_m()) +
         Attitude(pose) * Eigen::Vector3d(kAntenna.xy.x, kAntenna.xy.y, kAntenna.z);
}

Fix Measure(const Pose& before, const Pose& pose, double device_yaw_deg,
            const std::function<double(double)>& noise) {
  const LocalFrame frame(kOrigin);
  const Eigen::Vector3d antenna = Antenna(pose);
  const Eigen::Vector3d move = (antenna - Antenna(before)) / kStepS;
  const Vec2 velocity{move.x() + noise(0.02), move.y() + noise(0.02)};
  const Eigen::Matrix3d device =
      Attitude(pose) * Eigen::AngleAxisd(Radians(device_yaw_deg), Eigen::Vector3d::UnitZ());
  Fix fix;
  fix.device_time_s = kDayS - 20 + pose.time_s();  // Midnight comes on the way.
  fix.quality = FixQuality::kRtkFixed;
  fix.position = frame.ToGeodetic({antenna.x() + noise(0.01), antenna.y() + noise(0.01)});
  const double convergence = frame.ConvergenceRad(*fix.position);
  fix.altitude_m = 300 + antenna.z() + noise(0.02);
  fix.speed_m_s = Norm(velocity);
  fix.course_rad = Bearing(velocity) - convergence;
  fix.heading_rad = std::atan2(device(1, 0), device(0, 0)) - convergence + noise(Radians(0.02));
  fix.pitch_rad = -std::asin(device(2, 0)) + noise(Radians(0.02));
  fix.roll_rad = std::atan2(device(2, 1), device(2, 2)) + noise(Radians(0.02));
  fix.yaw_rate_rad_s = (pose.heading_rad() - before.heading_rad()) / kStepS + noise(0.002);
  return fix;
}

}  // namespace

Vec2 Moment::Error() const {
  return {estimate.pose.value().x_m() - truth.x_m(), estimate.pose->y_m() - truth.y_m()};
}

double Moment::HeadingErrorDeg() const {
  return std::abs(Degrees(WrapAngle(estimate.pose.value().heading_rad() - truth.heading_rad())));
}

Drive::Drive() {
  config.set_antenna_x_m(kAntenna.xy.x);
  config.set_antenna_y_m(kAntenna.xy.y);
  config.set_antenna_z_m(kAntenna.z);
  config.set_latency_s(0.02);
  config.mutable_origin()->set_lat(kOrigin.lat_deg);
  config.mutable_origin()->set_lon(kOrigin.lon_deg);
}

std::vector<Moment> Drive::Run() const {
  std::mt19937 dice(1);
  const auto error = [&](double sigma) { return noise * sigma * std::normal_distribution()(dice); };
  PoseEstimator estimator(config, use);
  Localizer localizer(Hmmwv());
  NmeaDecoder decoder;
  std::deque<std::pair<double, Fix>> wire;
  std::vector<Moment> moments;
  Pose truth;
  truth.set_x_m(start.x);
  truth.set_y_m(start.y);
  truth.set_heading_rad(2);
  truth = Stepped(truth, 0);
  for (int step = 0; step < 30000; ++step) {
    const double time_s = step * kStepS;
    const Pose before = std::exchange(truth, Stepped(truth, time_s));
    if (step % (500 / rate_hz) == 0) {
      Fix fix = Measure(before, truth, device_yaw_deg, error);
      double arrival_s = time_s + std::uniform_real_distribution(0.02, 0.076)(dice);
      const bool sent = on_fix(time_s, fix);
      if (sent && sentences.empty()) wire.emplace_back(arrival_s, fix);
      for (const NmeaType type : sentences) {
        if (sent) wire.emplace_back(arrival_s, decoder.Feed(WriteNmea(type, fix)).at(0).fix);
        arrival_s += kStepS;
      }
    }
    for (; !wire.empty() && wire.front().first <= time_s + kStepS / 2; wire.pop_front()) {
      estimator.Add(wire.front().second, time_s);
    }
    Odometry odometry{truth.speed_m_s() * (1 + error(0.003)), truth.curvature_per_m()};
    if (step % 10 == 3 && on_odometry(time_s, odometry)) estimator.Add(odometry, time_s);
    if (step % 10 != 0) continue;
    PoseEstimate estimate = estimator.Estimate(time_s);
    localizer.NoteCommand(time_s, truth.speed_m_s());
    if (estimate.pose) {
      estimate.pose = localizer.Add(*estimate.pose);
      localizer.FixFrame();
    }
    moments.push_back({truth, estimate});
  }
  return moments;
}

void Shift(Fix& fix, Vec2 by) {
  const LocalFrame frame(kOrigin);
  fix.position = frame.ToGeodetic(frame.ToLocal(*fix.position) + by);
}

double Worst(const std::vector<Moment>& moments, double from_s, double to_s,
             const std::function<double(const Moment&)>& value) {
  double worst = -kInfinity;
  for (const Moment& moment : moments) {
    if (moment.time_s() >= from_s && moment.time_s() <= to_s)
      worst = std::max(worst, value(moment));
  }
  return worst;
}

}  // namespace screeway
