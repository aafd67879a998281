#include "console/setup/mount_writer.h"

#include <fmt/core.h>

#include <sstream>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/limits.h"
#include "common/io/text_file.h"
#include "common/io/yaml_editor.h"
#include "common/vehicle/lidar_models.h"

namespace screeway {

void RequireOwnFile(const std::string& name_or_file) {
  std::error_code error;
  const bool shipped = std::filesystem::exists(ShareFolder() / (name_or_file + ".yaml"), error);
  if (shipped && std::filesystem::path(name_or_file).is_relative()) {
    throw InputError(
        fmt::format("--write does not change the shipped '{0}'; give a file that says 'base: {0}'",
                    name_or_file));
  }
  CheckOutput(name_or_file, {});
}

std::vector<MountSetting> SettingsOf(const std::string& lidar, const RangefinderConfig& measured) {
  if (const std::string fault = FindBrokenLimit(measured); !fault.empty())
    throw InputError("the file is unchanged, because the measured " + fault);
  const auto setting = [&](const char* key, double value) {
    return MountSetting{LidarKey(lidar) + key, fmt::format("{:.2f}", value)};
  };
  return {setting(".roll_deg", measured.roll_deg()), setting(".pitch_deg", measured.pitch_deg()),
          setting(".z_m", measured.z_m())};
}

void WriteSettings(const std::string& file, const std::vector<MountSetting>& settings) {
  constexpr std::size_t kMaxBytes = 16 << 20;
  std::string text = DecodeText(ReadFile(file, kMaxBytes));
  for (const MountSetting& setting : settings) {
    std::vector<std::string> path;
    std::istringstream words(setting.key);
    for (std::string word; std::getline(words, word, '.');) path.push_back(word);
    text = Naming(file, [&] { return WithYamlValue(text, path, setting.value); });
  }
  WriteFileAtomically(std::filesystem::canonical(file), text);
}

}  // namespace screeway
