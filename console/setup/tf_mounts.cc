#include "console/setup/tf_mounts.h"

#include <fmt/format.h>

#include "common/config.h"
#include "common/input_error.h"

namespace screeway {

MountedConfig LoadWithTfMounts(ConfigChoice choice) {
  const Config stated = LoadConfig(choice);
  const std::vector<MountSetting> from_tf = AskTfForMounts(stated);
  if (from_tf.empty()) return {stated, {}};
  std::vector<std::string> settings;
  settings.reserve(from_tf.size());
  for (const auto& [key, value] : from_tf) settings.push_back(fmt::format("{}={}", key, value));
  fmt::print(stderr, "From tf: {}\n", fmt::join(settings, " "));
  choice.overrides.insert(choice.overrides.end(), settings.begin(), settings.end());
  return {Naming("with the mounts from tf", [&] { return LoadConfig(choice); }), from_tf};
}

}  // namespace screeway
