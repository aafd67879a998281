#include "common/config.h"

#include <fmt/format.h>

#include <set>

#include "common/config_check.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/yaml_message.h"
#include "common/vehicle/lidar_models.h"
#include "common/vehicle/tuning.h"

namespace screeway {
namespace {

namespace fs = std::filesystem;

constexpr int kMaxBases = 8;

// Plain exists() throws on a name that is too long.
bool IsThere(const fs::path& file) {
  std::error_code ignored;
  return fs::exists(file, ignored);
}

fs::path Locate(const std::string& name_or_file, const fs::path& beside) {
  std::set<std::string> shipped;
  for (const fs::path folder : {"", "can"}) {
    for (const auto& entry : fs::directory_iterator(ShareFolder() / folder)) {
      if (entry.path().extension() == ".yaml") shipped.insert(folder / entry.path().stem());
    }
  }
  if (shipped.contains(name_or_file)) return ShareFolder() / (name_or_file + ".yaml");
  if (IsThere(beside / name_or_file)) return beside / name_or_file;
  throw InputError(fmt::format("the configuration '{}' is neither a file nor one of {}",
                               (beside / name_or_file).string(), fmt::join(shipped, ", ")));
}

// What the files and the settings state, each on top of those before.
class Statements {
 public:
  Statements(const ConfigChoice& choice, bool with_defaults) {
    config.set_version(1);
    if (with_defaults) AddFile(ShareFolder() / "tuning" / "defaults.yaml", "default");
    AddWithBases(choice.name_or_file, {}, 0);
    config.clear_base();
    for (const std::string& setting : choice.overrides) {
      Config alone;
      MergeSetting(setting, alone);
      Supersede(alone);
      for (const std::string& key : MergeSetting(setting, config)) sources[key] = "--set";
    }
    if (!config.base().empty()) throw InputError("--set base: choose the base with --config");
  }

  Config config;
  Sources sources;
  std::string shipped_base;  // The nearest shipped file among the bases; empty if none.

 private:
  void AddWithBases(const std::string& name, const fs::path& beside, int depth) {
    const fs::path file = Locate(name, beside);
    if (depth > kMaxBases) throw InputError(file.string() + ": its bases go round in a circle");
    Config alone;
    MergeYamlFile(file, alone);
    if (!alone.base().empty()) AddWithBases(alone.base(), file.parent_path(), depth + 1);
    const bool shipped = file == ShareFolder() / (name + ".yaml");
    if (shipped) shipped_base = name;
    // A file's actuator replaces a base's actuator of another kind; so do `model` and `metadata`.
    const ActuationConfig& device = alone.actuation();
    if (device.has_can() || device.has_ros2()) config.mutable_actuation()->clear_mavlink();
    if (device.has_mavlink() || device.has_ros2()) config.mutable_actuation()->clear_can();
    if (device.has_can() || device.has_mavlink()) config.mutable_actuation()->clear_ros2();
    if (!alone.rangefinder().metadata().empty()) config.mutable_rangefinder()->clear_model();
    if (!alone.rangefinder().model().empty()) config.mutable_rangefinder()->clear_metadata();
    Supersede(alone);
    AddFile(file, shipped ? name : file.string());
    AnchorFileNames(alone, fs::absolute(file).parent_path());
  }

  void AddFile(const fs::path& file, const std::string& source) {
    for (const std::string& key : MergeYamlFile(file, config)) sources[key] = source;
  }

  // A lidar's model replaces the beams that were stated before it, and skid steering replaces the
  // steering geometry.
  void Supersede(const Config& alone) {
    for (const std::string& name : LidarNames(alone)) {
      if (WithLidar(alone, name).rangefinder().model().empty()) continue;
      for (const char* key : {"rows", "columns", "vertical_fov_deg", "horizontal_fov_deg",
                              "max_range_m", "ambiguity_m", "mixed_pixels"}) {
        sources.erase(LidarKey(name) + "." + key);
      }
      Lidar(name).clear_ambiguity_m();
      Lidar(name).clear_mixed_pixels();
    }
    if (alone.vehicle().steering() != VehicleConfig::STEERING_SKID) return;
    for (const char* key : {"vehicle.wheelbase_m", "vehicle.max_curvature_per_m",
                            "vehicle.steering_rate_per_m_s", "arcs.count"}) {
      sources.erase(key);
    }
  }

  // A relative path in a configuration file is relative to that file's folder.
  void AnchorFileNames(const Config& alone, const fs::path& folder) {
    for (const std::string& lidar : LidarNames(alone)) {
      const std::string name = WithLidar(alone, lidar).rangefinder().metadata();
      if (!name.empty()) Lidar(lidar).set_metadata(folder / name);
    }
    if (const std::string& name = alone.ntrip().password_file(); !name.empty()) {
      config.mutable_ntrip()->set_password_file(folder / name);
    }
    if (const std::string& name = alone.actuation().can().dbc();
        !name.empty() && IsThere(folder / name)) {
      config.mutable_actuation()->mutable_can()->set_dbc(folder / name);
    }
  }

  RangefinderConfig& Lidar(const std::string& name) {
    return name.empty() ? *config.mutable_rangefinder()
                        : (*config.mutable_other_rangefinders())[name];
  }
};

// Fills in the keys that were left out. Returns the fault, or an empty string if there is none.
std::string Complete(const ConfigChoice& choice, Statements& stated) {
  const auto is_plain = [](const std::string& name) {
    return !name.empty() && name.size() <= 32 &&
           name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") == std::string::npos;
  };
  for (const auto& [name, sensor] : stated.config.other_rangefinders()) {
    if (!is_plain(name))
      return "a name under other_rangefinders has 1 to 32 small letters, digits, - or _";
  }
  // In a file that states all the tuning, a key that is left out is zero or false.
  const bool whole = FindMissingValue(stated.config).empty();
  if (whole) {
    for (const char* key : {"vehicle.max_reverse_speed_m_s", "controller.manual_speed_m_s"})
      stated.sources.emplace(key, "left out");
  } else {
    stated = Statements(choice, true);
  }
  CompleteFacts(stated.config, stated.sources);
  if (std::string fault = FindMissingFact(stated.config); !fault.empty()) return fault;
  if (whole) return FindContradiction(stated.config);

  Statements fallback = stated;
  DeriveTuning(Config(stated.config), stated.config, stated.sources);
  std::string fault = FindContradiction(stated.config);
  if (fault.empty() || stated.shipped_base.empty()) return fault;
  // Keys that were set to suit the base's tuning may contradict the tuning derived for this
  // vehicle, so the base's own derived tuning is tried too.
  Sources of_base = fallback.sources;
  DeriveTuning(LoadConfig({stated.shipped_base, {}}), fallback.config, of_base);
  if (!FindContradiction(fallback.config).empty()) return fault;
  for (const auto& [key, source] : of_base)
    fallback.sources.emplace(key, "derived for " + stated.shipped_base);
  stated = fallback;
  return "";
}

}  // namespace

Config LoadConfig(const ConfigChoice& choice, Sources& sources) {
  Statements stated(choice, false);
  const std::string fault = Complete(choice, stated);
  if (!fault.empty()) throw InputError(fmt::format("{}: {}", choice.name_or_file, fault));
  sources = std::move(stated.sources);
  return stated.config;
}

Config LoadConfig(const ConfigChoice& choice) {
  Sources ignored;
  return LoadConfig(choice, ignored);
}

}  // namespace screeway
