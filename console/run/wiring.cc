#include "console/run/wiring.h"

#include <fmt/core.h>

#include "common/config.h"
#include "common/input_error.h"
#include "common/vehicle/lidar_models.h"
#include "vehicle_io/hardware/lidar_device.h"
#include "vehicle_io/hardware/speed_limit.h"
#include "vehicle_io/lidar/udp_inbox.h"
#include "vehicle_io/sim/wired_simulator.h"

namespace screeway {
namespace {

std::string AddressOf(const UdpInbox& inbox) {
  return fmt::format("udp://127.0.0.1:{}", inbox.port());
}

}  // namespace

Config WiredConfig(const ConfigChoice& choice, const std::string& wiring, const World& world,
                   const TemporaryFolder& folder) {
  const bool livox = wiring == "livox-ubx-mavlink";
  if (!livox && wiring != "ouster-nmea-can" && wiring != "velodyne-mavlink") {
    throw InputError(fmt::format(
        "--wire {}: choose ouster-nmea-can, velodyne-mavlink or livox-ubx-mavlink", wiring));
  }
  Config config = LoadConfig(choice);
  const std::string model = config.rangefinder().model();
  const bool has_livox = !model.empty() && !FindLidarModel(model).repeats();
  if (livox && !has_livox)
    throw InputError("--wire livox-ubx-mavlink needs a mid-360, as in --config skid");
  if (!config.other_rangefinders().empty()) throw InputError("--wire plays only one lidar");
  RangefinderConfig& lidar = *config.mutable_rangefinder();
  PositioningConfig& positioning = *config.mutable_positioning();
  ActuationConfig& actuation = *config.mutable_actuation();
  if (lidar.horizontal_fov_deg() != 360) throw InputError("--wire needs a spinning rangefinder");
  // The system picks free ports, which are released when these inboxes are destroyed.
  const UdpInbox lidar_port("127.0.0.1", 0);
  const UdpInbox autopilot_port("127.0.0.1", 0);
  lidar.set_address(AddressOf(lidar_port));
  lidar.clear_imu_port();
  lidar.clear_device_address();
  if (has_livox && !livox) lidar.clear_model();
  lidar.set_latency_s(WiredSimulator::kLidarLatencySeconds);
  positioning.clear_latency_s();
  positioning.mutable_origin()->set_lat(world.origin().lat());
  positioning.mutable_origin()->set_lon(world.origin().lon());

  config.clear_nmea();
  config.clear_ntrip();
  config.clear_ros2();
  actuation.clear_ros2();
  positioning.clear_position_from();
  positioning.clear_heading_from();
  positioning.clear_attitude_from();

  if (livox) {
    const UdpInbox command_port("127.0.0.1", 0);
    lidar.set_device_address(fmt::format("127.0.0.1:{}", command_port.port()));
    config.mutable_nmea()->set_address(folder.Path("ubx"));
    positioning.set_attitude_from(PositioningConfig::DEVICE_LIDAR);
    actuation.clear_can();
    actuation.mutable_mavlink()->set_address(AddressOf(autopilot_port));
  } else if (wiring == "ouster-nmea-can") {
    lidar.clear_model();
    lidar.set_columns((lidar.columns() + 15) / 16 * 16);  // Whole packets.
    lidar.set_metadata(folder.Path("ouster.json"));
    config.mutable_nmea()->set_address(folder.Path("nmea"));
    const bool skids = config.vehicle().steering() == VehicleConfig::STEERING_SKID;
    if (!actuation.has_can())
      actuation = LoadConfig({skids ? "can/example-sides" : "can/example", {}}).actuation();
    actuation.mutable_can()->set_address("slcan:" + folder.Path("can"));
  } else {
    lidar.clear_metadata();
    actuation.clear_can();
    actuation.mutable_mavlink()->set_address(AddressOf(autopilot_port));
    if (lidar.model().empty()) {
      // The speed was chosen for another lidar.
      lidar.set_model("hdl-32e");
      const double top_speed =
          FindSpeedLimit(config, OpticsOf(lidar), OpenActuator(actuation, config.vehicle()).get())
              .top_speed_m_s;
      ControllerConfig& speeds = *config.mutable_controller();
      speeds.set_cruise_speed_m_s(std::min(speeds.cruise_speed_m_s(), top_speed));
      speeds.set_manual_speed_m_s(std::min(speeds.manual_speed_m_s(), top_speed));
    }
  }
  return config;
}

}  // namespace screeway
