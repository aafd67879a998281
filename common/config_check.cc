#include "common/config_check.h"

#include <algorithm>

#include "common/io/limits.h"
#include "common/vehicle/lidar_models.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

// The perception window must fit in one message and in one cycle.
constexpr double kMaxCellsInRange = 1000;

}  // namespace

std::string FindMissingValue(const Config& config) {
  Config whole = config;
  // A section that is left out is checked as one of zeros.
  for (int k = 0; k < Config::descriptor()->field_count(); ++k) {
    const auto* field = Config::descriptor()->field(k);
    if (field->message_type() != nullptr && !field->is_repeated())
      Config::GetReflection()->MutableMessage(&whole, field);
  }
  return FindBrokenLimit(whole);
}

std::string FindMissingFact(const Config& config) {
  const VehicleConfig& vehicle = config.vehicle();
  if (vehicle.steering() == VehicleConfig::STEERING_SKID && vehicle.max_turn_rate_rad_s() < 0.05)
    return "skid steering needs a vehicle.max_turn_rate_rad_s of at least 0.05";
  constexpr const char* kAdvice =
      "; give it, or name a base, as in 'base: hmmwv', or start from 'screeway init'";
  if (const std::string fault = FindBrokenLimit(vehicle); !fault.empty())
    return "vehicle." + fault + kAdvice;
  for (const std::string& name : LidarNames(config)) {
    const std::string fault = FindBrokenLimit(WithLidar(config, name).rangefinder());
    if (!fault.empty()) return LidarKey(name) + "." + fault + kAdvice;
  }
  return "";
}

std::string FindContradiction(const Config& config) {
  const auto& perception = config.perception();
  const auto& planner = config.planner();
  if (config.ntrip().address().find('@') != std::string::npos) {
    return "ntrip.address must hold no password; use ntrip.user and ntrip.password_file";
  }
  if (config.arcs().count() % 2 == 0) return "arcs.count must be odd";
  if (config.controller().cruise_speed_m_s() > config.vehicle().max_speed_m_s()) {
    return "controller.cruise_speed_m_s is above vehicle.max_speed_m_s";
  }
  if (config.arcs().reverse() && config.vehicle().max_reverse_speed_m_s() == 0) {
    return "arcs.reverse needs a vehicle.max_reverse_speed_m_s above 0";
  }
  if (perception.ground_range_m() > perception.range_m()) {
    return "perception.ground_range_m is beyond perception.range_m";
  }
  if (std::max(perception.range_m(), 2 * config.manoeuvres().horizon_m()) >
      kMaxCellsInRange * perception.cell_size_m()) {
    return "perception.cell_size_m is too fine for perception.range_m or manoeuvres.horizon_m";
  }
  if (planner.cell_size_m() < perception.cell_size_m()) {
    return "planner.cell_size_m is finer than perception.cell_size_m";
  }
  if (planner.cspace_radius_m() < 0.75 * planner.cell_size_m()) {
    return "planner.cspace_radius_m must be at least three quarters of planner.cell_size_m";
  }
  if (planner.buffer_radius_m() < planner.cspace_radius_m()) {
    return "planner.buffer_radius_m is less than planner.cspace_radius_m";
  }
  if (config.manoeuvres().enabled() &&
      config.manoeuvres().margin_m() <= config.obstacle_voter().margin_m()) {
    return "manoeuvres.margin_m must be more than obstacle_voter.margin_m";
  }
  if (config.manoeuvres().enabled() &&
      config.mission().fence_margin_m() > config.manoeuvres().margin_m()) {
    return "mission.fence_margin_m is more than manoeuvres.margin_m, so paths could not be driven";
  }
  if (config.safety().max_tilt_deg() <= perception.max_slope_deg()) {
    return "safety.max_tilt_deg must be more than perception.max_slope_deg";
  }
  if (config.obstacle_voter().max_scan_age_s() <= 1 / config.rangefinder().rate_hz()) {
    return "obstacle_voter.max_scan_age_s must be more than the time between scans";
  }
  if (config.goal_voter().max_age_s() <= config.goal_voter().period_s()) {
    return "goal_voter.max_age_s must be more than goal_voter.period_s";
  }
  if (config.arbiter().command_life_s() <= config.arbiter().period_s()) {
    return "arbiter.command_life_s must be more than arbiter.period_s";
  }
  return "";
}

}  // namespace screeway
