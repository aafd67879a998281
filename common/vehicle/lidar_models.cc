#include "common/vehicle/lidar_models.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "common/input_error.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

constexpr std::array<double, 16> kVlp16 = {-15, 1, -13, 3,  -11, 5,  -9, 7,
                                           -7,  9, -5,  11, -3,  13, -1, 15};
constexpr std::array<double, 16> kHiRes = {-10, 0.667, -8.667, 2, -7.333, 3.333,
                                           -6,  4.667, -4.667, 6, -3.333, 7.333,
                                           -2,  8.667, -0.667, 10};
constexpr std::array<double, 32> kVlp32 = {
    -25,    -1,     -1.667, -15.639, -11.31, 0,      -0.667, -8.843, -7.254, 0.333,  -0.333,
    -6.148, -5.333, 1.333,  0.667,   -4,     -4.667, 1.667,  1,      -3.667, -3.333, 3.333,
    2.333,  -2.667, -3,     7,       4.667,  -2.333, -2,     15,     10.333, -1.333};
constexpr std::array<double, 32> kHdl32 = {
    -30.67, -9.33,  -29.33, -8,     -28,    -6.67, -26.67, -5.33,  -25.33, -4,     -24,
    -2.67,  -22.67, -1.33,  -21.33, 0,      -20,   1.33,   -18.67, 2.67,   -17.33, 4,
    -16,    5.33,   -14.67, 6.67,   -13.33, 8,     -12,    9.33,   -10.67, 10.67};
constexpr std::array<double, 2> kMid360 = {-7, 52};

// The motor wavers, so with a column for every firing some columns would be left empty.
constexpr double kColumnsPerFiring = 0.9;

constexpr std::array<LidarModel, 5> kModels = {{
    {"vlp-16", kVlp16, 16, kColumnsPerFiring / 55.296e-6, 100, 5, 20},
    {"vlp-16-hi-res", kHiRes, 16, kColumnsPerFiring / 55.296e-6, 100, 5, 20},
    {"vlp-32c", kVlp32, 32, kColumnsPerFiring / 55.296e-6, 200, 5, 20},
    {"hdl-32e", kHdl32, 32, kColumnsPerFiring / 46.08e-6, 100, 5, 20},
    {LidarModel::kMid360, kMid360, 56, 200'000.0 / 56, 40, 5, 20},
}};

std::string Plain(std::string_view name) {
  std::string plain;
  for (const unsigned char letter : name) {
    if (std::isalnum(letter) != 0) plain += static_cast<char>(std::tolower(letter));
  }
  return plain;
}

}  // namespace

double LidarModel::vertical_fov_deg() const {
  return std::ranges::max(elevations_deg) - std::ranges::min(elevations_deg);
}

const LidarModel& FindLidarModel(std::string_view name) {
  std::string names;
  for (const LidarModel& model : kModels) {
    if (Plain(model.name) == Plain(name)) return model;
    names += fmt::format("{}{}", names.empty() ? "" : ", ", model.name);
  }
  throw InputError(fmt::format(
      "unknown lidar model '{}': the models are {}; an Ouster is described by its metadata", name,
      names));
}

const LidarModel* ModelOfBeams(const RangefinderConfig& sensor) {
  if (sensor.model().empty()) return nullptr;
  const LidarModel& model = FindLidarModel(sensor.model());
  const bool unchanged = static_cast<int>(sensor.rows()) == model.rows &&
                         sensor.vertical_fov_deg() == model.vertical_fov_deg();
  return unchanged ? &model : nullptr;
}

bool IsOnRos(const RangefinderConfig& sensor) { return sensor.address().starts_with(kRosScheme); }

std::vector<std::string> LidarNames(const Config& config) {
  std::vector<std::string> names{""};
  for (const auto& [name, sensor] : config.other_rangefinders()) names.push_back(name);
  std::ranges::sort(names);
  return names;
}

Config WithLidar(Config config, const std::string& name) {
  if (!name.empty()) *config.mutable_rangefinder() = config.other_rangefinders().at(name);
  return config;
}

std::string LidarKey(const std::string& name) {
  return name.empty() ? "rangefinder" : "other_rangefinders." + name;
}

}  // namespace screeway
