#include "vehicle_io/actuation/mavlink/parameters.h"

#include <fmt/core.h>

#include "common/vehicle/vehicle_model.h"
#include "proto/config.pb.h"

namespace screeway::mavlink {
namespace {

constexpr int kMostRounds = 5;
constexpr double kUsualScaleBase = 1;
constexpr double kFeedForwardTolerance = 0.25;
constexpr int kHoldAction = 2;

constexpr std::array kNames = {
    "WP_SPEED",        "ATC_ACCEL_MAX",  "ATC_DECEL_MAX", "ATC_BRAKE",      "ATC_STR_ACC_MAX",
    "ATC_STR_RAT_MAX", "ATC_STR_RAT_FF", "ATC_STR_RAT_P", "ATC_TURN_MAX_G", "MOT_SPD_SCA_BASE",
    "FS_ACTION",       "FS_GCS_ENABLE",  "SYSID_MYGCS",   "MAV_GCS_SYSID"};

}  // namespace

std::string TextOf(const ParameterName& name) {
  return {name.begin(), std::ranges::find(name, '\0')};
}

ParameterName NameOf(std::string_view text) {
  ParameterName name{};
  text.copy(name.data(), name.size());
  return name;
}

void Parameters::Hear(const ParameterValue& parameter) {
  const std::string name = TextOf(parameter.name);
  if (std::ranges::count(kNames, name) > 0 && std::isfinite(parameter.value))
    values_[name] = parameter.value;
}

std::vector<ParameterRequest> Parameters::TakeRequests() {
  std::vector<ParameterRequest> requests;
  if (rounds_ == kMostRounds) return requests;
  ++rounds_;
  for (const char* name : kNames) {
    if (!values_.contains(name)) requests.push_back({.name = NameOf(name)});
  }
  return requests;
}

std::optional<double> Parameters::Find(const std::string& name) const {
  const auto found = values_.find(name);
  return found != values_.end() ? std::optional(found->second) : std::nullopt;
}

// Rover's steering is FF times the wanted rate plus P times its error, divided by the speed only
// above MOT_SPD_SCA_BASE. Below that speed its integrator is held, so the wheels stand where they
// would for that rate at that speed. Rover mirrors the steering while the vehicle rolls backward.
double Parameters::YawRateFor(double curvature_per_m, double speed_m_s) const {
  const double base = std::clamp(Find("MOT_SPD_SCA_BASE").value_or(kUsualScaleBase), 0.0, 10.0);
  const double forward = Find("ATC_STR_RAT_FF").value_or(0);
  const double feedback =
      forward > 0 ? std::clamp(Find("ATC_STR_RAT_P").value_or(0) / forward, 0.0, 10.0) : 0;
  const double speed = std::abs(speed_m_s);
  const double apparent = (std::max(speed, base) + feedback * speed) / (1 + feedback);
  return curvature_per_m * (speed_m_s < 0 ? -apparent : apparent);
}

std::vector<SettingCheck> Parameters::Check(const Config& config) const {
  if (values_.empty())
    return {{false, "the autopilot does not answer requests for its parameters"}};
  std::vector<SettingCheck> checks;
  const auto judge = [&](const char* name, const auto& is_sound, const std::string& advice) {
    const std::optional<double> value = Find(name);
    if (!value)
      return checks.push_back(
          {true, fmt::format("{} could not be read; it should be {}", name, advice)});
    checks.push_back(
        {is_sound(*value), fmt::format("{} is {:.3g}{}", name, *value,
                                       is_sound(*value) ? "" : "; set it to " + advice)});
  };
  // `zero_is_none` is for a parameter whose 0 means "no limit" to Rover.
  const auto at_least = [&](const char* name, double least, const char* why,
                            bool zero_is_none = true) {
    judge(
        name, [&](double value) { return value >= 0.99 * least || (zero_is_none && value == 0); },
        fmt::format("at least {:.3g}, {}", least, why));
  };
  const VehicleConfig& vehicle = config.vehicle();
  const VehicleModel model(vehicle);
  const double speed =
      std::max(config.controller().cruise_speed_m_s(), config.controller().manual_speed_m_s());
  const double base = Find("MOT_SPD_SCA_BASE").value_or(kUsualScaleBase);
  at_least("WP_SPEED", speed, "or Rover caps the speed without notice", false);
  at_least(Find("ATC_DECEL_MAX") == 0 ? "ATC_ACCEL_MAX" : "ATC_DECEL_MAX", vehicle.braking_m_s2(),
           "or it stops later than vehicle.braking_m_s2 says");
  judge(
      "ATC_BRAKE", [](double value) { return value == 1; }, "1, or it only coasts to a stop");
  at_least("ATC_STR_ACC_MAX",
           Degrees(model.skids() ? model.turn_acceleration()
                                 : vehicle.steering_rate_per_m_s() * std::max(speed, base)),
           "or the steering lags behind its commands");
  const double lock = model.max_curvature();
  at_least("ATC_STR_RAT_MAX",
           Degrees(model.skids() ? model.max_turn_rate()
                                 : lock * std::max(std::min(model.SpeedOn(lock), speed), base)),
           "or it cannot make its tightest turn");
  at_least("ATC_TURN_MAX_G", vehicle.max_cornering_m_s2() / kGravity, "or it runs wide in bends",
           false);
  if (!model.skids()) {
    judge(
        "MOT_SPD_SCA_BASE", [](double value) { return value > 0; },
        "1, so that the steering is scaled by the speed");
    const double forward = 1 / (lock * std::max(base, 0.1));
    judge(
        "ATC_STR_RAT_FF",
        [&](double value) { return std::abs(value / forward - 1) < kFeedForwardTolerance; },
        fmt::format("about {:.2g}, at which full steering gives vehicle.max_curvature_per_m",
                    forward));
    judge(
        "ATC_STR_RAT_P", [&](double value) { return value <= forward / 2; },
        fmt::format("about {:.2g}", forward / 5));
  }
  judge(
      "FS_ACTION", [](double value) { return value == kHoldAction; },
      "2, Hold; any other action drives blind or not at all");
  if (Find("FS_GCS_ENABLE") > 0) {
    const MavlinkConfig& link = config.actuation().mavlink();
    const unsigned ours = link.has_own_system_id() ? link.own_system_id() : link.system_id();
    const char* name = Find("MAV_GCS_SYSID") ? "MAV_GCS_SYSID" : "SYSID_MYGCS";
    checks.push_back(
        {true,
         fmt::format("{} is {} and actuation.mavlink.own_system_id is {}; only if they agree does "
                     "the ground-station failsafe notice this computer's death",
                     name, Find(name).value_or(NAN), ours)});
  }
  return checks;
}

}  // namespace screeway::mavlink
