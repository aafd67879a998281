#include "vehicle_io/lidar/ouster_metadata.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "common/geometry.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/text_file.h"
#include "common/io/words.h"

namespace screeway {
namespace {

using Json = nlohmann::json;

constexpr std::size_t kMaxFileBytes = 4 << 20;
constexpr int kMaxBeams = 256;
constexpr int kMaxColumns = 4096;

constexpr std::array<OusterProfile, 12> kProfiles = {{
    {"LEGACY", 12, 1, 0xFFFFF, 1, 4},
    {"RNG19_RFL8_SIG16_NIR16", 12, 1, 0x7FFFF, 1, 4},
    {"RNG19_RFL8_SIG16_NIR16_DUAL", 16, 2, 0x7FFFF, 1, 3},
    {"RNG15_RFL8_NIR8", 4, 1, 0x7FFF, 8, 2},
    {"RNG15_RFL8_NIR8_DUAL", 8, 2, 0x7FFF, 8, 2},
    {"FUSA_RNG15_RFL8_NIR8_DUAL", 8, 2, 0x7FFF, 8, 2},
    {"RNG15_RFL8_WIN8", 4, 1, 0x7FFF, 8, 2},
    {"RNG15_RFL8_NIR8_ZONE16", 8, 1, 0x7FFF, 8, 2},
    {"RNG19_RFL8_SIG16_NIR16_ZONE16", 12, 1, 0x7FFFF, 1, 4},
    {"RNG19_RFL8_SIG16_ZONE16_DUAL", 16, 2, 0x7FFFF, 1, 3},
    {"RNG19_RFL8_SIG16_NIR16_RGB16", 16, 1, 0x7FFFF, 1, 3},
    {"RNG19_RFL8_SIG16_NIR16_RGB16_DUAL", 20, 2, 0x7FFFF, 1, 3},
}};

// The two layouts of the metadata have the same keys, in different sections.
class Keys {
 public:
  explicit Keys(std::string_view text) : root_(Json::parse(text)) {}

  const Json* Find(const char* key) const {
    for (const char* section : {"lidar_data_format", "data_format", "beam_intrinsics",
                                "lidar_intrinsics", "sensor_info", "config_params"}) {
      if (root_.contains(section) && root_[section].contains(key)) return &root_[section][key];
    }
    return root_.contains(key) ? &root_[key] : nullptr;
  }

  std::string Text(const char* key, const std::string& usual) const {
    const Json* value = Find(key);
    if (value == nullptr || value->is_null()) return usual;
    if (value->is_structured()) throw InputError(fmt::format("{} must be text", key));
    return value->is_string() ? value->get<std::string>() : value->dump();
  }

  double Number(const char* key, double least, double most, double usual) const {
    const Json* value = Find(key);
    if (value == nullptr || value->is_null()) return Checked(key, usual, least, most);
    return Checked(key, *value, least, most);
  }

  // Empty if the key is absent. A `count` of zero allows any.
  std::vector<double> Numbers(const char* key, double least, double most, std::size_t count) const {
    std::vector<double> numbers;
    const Json* list = Find(key);
    if (list == nullptr) return numbers;
    for (const Json& value : *list) numbers.push_back(Checked(key, value, least, most));
    if (count > 0 && numbers.size() != count) {
      throw InputError(fmt::format("{} has {} numbers, not {}", key, numbers.size(), count));
    }
    return numbers;
  }

 private:
  static double Checked(const char* key, const Json& value, double least, double most) {
    if (value.is_number() && value >= least && value <= most) return value;
    throw InputError(fmt::format("{} needs numbers from {} to {}", key, least, most));
  }

