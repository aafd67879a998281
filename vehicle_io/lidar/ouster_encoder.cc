#include "vehicle_io/lidar/ouster_encoder.h"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "common/input_error.h"
#include "common/io/bytes.h"

namespace screeway {
namespace {

constexpr int kColumnsPerPacket = 16;
constexpr const char* kProfile = "RNG19_RFL8_SIG16_NIR16";
constexpr std::uint64_t kSerial = 990000000001;
constexpr std::uint32_t kInitializationId = 1;

std::string MetadataJson(const OusterDesign& design) {
  if (design.columns % kColumnsPerPacket != 0) {
    throw InputError(fmt::format("an Ouster's columns are a multiple of {}, not {}",
                                 kColumnsPerPacket, design.columns));
  }
  const std::size_t beams = design.elevations_deg.size();
  const std::vector<double> offsets_deg =
      design.offsets_deg.empty() ? std::vector<double>(beams) : design.offsets_deg;
  std::vector<std::int64_t> shifts(offsets_deg.size());
  std::ranges::transform(offsets_deg, shifts.begin(), [&](double offset) {
    return std::llround(offset / 360 * design.columns);
  });

  nlohmann::json json;
  nlohmann::json& intrinsics = json["beam_intrinsics"];
  intrinsics["beam_altitude_angles"] = design.elevations_deg;
  intrinsics["beam_azimuth_angles"] = offsets_deg;
  intrinsics["lidar_origin_to_beam_origin_mm"] = 0;
  json["lidar_intrinsics"]["lidar_to_sensor_transform"] = {-1, 0, 0, 0, 0, -1, 0, 0,
                                                           0,  0, 1, 0, 0, 0,  0, 1};
  json["lidar_data_format"] = {{"pixels_per_column", beams},
                               {"columns_per_frame", design.columns},
                               {"columns_per_packet", kColumnsPerPacket},
                               {"column_window", {0, design.columns - 1}},
                               {"pixel_shift_by_row", shifts},
                               {"udp_profile_lidar", kProfile}};
  json["config_params"] = {{"lidar_mode", fmt::format("{}x{}", design.columns, design.rate_hz)},
                           {"udp_port_lidar", design.port},
                           {"udp_profile_lidar", kProfile}};
  json["sensor_info"] = {{"prod_line", fmt::format("OS-1-{}", beams)},
                         {"prod_sn", std::to_string(kSerial)},
                         {"initialization_id", kInitializationId}};
  return json.dump(2) + "\n";
}

}  // namespace

OusterEncoder::OusterEncoder(const OusterDesign& design)
    : OusterEncoder(design, ParseOusterMetadata(MetadataJson(design), "the simulated Ouster")) {}

OusterEncoder::OusterEncoder(const OusterDesign& design, const OusterMetadata& metadata)
    : LidarEncoder(metadata.optics, 0),
      json_(MetadataJson(design)),
      metadata_(metadata),
      format_(metadata) {}

std::vector<TimedPacket> OusterEncoder::Pack(bool /*follows*/) {
  const OusterProfile& profile = metadata_.profile;
  const int columns = metadata_.optics.columns;
  std::vector<TimedPacket> packets(columns / kColumnsPerPacket,
                                   {0, std::string(format_.packet_bytes(), '\0')});
  for (int column = 0; column < columns; ++column) {
    auto& [time_s, bytes] = packets[column / kColumnsPerPacket];
    const double turns = 1.0 * column / columns;
    time_s = TimeAt(turns);
    std::size_t at = format_.ColumnAt(column % kColumnsPerPacket);
    Store<std::uint64_t>(bytes, at, std::llround(1e9 * std::max(time_s, 0.0)));
    Store<std::uint16_t>(bytes, at + OusterFormat::kColumnIdAt, column);
    bytes[at + OusterFormat::kStatusAt] = 1;
    at += OusterFormat::kColumnHeaderBytes;
    for (int beam = 0; beam < std::ssize(metadata_.optics.beams);
         ++beam, at += profile.pixel_bytes) {
      const int range_mm = RangeAt(turns, beam, 1e-3, static_cast<int>(profile.range_mask));
      Store<std::uint32_t>(bytes, at, range_mm);
      if (range_mm > 0) bytes[at + profile.intensity_at] = kIntensity;
    }
  }
  for (auto& [time_s, bytes] : packets) {
    bytes[0] = OusterFormat::kLidarType;
    Store(bytes, 2, frame_id_);
    Store(bytes, 4, kInitializationId);
    Store(bytes, 7, kSerial);
    Store(bytes, bytes.size() - 8, OusterCrc(bytes));
  }
  ++frame_id_;
  return packets;
}

}  // namespace screeway
