#include "console/setup/init_command.h"

#include <fmt/core.h>
#include <unistd.h>

#include <iostream>
#include <sstream>

#include "common/config.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/temporary_folder.h"
#include "common/io/words.h"
#include "common/io/yaml_message.h"
#include "common/vehicle/lidar_models.h"
#include "common/vehicle/sensor_model.h"
#include "vehicle_io/lidar/ouster_metadata.h"

namespace screeway {
namespace {

namespace fs = std::filesystem;

enum class Asked { kAlways, kOfAckermann, kOfSkid, kIfKnown };

// One fact of the vehicle, from a flag or from the user's answer.
struct Question {
  const char* flag;
  const char* key;
  const char* meaning;
  Asked asked = Asked::kAlways;
};

constexpr auto kQuestions = std::to_array<Question>({
    {"--steering", "vehicle.steering", "ackermann, as a car, or skid"},
    {"--front", "vehicle.front_m",
     "Metres to the nose from the rear axle, or for skid from the middle of the wheels"},
    {"--rear", "vehicle.rear_m", "Metres to the tail from the same point"},
    {"--width", "vehicle.width_m", "Metres across, at the widest"},
    {"--height", "vehicle.height_m", "Metres from the ground to the top"},
    {"--wheelbase", "vehicle.wheelbase_m", "Metres between the axles", Asked::kOfAckermann},
    {"--turning-radius", "vehicle.max_curvature_per_m",
     "Metres from the middle of the rear axle to the centre of the tightest turn",
     Asked::kOfAckermann},
    {"--turn-rate", "vehicle.max_turn_rate_rad_s", "The fastest turn on the spot, in rad/s",
     Asked::kOfSkid},
    {"--top-speed", "vehicle.max_speed_m_s", "The top speed, in m/s"},
    {"--braking", "vehicle.braking_m_s2", "On the worst ground, in m/s2", Asked::kIfKnown},
    {"--lidar", "rangefinder.model",
     "vlp-16, vlp-16-hi-res, vlp-32c, hdl-32e, mid-360, or an Ouster's metadata file"},
    {"--lidar-x", "rangefinder.x_m",
     "Metres that the lidar is ahead of the point that lengths count from"},
    {"--lidar-y", "rangefinder.y_m", "Metres that the lidar is left of the middle",
     Asked::kIfKnown},
    {"--lidar-z", "rangefinder.z_m", "Metres that the lidar is above the ground"},
    {"--lidar-pitch", "rangefinder.pitch_deg", "Degrees that the lidar is tilted down",
     Asked::kIfKnown},
    {"--step", "perception.step_height_m", "The highest step that the wheels climb, in metres",
     Asked::kIfKnown},
    {"--cruise", "controller.cruise_speed_m_s", "The fastest that it should drive itself, in m/s",
     Asked::kIfKnown},
});

constexpr const char* kDevices = R"(
# For the real vehicle, say where its devices are. docs/vehicle.md has the choices.
# nmea: {address: "serial:/dev/ttyUSB0:115200"}
# actuation: {mavlink: {address: "serial:/dev/ttyACM0:115200"}}
)";

struct InitOptions {
  std::string file;
  std::array<std::string, kQuestions.size()> answers;
};

// The configuration's lines for a lidar. An Ouster's beams are simulated as evenly spread ones.
std::string LidarLines(const std::string& answer) {
  if (LowerExtension(answer) != ".json") {
    const LidarModel& model = FindLidarModel(answer);
    return fmt::format("  model: {}\n  address: udp://0.0.0.0:{}\n", model.name,
                       model.repeats() ? "2368" : "56301\n  imu_port: 56401");
  }
  const OusterMetadata metadata = ReadOusterMetadata(answer);
  const LidarOptics& optics = metadata.optics;
  const auto [lowest, highest] =
      std::ranges::minmax(optics.beams, {}, &LidarOptics::Beam::elevation_rad);
  return fmt::format(
      "  metadata: {}\n  address: udp://0.0.0.0:{}\n  imu_port: 7503\n  rows: {}\n  columns: {}\n  "
      "vertical_fov_deg: "
      "{:.1f}\n"
      "  rate_hz: {}\n  max_range_m: 50  # Raise it to what the data sheet gives for a dark "
      "target.\n",
      (std::ostringstream() << fs::absolute(answer)).str(),
      metadata.port != 0 ? metadata.port : 7502, optics.beams.size(), optics.columns,
      Degrees(highest.elevation_rad - lowest.elevation_rad), optics.rate_hz);
}

// Checks the answer, and notes it in `facts`. Throws InputError.
std::string LinesFor(const Question& question, const std::string& answer, Config& facts) {
  const std::string key = question.key;
  if (key == "rangefinder.model") return LidarLines(answer);
  std::string value = LowerCase(answer);
  std::string comment = question.meaning;
  const std::optional<double> number = ParseNumber(answer);
  if (!number && key != "vehicle.steering")
    throw InputError("give a number such as 1.5, not '" + answer + "'");
  if (key == "vehicle.max_curvature_per_m") {
    if (!(*number > 0)) throw InputError("the radius must be more than 0");
    value = fmt::format("{:.4g}", 1 / *number);
    comment = fmt::format("1 over a turning radius of {} m", answer);
  }
  try {
    MergeSetting(key + "=" + value, facts);
  } catch (const InputError& error) {
    const std::string text = error.what();
    throw InputError(text.substr(text.find(": ") + 2));
  }
  return fmt::format("  {:<28} # {}\n", key.substr(key.find('.') + 1) + ": " + value, comment);
}

// Returns the fact's lines, or none if it is left out. At a terminal, asks again after a wrong
// answer.
std::string Ask(const Question& question, Config& facts) {
  const bool optional = question.asked == Asked::kIfKnown;
  while (true) {
    fmt::print(stderr, "{}: {}{}? ", question.flag + 2, question.meaning,
               optional ? " (or just Enter)" : "");
    std::string answer;
    if (!std::getline(std::cin, answer) && !optional)
      throw InputError(fmt::format("no answer came; give {}", question.flag));
    std::erase(answer, '\r');
    answer = Trimmed(answer);
    if (answer.empty() && optional) return "";
    try {
      return Naming(question.flag, [&] { return LinesFor(question, answer, facts); });
    } catch (const InputError& error) {
      if (isatty(STDIN_FILENO) == 0) throw;
      fmt::print(stderr, "{}\n", error.what());
    }
  }
}

std::string Interview(const InitOptions& options) {
  std::string text =
      "# The facts of a vehicle. \"screeway config\" shows the tuning that follows from "
      "them.\nversion: 1\n";
  // If any flag is given, the optional facts are not asked for.
  const bool asks_all = std::ranges::all_of(options.answers, &std::string::empty);
  Config facts;
  std::string section;
  for (std::size_t k = 0; k < kQuestions.size(); ++k) {
    const Question& question = kQuestions[k];
    const std::string& given = options.answers[k];
    const bool skids = facts.vehicle().steering() == VehicleConfig::STEERING_SKID;
    if (question.asked == (skids ? Asked::kOfAckermann : Asked::kOfSkid)) {
      if (given.empty()) continue;
      throw InputError(
          fmt::format("{} is not for {} steering", question.flag, skids ? "skid" : "ackermann"));
    }
    if (given.empty() && question.asked == Asked::kIfKnown && !asks_all) continue;
    const std::string lines =
        given.empty() ? Ask(question, facts)
                      : Naming(question.flag, [&] { return LinesFor(question, given, facts); });
    const std::string_view key = question.key;
    if (!lines.empty() && (section.empty() || !key.starts_with(section))) {
      section = key.substr(0, key.find('.'));
      text += "\n" + section + ":\n";
    }
    text += lines;
  }
  return text + kDevices;
}

int RunInit(const InitOptions& options) {
  if (std::error_code error; fs::exists(options.file, error))
    throw InputError(options.file + ": it exists already, and is not overwritten");
  CheckOutput(options.file, {});
  const std::string text = Interview(options);
  const TemporaryFolder trial;
  const std::string draft = trial.Write("vehicle.yaml", text);
  Config config;
  try {
    config = LoadConfig({draft, {}});
  } catch (const InputError& error) {
    throw InputError(std::string(error.what()).substr(draft.size() + 2));
  }
  WriteFileAtomically(options.file, text);
  const SensorModel sensor(config);
  const double speed = std::min(sensor.TopSpeed(), config.controller().cruise_speed_m_s());
  fmt::print("Wrote {}. The lidar is blind to the ground within {:.1f} m of it.\n", options.file,
             sensor.blind_radius_m());
  if (speed > 0) {
    fmt::print(
        "The vehicle will drive itself at up to {:.1f} m/s. Try: screeway sim yard --config {}\n",
        speed, options.file);
    if (speed < config.controller().cruise_speed_m_s())
      fmt::print("The lidar sets that limit. Tilting it down may raise it.\n");
  } else {
    fmt::print(
        "The lidar sees too little ground ahead to drive by; tilt it down, or mount it "
        "otherwise.\n");
  }
  return 0;
}

}  // namespace

Verb InitVerb() {
  const auto options = std::make_shared<InitOptions>();
  std::vector<Flag> flags{{"FILE", &options->file, "The configuration to write"}};
  for (std::size_t k = 0; k < kQuestions.size(); ++k)
    flags.push_back({kQuestions[k].flag, &options->answers[k], kQuestions[k].meaning});
  return {"init", "Describe your vehicle, by answers or by flags", "init my-vehicle.yaml", flags,
          [options](const CommonFlags& common) {
            if (common.config_given || !common.config.overrides.empty())
              throw InputError(
                  "init takes no --config or --set; add further keys to the file that it writes");
            return RunInit(*options);
          }};
}

}  // namespace screeway