  Json root_;
};

void ReadBeams(const Keys& keys, LidarOptics& optics) {
  const auto elevations = keys.Numbers("beam_altitude_angles", -90, 90, 0);
  const auto offsets = keys.Numbers("beam_azimuth_angles", -90, 90, elevations.size());
  if (elevations.size() < 2 || elevations.size() > kMaxBeams || offsets.empty()) {
    throw InputError(fmt::format(
        "not Ouster metadata, which has beam_altitude_angles and beam_azimuth_angles for 2 to {} "
        "beams",
        kMaxBeams));
  }
  const auto beams = static_cast<double>(elevations.size());
  if (keys.Number("pixels_per_column", 2, kMaxBeams, beams) != beams) {
    throw InputError(fmt::format("pixels_per_column is not {}, the number of beams", beams));
  }
  for (std::size_t beam = 0; beam < elevations.size(); ++beam) {
    optics.beams.push_back({Radians(elevations[beam]), offsets[beam] / 360, 0});
  }
}

double UsualBeamRadiusMm(std::string_view model) {
  if (model.starts_with("OS-0-")) return 27.67;
  if (model.starts_with("OS-1-")) return 15.806;
  return model.starts_with("OS-2-") ? 13.762 : 12.163;
}

void ReadOrigin(const Keys& keys, LidarOptics& optics) {
  Vec2 origin_mm{
      keys.Number("lidar_origin_to_beam_origin_mm", 0, 1e3, UsualBeamRadiusMm(optics.model))};
  if (const auto beam = keys.Numbers("beam_to_lidar_transform", -1e3, 1e3, 16); !beam.empty()) {
    origin_mm = {beam[3], beam[11]};
  }
  double lift_mm = 36.18;
  optics.zero_azimuth_rad = kPi;
  if (const auto head = keys.Numbers("lidar_to_sensor_transform", -1e3, 1e3, 16); !head.empty()) {
    if (std::abs(head[10] - 1) > 1e-6 || head[3] != 0 || head[7] != 0) {
      throw InputError("lidar_to_sensor_transform may only turn about z and move along it");
    }
    optics.zero_azimuth_rad = std::atan2(head[4], head[0]);
    lift_mm = head[11];
  }
  optics.beam_radius_m = 1e-3 * origin_mm.x;
  optics.beam_height_m = 1e-3 * (origin_mm.y + lift_mm);
  optics.range_bias_m = 1e-3 * Norm(origin_mm);
}

void ReadColumns(const Keys& keys, OusterMetadata& metadata) {
  const std::string mode = keys.Text("lidar_mode", "");
  const std::size_t cross = mode.find('x');
  const double columns = ParseNumber(mode.substr(0, cross)).value_or(0);
  const double rate_hz =
      cross == std::string::npos ? 10 : ParseNumber(mode.substr(cross + 1)).value_or(0);
  LidarOptics& optics = metadata.optics;
  optics.columns = static_cast<int>(keys.Number("columns_per_frame", 16, kMaxColumns, columns));
  optics.rate_hz = keys.Number("fps", 1, 100, rate_hz);
  metadata.columns_per_packet = static_cast<int>(keys.Number("columns_per_packet", 1, 64, 16));
  const auto window = keys.Numbers("column_window", 0, optics.columns - 1, 2);
  metadata.window_first = window.empty() ? 0 : static_cast<int>(window[0]);
  metadata.window_last = window.empty() ? optics.columns - 1 : static_cast<int>(window[1]);
}

void ReadProfile(const Keys& keys, OusterMetadata& metadata) {
  const std::string name = keys.Text("udp_profile_lidar", "LEGACY");
  const auto* profile = std::ranges::find(kProfiles, name, &OusterProfile::name);
  if (profile == kProfiles.end()) {
    throw InputError(fmt::format("the profile {} is not supported; set udp_profile_lidar to {}",
                                 name, kProfiles[1].name));
  }
  metadata.profile = *profile;
  if (name.starts_with("FUSA") || keys.Text("header_type", "") == "FUSA") {
    metadata.header = OusterHeader::kFusa;
  }
  if (name == "LEGACY") metadata.header = OusterHeader::kLegacy;
}

}  // namespace

OusterMetadata ParseOusterMetadata(std::string_view json, const std::string& name) {
  try {
    const Keys keys(DecodeText(std::string(json)));
    OusterMetadata metadata;
    metadata.optics.model = keys.Text("prod_line", "Ouster");
    ReadBeams(keys, metadata.optics);
    ReadOrigin(keys, metadata.optics);
    ReadColumns(keys, metadata);
    ReadProfile(keys, metadata);
    metadata.serial = std::strtoull(keys.Text("prod_sn", "").c_str(), nullptr, 10);
    metadata.port = static_cast<int>(keys.Number("udp_port_lidar", 0, 65535, 0));
    return metadata;
  } catch (const Json::exception& error) {
    const std::string_view text = error.what();
    throw InputError(fmt::format("{}: not JSON:{}", name, text.substr(text.find(']') + 1)));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

OusterMetadata ReadOusterMetadata(const std::filesystem::path& file) {
  return ParseOusterMetadata(ReadFile(file, kMaxFileBytes), file.string());
}

}  // namespace screeway
