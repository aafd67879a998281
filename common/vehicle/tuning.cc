#include "common/vehicle/tuning.h"

#include <fmt/core.h>

#include "common/io/yaml_message.h"
#include "common/vehicle/lidar_models.h"
#include "common/vehicle/sensor_model.h"
#include "common/vehicle/vehicle_model.h"
#include "proto/config.pb.h"
#include "proto/options.pb.h"

namespace screeway {
namespace {

// A value, and how it was reached.
struct Formula {
  double value;
  std::string text;
};

Formula Fact(const char* name, double value) { return {value, name}; }
Formula Number(double value) { return {value, fmt::format("{}", value)}; }

Formula operator*(double factor, const Formula& of) {
  return {factor * of.value, fmt::format("{:.3g} x {}", factor, of.text)};
}

Formula Larger(const Formula& a, const Formula& b) {
  return {std::max(a.value, b.value), fmt::format("max({}, {})", a.text, b.text)};
}

Formula Smaller(const Formula& a, const Formula& b) {
  return {std::min(a.value, b.value), fmt::format("min({}, {})", a.text, b.text)};
}

// A size of the vehicle, with the same size of the two reference vehicles, which were tuned by
// trial: a 1 m car and a HMMWV.
struct Scale {
  // Interpolates linearly between the values that suit the two reference vehicles.
  Formula operator()(double for_small, double for_large) const {
    const double slope = (for_large - for_small) / (large - small);
    const double offset = for_small - slope * small;
    return {offset + slope * size.value, fmt::format("{:.3g} x {} {} {:.3f}", slope, size.text,
                                                     offset < 0 ? '-' : '+', std::abs(offset))};
  }

  Formula size;
  double small;
  double large;
};

class Filler {
 public:
  Filler(Config& config, Sources& sources) : config_(config), sources_(sources) {}

  void Exact(const std::string& key, const std::string& value, const std::string& source) {
    if (sources_.emplace(key, source).second) MergeSetting(key + "=" + value, config_);
  }

  // Sets the key to the formula's value, within the key's limits and to two significant digits.
  void operator()(const std::string& key, const Formula& formula) {
    const std::size_t dot = key.find('.');
    const auto* section = Config::descriptor()->FindFieldByName(key.substr(0, dot))->message_type();
    const Limits& allowed =
        section->FindFieldByName(key.substr(dot + 1))->options().GetExtension(limits);
    Exact(key, fmt::format("{:.2g}", std::clamp(formula.value, allowed.min(), allowed.max())),
          "derived: " + formula.text);
  }

