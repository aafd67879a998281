#include "vehicle_io/actuation/guarded_actuator.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/vehicle/vehicle_model.h"

namespace screeway {
namespace {

constexpr double kDemandLifeSeconds = 0.25;
// Engaging stops the vehicle, which must not take a driver by surprise.
constexpr double kMaxSpeedToEngage = 0.3;

}  // namespace

GuardedActuator::GuardedActuator(VehicleConfig vehicle, double engage_timeout_s, bool listen_only)
    : vehicle_(std::move(vehicle)),
      engage_timeout_s_(engage_timeout_s),
      listen_only_(listen_only) {}

ActuatorReport GuardedActuator::Poll(double now_s) {
  ActuatorReport report = Listen(now_s);
  // The demand follows the wheels until control is taken, so that taking it does not jerk the
  // steering.
  if (!holding_) demand_.curvature_per_m = report.assumed_curvature_per_m;
  if (control_ == Control::kEngaged && !report.trouble.empty()) Fail(report.trouble);
  if (control_ == Control::kEngaging) Handshake(now_s, report);
  if (!IsDriven(now_s)) demand_ = {0, demand_.curvature_per_m};
  Send(now_s, false);
  report.control = control_;
  report.reason = reason_;
  report.stopping = Stopping();
  return report;
}

bool GuardedActuator::IsDriven(double now_s) const {
  return std::abs(now_s - demanded_s_) <= kDemandLifeSeconds;
}

double GuardedActuator::AssumeCurvature(double now_s, const Odometry& odometry) {
  const double seconds = std::max(now_s - std::exchange(assumed_s_, now_s), 0.0);
  double& curvature = assumed_curvature_per_m_;
  if (odometry.curvature_per_m) {
    curvature = MoveToward(0, *odometry.curvature_per_m, vehicle_.max_curvature_per_m());
  } else if (holding_) {
    curvature =
        MoveToward(curvature, demand_.curvature_per_m, vehicle_.steering_rate_per_m_s() * seconds);
  }
  return curvature;
}

void GuardedActuator::Handshake(double now_s, const ActuatorReport& report) {
  std::string hindrance = report.trouble;
  if (hindrance.empty() && std::abs(report.odometry.speed_m_s.value_or(0)) > kMaxSpeedToEngage) {
    hindrance = "the vehicle is moving; stop it before arming";
  }
  // An operator who armed long ago no longer expects the vehicle to engage.
  const bool late = now_s > engaging_since_s_ + engage_timeout_s_;
  if (late && hindrance.empty()) hindrance = awaited_;
  if (late) return Fail(hindrance);
  const std::string awaited = ContinueHandshake(now_s, hindrance);
  if (!awaited.empty()) awaited_ = awaited;
  if (control_ == Control::kEngaging && awaited.empty() && hindrance.empty()) {
    control_ = Control::kEngaged;
  }
}

void GuardedActuator::Engage(double now_s) {
  if (Active()) return;
  control_ = Control::kEngaging;
  reason_.clear();
  release_asked_ = false;
  if (listen_only_) return Fail("the actuator is open only to listen");
  engaging_since_s_ = now_s;
  awaited_ = "the handshake took too long";
  BeginHandshake(now_s);
}

void GuardedActuator::Drive(double now_s, Movement movement) {
  if (control_ != Control::kEngaged) return;
  const auto [speed, curvature, spin] = movement;
  if (!std::isfinite(speed) || !std::isfinite(curvature) || !std::isfinite(spin))
    return Stop(now_s);
  const SpeedAndArc within = VehicleModel(vehicle_).WithinLimits({speed, curvature, spin});
  demand_.curvature_per_m = within.curvature;
  demanded_s_ = now_s;
  if (!within.moves()) return Stop(now_s);
  demand_ = {within.speed, within.curvature, within.spin};
}

void GuardedActuator::Stop(double now_s) {
  if (std::exchange(demand_, {0, demand_.curvature_per_m}).moves()) Send(now_s, true);
}

void GuardedActuator::Release(double now_s) {
  Stop(now_s);
  End(Control::kReleased, "");
  release_asked_ = true;
}

void GuardedActuator::HandOver(const std::string& reason) {
  End(Control::kHandedOver, reason);
  LetGo();
}

void GuardedActuator::Fail(const std::string& reason) { End(Control::kFailed, reason); }

void GuardedActuator::End(Control control, const std::string& reason) {
  demand_ = {0, demand_.curvature_per_m};
  if (!Active()) return;
  control_ = control;
  reason_ = reason;
}

}  // namespace screeway
