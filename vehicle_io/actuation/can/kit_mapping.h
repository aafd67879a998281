#pragma once

#include "proto/actuation.pb.h"
#include "vehicle_io/actuation/can/signal_boxes.h"

namespace screeway {

enum class Gear { kForward, kReverse, kPark };

// A CanConfig whose signal names have been found in its DBC file, and checked for consistency.
struct KitMapping {
  // `folder` is as in ActuatorOptions. Throws InputError.
  KitMapping(const CanConfig& can, const VehicleConfig& vehicle,
             const std::filesystem::path& folder);
  // A copy's wires would point into the original's `dbc`.
  KitMapping(const KitMapping&) = delete;
  KitMapping& operator=(const KitMapping&) = delete;

  double SteeringOf(double curvature_per_m) const;
  double CurvatureOf(double value) const;
  // What 1 m/s is in the speed signals' unit.
  double SpeedScale() const;

  // A skid-steer base's motion is in the speed and the steering signals together. If the base takes
  // a speed for each side, `speed` is the left and `steering` the right.
  struct SkidSignals {
    double speed;
    double steering;
  };
  bool skids() const { return config.has_turn_rate() || config.has_sides(); }
  SkidSignals SignalsOf(const Movement& movement) const;
  Movement MovementOf(SkidSignals signals) const;

  CanConfig config;
  double wheelbase_m;
  std::vector<DbcMessage> dbc;
  Wires sent;
  Wires read;

  Wire steering_command, steering_feedback;
  Wire speed_command, speed_feedback;  // With pedals, speed_command is not mapped.
  Wire throttle, brake;
  Wire gear_command, gear_feedback;
  std::map<Gear, std::uint64_t> gears_sent, gears_read;
  std::uint64_t idle_gear = 0;
  std::vector<CanFlag> enable, clear_override, enabled, overrides, faults, modes, overheated,
      relaxed;
  std::vector<std::pair<Wire, std::uint64_t>> constants;

 private:
  Wire Add(Wires& wires, const std::string& key, const std::string& name);
  template <class Texts>
  std::vector<CanFlag> AddFlags(Wires& wires, const std::string& key, const Texts& texts);
  void MapSteering(const VehicleConfig& vehicle);
  void MapSkid(const VehicleConfig& vehicle);
  double TurnRateScale() const;
  void MapSpeed(const VehicleConfig& vehicle);
  Wire MapPedal(const std::string& key, const CanConfig::Pedal& pedal);
  void MapGear();
  void CheckClashes() const;
};

// The gear that has this raw value, if any.
std::optional<Gear> GearOf(const std::map<Gear, std::uint64_t>& gears,
                           std::optional<std::uint64_t> raw);

}  // namespace screeway
