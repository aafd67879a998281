// Chooses the device, real or simulated, that the configuration describes.
#include "vehicle_io/actuation/actuator.h"

#include "common/input_error.h"
#include "proto/actuation.pb.h"
#include "vehicle_io/actuation/can/kit.h"
#include "vehicle_io/actuation/mavlink/rover.h"
#include "vehicle_io/actuation/simulated/simulated_kit.h"
#include "vehicle_io/actuation/simulated/simulated_rover.h"

namespace screeway {
namespace {

void CheckChoice(const ActuationConfig& config) {
  if (config.has_mavlink() == config.has_can() || config.has_ros2()) {
    throw InputError("actuation must hold either mavlink, can or ros2, and only one of them");
  }
}

// Adds the key to the complaint about a bad address.
template <class Open>
auto OpenAt(const std::string& key, const std::string& address, Open open) {
  if (address.empty()) throw InputError(key + " is missing");
  return Naming(key, [&] { return open(address); });
}

}  // namespace

std::unique_ptr<Actuator> OpenActuator(const ActuationConfig& config, const VehicleConfig& vehicle,
                                       ActuatorOptions options) {
  CheckChoice(config);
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

std::unique_ptr<SimulatedActuator> SimulateActuator(const ActuationConfig& config,
                                                    const VehicleConfig& vehicle,
                                                    std::unique_ptr<Link> link,
                                                    const std::filesystem::path& folder) {
  CheckChoice(config);
  if (config.has_mavlink()) return SimulateRover(config.mavlink(), vehicle, std::move(link));
  return SimulateKit(config.can(), vehicle, std::move(link), folder);
}

}  // namespace screeway
