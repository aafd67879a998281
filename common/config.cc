#include "common/config.h"

#include <fmt/format.h>

#include <set>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/limits.h"
#include "common/io/yaml_message.h"

namespace screeway {
namespace {

namespace fs = std::filesystem;

constexpr int kMaxBases = 8;
// The perception window must fit in one message and in one cycle.
constexpr double kMaxCellsInRange = 1000;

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

void MergeWithBases(const fs::path& file, int depth, Config& config) {
  if (depth > kMaxBases) throw InputError(file.string() + ": its bases go round in a circle");
  Config alone;
  MergeYamlFile(file, alone);
  if (!alone.base().empty()) {
    MergeWithBases(Locate(alone.base(), file.parent_path()), depth + 1, config);
  }
  // A device takes the place of the base's device of the other kind.
  if (alone.actuation().has_can()) config.mutable_actuation()->clear_mavlink();
  if (alone.actuation().has_mavlink()) config.mutable_actuation()->clear_can();
  if (!alone.rangefinder().metadata().empty()) config.mutable_rangefinder()->clear_model();
  if (!alone.rangefinder().model().empty()) config.mutable_rangefinder()->clear_metadata();
  MergeYamlFile(file, config);
  // A file's name counts from the file that gives it.
  const fs::path folder = fs::absolute(file).parent_path();
  if (const std::string& name = alone.rangefinder().metadata(); !name.empty()) {
    config.mutable_rangefinder()->set_metadata(folder / name);
  }
  if (const std::string& name = alone.actuation().can().dbc();
      !name.empty() && IsThere(folder / name)) {
    config.mutable_actuation()->mutable_can()->set_dbc(folder / name);
  }
}

std::string FindMissingValue(const Config& config) {
  Config whole = config;
  // A section that is left out is checked as one of zeros.
  for (int k = 0; k < Config::descriptor()->field_count(); ++k) {
    const auto* field = Config::descriptor()->field(k);
    if (field->message_type() != nullptr) Config::GetReflection()->MutableMessage(&whole, field);
  }
  const std::string fault = FindBrokenLimit(whole);
  return fault.empty() ? fault : fault + "; give it, or name a base, as in 'base: hmmwv'";
}

std::string FindContradiction(const Config& config) {
  const auto& perception = config.perception();
  const auto& planner = config.planner();
  if (config.arcs().count() % 2 == 0) return "arcs.count must be odd";
  if (config.controller().cruise_speed_m_s() > config.vehicle().max_speed_m_s()) {
    return "controller.cruise_speed_m_s is above vehicle.max_speed_m_s";
  }
  if (config.arcs().reverse() && config.vehicle().max_reverse_speed_m_s() == 0) {
    return "arcs.reverse needs a vehicle.max_reverse_speed_m_s above 0";
  }
  if (perception.ground_range_m() > perception.range_m()) {
    return "perception.ground_range_m is beyond perception.range_m";
  }
  if (std::max(perception.range_m(), 2 * config.manoeuvres().horizon_m()) >
      kMaxCellsInRange * perception.cell_size_m()) {
    return "perception.cell_size_m is too fine for perception.range_m or manoeuvres.horizon_m";
  }
  if (planner.cell_size_m() < perception.cell_size_m()) {
    return "planner.cell_size_m is finer than perception.cell_size_m";
  }
  if (planner.cspace_radius_m() < 0.75 * planner.cell_size_m()) {
    return "planner.cspace_radius_m must be at least three quarters of planner.cell_size_m";
  }
  if (planner.buffer_radius_m() < planner.cspace_radius_m()) {
    return "planner.buffer_radius_m is less than planner.cspace_radius_m";
  }
  if (config.manoeuvres().enabled() &&
      config.manoeuvres().margin_m() <= config.obstacle_voter().margin_m()) {
    return "manoeuvres.margin_m must be more than obstacle_voter.margin_m";
  }
  if (config.manoeuvres().enabled() &&
      config.mission().fence_margin_m() > config.manoeuvres().margin_m()) {
    return "mission.fence_margin_m is more than manoeuvres.margin_m, so paths could not be driven";
  }
  if (config.safety().max_tilt_deg() <= perception.max_slope_deg()) {
    return "safety.max_tilt_deg must be more than perception.max_slope_deg";
  }
  if (config.obstacle_voter().max_scan_age_s() <= 1 / config.rangefinder().rate_hz()) {
    return "obstacle_voter.max_scan_age_s must be more than the time between scans";
  }
  if (config.goal_voter().max_age_s() <= config.goal_voter().period_s()) {
    return "goal_voter.max_age_s must be more than goal_voter.period_s";
  }
  if (config.arbiter().command_life_s() <= config.arbiter().period_s()) {
    return "arbiter.command_life_s must be more than arbiter.period_s";
  }
  return "";
}

}  // namespace

Config LoadConfig(const ConfigChoice& choice) {
  Config config;
  config.set_version(1);
  MergeWithBases(Locate(choice.name_or_file, {}), 0, config);
  config.clear_base();
  for (const std::string& setting : choice.overrides) MergeSetting(setting, config);
  if (!config.base().empty()) throw InputError("--set base: choose the base with --config");
  std::string fault = FindMissingValue(config);
  if (fault.empty()) fault = FindContradiction(config);
  if (!fault.empty()) throw InputError(fmt::format("{}: {}", choice.name_or_file, fault));
  return config;
}

}  // namespace screeway
