#include "vehicle_io/hardware/lidar_device.h"

#include <fmt/core.h>

#include <cmath>

#include "common/input_error.h"
#include "common/io/words.h"
#include "vehicle_io/lidar/ouster_decoder.h"
#include "vehicle_io/lidar/velodyne_decoder.h"

namespace screeway {
namespace {

// The votes have lapsed before this; it only names the cause.
constexpr double kSilentSweeps = 5;

std::unique_ptr<LidarDecoder> DecoderFor(const RangefinderConfig& config) {
  OpticsOf(config);
  if (config.model().empty())
    return std::make_unique<OusterDecoder>(ReadOusterMetadata(config.metadata()));
  return std::make_unique<VelodyneDecoder>(&FindVelodyneModel(config.model()));
}

}  // namespace

LidarOptics OpticsOf(const RangefinderConfig& rangefinder) {
  if (rangefinder.model().empty() == rangefinder.metadata().empty()) {
    throw InputError(
        "give either rangefinder.model, for a Velodyne, or rangefinder.metadata, for an Ouster");
  }
  if (rangefinder.model().empty()) return ReadOusterMetadata(rangefinder.metadata()).optics;
  return FindVelodyneModel(rangefinder.model()).OpticsAt(rangefinder.rate_hz());
}

UdpAddress UdpAddress::Parse(const std::string& key, const std::string& text) {
  constexpr std::string_view kScheme = "udp://";
  const std::size_t colon = text.rfind(':');
  const double port = ParseNumber(text.substr(colon + 1)).value_or(0);
  if (!text.starts_with(kScheme) || colon <= kScheme.size() || port < 1 || port > 65535 ||
      port != std::floor(port)) {
    throw InputError(fmt::format("{} must be like udp://0.0.0.0:2368, not '{}'", key, text));
  }
  return {text.substr(kScheme.size(), colon - kScheme.size()), static_cast<int>(port)};
}

LidarDevice::LidarDevice(const RangefinderConfig& config)
    : LidarDevice(config, UdpAddress::Parse("rangefinder.address", config.address())) {}

LidarDevice::LidarDevice(const RangefinderConfig& config, const UdpAddress& address)
    : config_(config), receiver_(address.host, address.port, DecoderFor(config)) {}

std::vector<Scan> LidarDevice::Take(double epoch_s) {
  std::vector<Scan> scans;
  for (const LidarSweep& sweep : receiver_.Take()) {
    last_sweep_s_ = sweep.arrival_end_s - epoch_s;
    scans.push_back(
        sweep.ToScan(clock_.Add(sweep.sensor_end_s, *last_sweep_s_) - config_.latency_s()));
    scans.back().set_echoes(sweep.PointCount());
  }
  return scans;
}

std::string LidarDevice::Trouble(double now_s) const {
  const double patience_s = kSilentSweeps / config_.rate_hz();
  if (last_sweep_s_ && now_s - *last_sweep_s_ < patience_s) return "";
  const LidarStatus status = Status();
  if (status.last_packet_age_s > patience_s / 2) return "no packets come to " + config_.address();
  return "its packets make no sweeps" + (status.remark.empty() ? "" : ": " + status.remark);
}

}  // namespace screeway
