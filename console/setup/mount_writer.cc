#include "console/setup/mount_writer.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/limits.h"
#include "common/io/text_file.h"
#include "common/io/yaml_editor.h"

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

void WriteMounts(const std::string& file, const std::map<std::string, RangefinderConfig>& mounts) {
  constexpr std::size_t kMaxBytes = 16 << 20;
  std::string text = DecodeText(ReadFile(file, kMaxBytes));
  for (const auto& [name, mount] : mounts) {
    if (const std::string fault = FindBrokenLimit(mount); !fault.empty())
      throw InputError(fmt::format("{}: it is unchanged, because the measured {}", file, fault));
    for (const auto& [key, value] : {std::pair("roll_deg", mount.roll_deg()),
                                     {"pitch_deg", mount.pitch_deg()},
                                     {"z_m", mount.z_m()}}) {
      using Path = std::vector<std::string>;
      const Path path =
          name.empty() ? Path{"rangefinder", key} : Path{"other_rangefinders", name, key};
      const std::string number = fmt::format("{:.2f}", value);
      text = Naming(file, [&] { return WithYamlValue(text, path, number); });
    }
  }
  WriteFileAtomically(std::filesystem::canonical(file), text);
}

}  // namespace screeway