 private:
  Config& config_;
  Sources& sources_;
};

void CompleteLidar(const std::string& key, const Config& config, Filler& fill) {
  const RangefinderConfig& sensor = config.rangefinder();
  const auto set = [&](const char* name, double value, const std::string& source) {
    fill.Exact(key + "." + name, fmt::format("{}", value), source);
  };
  set("rate_hz", 10, "default");
  set("horizontal_fov_deg", 360, "default");
  if (IsOnRos(sensor) && sensor.z_m() == 0 &&
      sensor.mount_from() != RangefinderConfig::MOUNT_CONFIGURATION) {
    fill.Exact(key + ".mount_from", "tf", "derived: z_m is left out");
    set("z_m", config.vehicle().height_m(),
        "derived: the vehicle's height, until tf gives the mount");
  }
  if (sensor.model().empty()) return;
  const LidarModel& model = FindLidarModel(sensor.model());
  const std::string sheet = fmt::format("the {}'s data sheet", model.name);
  const double rate_hz =
      std::clamp(sensor.rate_hz() > 0 ? sensor.rate_hz() : 10, model.slowest_hz, model.fastest_hz);
  set("rows", model.rows, sheet);
  set("columns", std::floor(model.columns_per_s / rate_hz), sheet);
  set("vertical_fov_deg", model.vertical_fov_deg(), sheet);
  set("max_range_m", model.max_range_m, sheet);
}

void DeriveSight(const Config& facts, const Scale& by_width, Filler& fill) {
  const RangefinderConfig& lidar = facts.rangefinder();
  const Formula blind = Fact("blind radius", std::min(BlindRadiusOf(lidar), 20.0));
  const Formula stop =
      Fact("(front + stopping distance)",
           facts.vehicle().front_m() + VehicleModel(facts.vehicle())
                                           .Stop(1, 0.35)
                                           .DistanceFrom(facts.controller().cruise_speed_m_s()));
  const Formula ground = Larger(by_width(9, 24), Larger(2 * blind, 1.4 * stop));
  fill("perception.ground_range_m", ground);
  fill("perception.range_m",
       Larger(by_width(18, 50), 2 * Fact("ground range", std::min(ground.value, 75.0))));
  const Formula body = Fact("lidar to farthest corner",
                            Norm({lidar.x_m(), lidar.y_m()}) + BodyOf(facts.vehicle()).Reach());
  fill("perception.trusted_ring_m", Larger(Scale{blind, 2.61, 7.24}(3.5, 10), 1.6 * body));
  const double spacing = Radians(lidar.vertical_fov_deg()) / (lidar.rows() - 1);
  const Formula gap = Fact("gap between beams at 0.767 x ground range",
                           std::pow(0.767 * ground.value, 2) * spacing / lidar.z_m());
  fill("perception.max_beam_gap_m", Smaller(Larger(gap, Number(1.4)), Number(2.4)));
  double slowest_hz = lidar.rate_hz();
  for (const auto& [name, other] : facts.other_rangefinders())
    slowest_hz = std::min(slowest_hz, other.rate_hz());
  fill("obstacle_voter.max_scan_age_s",
       Larger(Number(0.3), 3 * Fact("slowest lidar's period", 1 / slowest_hz)));
}

void DeriveMargins(const Scale& by_width, Filler& fill) {
  fill("perception.cell_size_m", by_width(0.15, 0.4));
  fill("perception.headroom_m", by_width(0.1, 0.15));
  fill("obstacle_voter.margin_m", by_width(0.18, 0.45));
  fill("obstacle_voter.ample_clearance_m", by_width(0.3, 0.8));
  fill("obstacle_voter.veto_within_m", by_width(0.06, 0.2));
  fill("obstacle_voter.squeeze_speed_m_s", by_width(0.8, 3));
  fill("planner.cell_size_m", by_width(0.3, 1));
  fill("planner.cspace_radius_m", by_width(0.42, 1.4));
  fill("planner.buffer_radius_m", by_width(1.4, 4.5));
  fill("planner.certainty_half_life_m", by_width(35, 100));
  fill("planner.fine_reach_m", by_width(120, 400));
  fill("manoeuvres.margin_m", by_width(0.27, 0.7));
  fill("manoeuvres.comfort_m", by_width(0.3, 0.9));
  fill("mission.fence_margin_m", by_width(0.14, 0.35));
  fill("mission.max_goal_distance_m", by_width(5000, 20000));
  fill("mission.first_detour_m", by_width(30, 100));
  fill("mission.max_detour_m", by_width(500, 2000));
  fill("safety.max_pose_jump_m", by_width(1, 2));
}

// A vehicle that turns widely plans as a longer one does.
void DeriveHorizons(const Config& facts, Filler& fill) {
  const VehicleConfig& vehicle = facts.vehicle();
  const Formula length = Fact("length", vehicle.front_m() + vehicle.rear_m());
  const Formula radius = Fact("turning radius", 1 / vehicle.max_curvature_per_m());
  const Scale by_length{Larger(length, 0.575 * radius), 1, 4.6};
  const double cruise = facts.controller().cruise_speed_m_s();
  const Formula horizon =
      Larger(by_length(8, 32),
             3.5 * Fact("braking distance", cruise * cruise / 2 / vehicle.braking_m_s2()));
  fill("manoeuvres.horizon_m", horizon);
  fill("planner.exact_within_m", Scale{Fact("horizon", horizon.value), 8, 32}(14, 50));
  fill("arcs.length_m", by_length(2.5, 10));
  fill("manoeuvres.step_m", by_length(0.6, 2.4));
  fill("manoeuvres.gear_change_cost_m", by_length(2.5, 10));
  fill("mission.goal_radius_m", by_length(0.8, 2.6));
  fill("path_follower.lead_m", by_length(0.6, 2.5));
  // Skid steering has no wheels to turn, and needs a shorter lead, and so a higher gain, to
  // overcome its tyres' scrub.
  fill("path_follower.lead_s", vehicle.steering() == VehicleConfig::STEERING_SKID
                                   ? 1.2 * Fact("actuator lag", vehicle.actuator_lag_s())
                                   : by_length(0.6, 0.7));
  fill("safety.steering_tolerance_per_m", 0.12 * Fact("full lock", vehicle.max_curvature_per_m()));
  fill.Exact("arcs.reverse", vehicle.max_reverse_speed_m_s() > 0 ? "true" : "false",
             "derived: whether it has a reverse speed");
}

}  // namespace

void CompleteFacts(Config& config, Sources& sources) {
  Filler fill(config, sources);
  for (const std::string& name : LidarNames(config))
    CompleteLidar(LidarKey(name), WithLidar(config, name), fill);
  const VehicleConfig vehicle = config.vehicle();
  const Formula top_speed = Fact("top speed", vehicle.max_speed_m_s());
  const Formula width = Fact("width", vehicle.width_m());
  fill("vehicle.max_reverse_speed_m_s", 0.35 * top_speed);
  fill("controller.cruise_speed_m_s", 0.8 * top_speed);
  fill("controller.manual_speed_m_s",
       Smaller(Number(2), 0.5 * Fact("cruising speed", config.controller().cruise_speed_m_s())));
  fill("perception.step_height_m", Scale{width, 0.55, 2.2}(0.12, 0.27));
  // A file that states all the tuning of release 0.1 lacks this key, so it is derived with the
  // facts.
  fill("mission.corridor_m", Scale{width, 0.55, 2.2}(1.5, 6));
  if (vehicle.steering() == VehicleConfig::STEERING_SKID) {
    fill("vehicle.wheelbase_m", 0.5 * Fact("length", vehicle.front_m() + vehicle.rear_m()));
    fill("vehicle.max_curvature_per_m", {1 / width.value, "1 / width"});
    fill.Exact("arcs.count", "51", "default");
    fill("vehicle.steering_rate_per_m_s",
         {VehicleModel(vehicle).turn_acceleration() / std::max(top_speed.value, 0.1),
          "turn acceleration / top speed"});
  }
  fill("vehicle.steering_rate_per_m_s",
       {0.8 * vehicle.max_curvature_per_m(), "from lock to lock in 2.5 s"});
}

void DeriveTuning(const Config& facts, Config& config, Sources& sources) {
  Filler fill(config, sources);
  const Scale by_width{Fact("width", facts.vehicle().width_m()), 0.55, 2.2};
  DeriveMargins(by_width, fill);
  DeriveSight(facts, by_width, fill);
  DeriveHorizons(facts, fill);
  const Formula step = Fact("step height", facts.perception().step_height_m());
  const bool is_long = facts.vehicle().front_m() + facts.vehicle().rear_m() > 2;
  fill("perception.ditch_depth_m", 2.0 / 3 * step);
  fill("perception.max_unevenness_m",
       is_long ? 1.48 * step : Formula{0, "a body of 2 m or less does not ground on a hump"});
  fill("simulator.position_error_m", by_width(0.02, 0.05));
  fill("simulator.step_height_m", Larger(by_width(0.14, 0.3), 1.1 * step));
  fill("simulator.grounding_m", Larger(by_width(0.15, 0.45), 1.2 * step));
}

}  // namespace screeway
