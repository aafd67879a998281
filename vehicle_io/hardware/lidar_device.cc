#include "vehicle_io/hardware/lidar_device.h"

#include <fmt/core.h>

#include <cmath>

#include "common/input_error.h"
#include "common/io/words.h"
#include "common/vehicle/lidar_models.h"
#include "common/vehicle/sensor_model.h"
#include "vehicle_io/lidar/livox_decoder.h"
#include "vehicle_io/lidar/ouster_decoder.h"
#include "vehicle_io/lidar/velodyne_decoder.h"

namespace screeway {
namespace {

bool IsLivox(const RangefinderConfig& config) {
  return !config.model().empty() && !FindLidarModel(config.model()).repeats();
}

std::unique_ptr<LidarDecoder> DecoderFor(const RangefinderConfig& config) {
  OpticsOf(config);
  if (IsLivox(config)) return std::make_unique<LivoxDecoder>(config.rate_hz());
  if (config.model().empty())
    return std::make_unique<OusterDecoder>(ReadOusterMetadata(config.metadata()));
  return std::make_unique<VelodyneDecoder>(&FindVelodyneModel(config.model()));
}

}  // namespace

LidarOptics OpticsOf(const RangefinderConfig& rangefinder) {
  const bool is_stated =
      IsOnRos(rangefinder) && (rangefinder.model() + rangefinder.metadata()).empty();
  if (!is_stated && rangefinder.model().empty() == rangefinder.metadata().empty()) {
    throw InputError(
        "give either rangefinder.model, for a Velodyne or a Mid-360, or rangefinder.metadata, for "
        "an Ouster");
  }
  if (!rangefinder.metadata().empty()) return ReadOusterMetadata(rangefinder.metadata()).optics;
  if (!is_stated && !IsLivox(rangefinder))
    return FindVelodyneModel(rangefinder.model()).OpticsAt(rangefinder.rate_hz());
  LidarOptics optics{
      rangefinder.model(), {}, static_cast<int>(rangefinder.columns()), rangefinder.rate_hz()};
  for (const double elevation : PatternOf(rangefinder).elevations_rad)
    optics.beams.push_back({elevation});
  return optics;
}

UdpAddress UdpAddress::Parse(const std::string& key, const std::string& text) {
  constexpr std::string_view kScheme = "udp://";
  const std::size_t colon = text.rfind(':');
  const double port = ParseNumber(text.substr(colon + 1)).value_or(0);
  if (!text.starts_with(kScheme) || colon <= kScheme.size() || port < 1 || port > 65535 ||
      port != std::floor(port)) {
    throw InputError(
        fmt::format("{} must be like udp://0.0.0.0:2368 or ros2:/points, not '{}'", key, text));
  }
  return {text.substr(kScheme.size(), colon - kScheme.size()), static_cast<int>(port)};
}

LidarDevice::LidarDevice(const RangefinderConfig& config, const std::string& name)
    : LidarDevice(config, name, UdpAddress::Parse(LidarKey(name) + ".address", config.address())) {}

LidarDevice::LidarDevice(const RangefinderConfig& config, const std::string& name,
                         const UdpAddress& address)
    : Lidar(config, name), receiver_(address.host, address.port, DecoderFor(config)) {
  const int imu_port = config.imu_port() != 0 ? static_cast<int>(config.imu_port()) : address.port;
  if (imu_port != address.port) imu_receiver_.emplace(address.host, imu_port, DecoderFor(config));
  if (config.device_address().empty()) return;
  if (!IsLivox(config)) throw InputError(LidarKey(name) + ".device_address is only for a Mid-360");
  const std::string device = LivoxCommand::WithLidarPort(config.device_address());
  auto link =
      Naming(LidarKey(name) + ".device_address", [&] { return OpenLink("udp-to://" + device); });
  Naming(LidarKey(name) + ".address",
         [&] { starter_.emplace(std::move(link), address.host, address.port, imu_port); });
}

std::vector<Scan> LidarDevice::Take(double epoch_s) {
  std::vector<Scan> scans;
  for (const LidarSweep& sweep : receiver_.Take()) {
    last_sweep_s_ = sweep.arrival_end_s - epoch_s;
    scans.push_back(
        sweep.ToScan(clock_.Add(sweep.sensor_end_s, *last_sweep_s_) - config().latency_s()));
    scans.back().set_echoes(sweep.PointCount());
    scans.back().set_sensor(name());
  }
  const double now_s = SteadyTime() - epoch_s;
  if (starter_) starter_->Tend(now_s, SweepsCome(now_s));
  return scans;
}

std::deque<ImuSample> LidarDevice::TakeImu() {
  return imu_receiver_ ? imu_receiver_->TakeImu() : receiver_.TakeImu();
}

bool LidarDevice::SweepsCome(double now_s) const {
  return last_sweep_s_ && now_s - *last_sweep_s_ < patience_s();
}

std::string LidarDevice::Trouble(double now_s) const {
  if (SweepsCome(now_s)) return "";
  if (starter_ && !starter_->trouble().empty()) return starter_->trouble();
  const LidarStatus status = receiver_.Status();
  if (status.last_packet_age_s > patience_s() / 2)
    return "no packets come to " + config().address();
  return "its packets make no sweeps" + (status.remark.empty() ? "" : ": " + status.remark);
}

}  // namespace screeway
