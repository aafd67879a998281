// Opens the autopilot or the kit that the configuration describes.
#include "vehicle_io/actuation/actuator.h"

#include "common/input_error.h"
#include "proto/actuation.pb.h"
#include "vehicle_io/actuation/can/kit.h"
#include "vehicle_io/actuation/mavlink/rover.h"

namespace screeway {
namespace {

// Adds the key to the complaint about a bad address.
template <class Open>
auto OpenAt(const std::string& key, const std::string& address, Open open) {
  if (address.empty()) throw InputError(key + " is missing");
  return Naming(key, [&] { return open(address); });
}

}  // namespace

void RequireMavlinkOrCan(const ActuationConfig& config) {
  if (config.has_mavlink() == config.has_can() || config.has_ros2()) {
    throw InputError("actuation must hold either mavlink, can or ros2, and only one of them");
  }
}

std::unique_ptr<Actuator> OpenActuator(const ActuationConfig& config, const VehicleConfig& vehicle,
                                       ActuatorOptions options) {
  RequireMavlinkOrCan(config);
  if (config.has_mavlink()) {
    if (!options.link) {
      options.link = OpenAt("actuation.mavlink.address", config.mavlink().address(), OpenLink);
    }
    return std::make_unique<Rover>(config.mavlink(), vehicle, std::move(options.link),
                                   options.listen_only);
  }
  const unsigned bitrate = config.can().bitrate_kbit_s();
  auto mapping = std::make_unique<const KitMapping>(config.can(), vehicle, options.folder);
  auto bus = options.link ? OpenSlcan(std::move(options.link), bitrate)
                          : OpenAt("actuation.can.address", config.can().address(),
                                   [&](const auto& where) { return OpenCanBus(where, bitrate); });
  return std::make_unique<Kit>(std::move(mapping), vehicle, std::move(bus), options.listen_only);
}

}  // namespace screeway
