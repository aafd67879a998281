#include "vehicle_io/lidar/velodyne_model.h"

#include <fmt/core.h>

#include <array>

#include "common/geometry.h"
#include "common/input_error.h"
#include "common/vehicle/lidar_models.h"

namespace screeway {
namespace {

constexpr std::array<double, 32> kVlp32Offsets = {
    1.4, -4.2, 1.4, -1.4, 1.4, -1.4, 4.2, -1.4, 1.4, -4.2, 1.4, -1.4, 4.2, -1.4, 4.2, -1.4,
    1.4, -4.2, 1.4, -4.2, 4.2, -1.4, 1.4, -1.4, 1.4, -1.4, 1.4, -4.2, 4.2, -1.4, 1.4, -1.4};

constexpr std::array<VelodyneModel, 4> kModels = {{
    {"vlp-16", 0x22, 2, 110.592e-6, 2.304e-6, 1, 16, {}},
    {"vlp-16-hi-res", 0x24, 2, 110.592e-6, 2.304e-6, 1, 16, {}},
    {"vlp-32c", 0x28, 4, 55.296e-6, 2.304e-6, 2, 32, kVlp32Offsets},
    {"hdl-32e", 0x21, 2, 46.08e-6, 1.152e-6, 1, 32, {}},
}};

}  // namespace

LidarOptics VelodyneModel::OpticsAt(double rate_hz) const {
  LidarOptics optics;
  optics.model = name;
  optics.rate_hz = rate_hz;
  const LidarModel& sheet = FindLidarModel(name);
  optics.columns = static_cast<int>(sheet.columns_per_s / rate_hz);
  for (int beam = 0; beam < beams(); ++beam) {
    const int shot = beam / beams_per_shot;
    optics.beams.push_back({Radians(sheet.elevations_deg[beam]),
                            offsets_deg.empty() ? 0 : offsets_deg[beam] / 360,
                            shot * shot_period_s});
  }
  return optics;
}

std::span<const VelodyneModel> VelodyneModels() { return kModels; }

const VelodyneModel& FindVelodyneModel(std::string_view name) {
  const auto* model = std::ranges::find(kModels, FindLidarModel(name).name, &VelodyneModel::name);
  if (model == kModels.end()) throw InputError(fmt::format("the {} is no Velodyne", name));
  return *model;
}

}  // namespace screeway
