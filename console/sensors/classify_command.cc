#include "console/sensors/classify_command.h"

#include <fstream>
#include <memory>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/log.h"
#include "common/io/words.h"
#include "console/map_picture.h"
#include "console/sensors/sweep_cells.h"
#include "vehicle_io/clouds/cloud.h"

namespace screeway {
namespace {

namespace fs = std::filesystem;

struct ClassifyOptions {
  std::string cloud;
  std::string sensor_height;
  std::string out;
  std::string picture;
};

// Sees through links and different spellings, even of files that do not exist yet.
bool SameFile(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  const fs::path full = fs::weakly_canonical(fs::absolute(a), ignored);
  return fs::equivalent(a, b, ignored) ||
         (!full.empty() && full == fs::weakly_canonical(fs::absolute(b), ignored));
}

// Writes in place, not by renaming a temporary file, since the file may be a pipe or a device.
void Write(const std::string& file, std::string_view bytes) {
  std::ofstream stream(file, std::ios::binary);
  if (!stream) throw InputError(file + ": cannot be written");
  if (!stream.write(bytes.data(), std::ssize(bytes)).flush()) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + file);
  }
}

int Classify(const ConfigChoice& choice, const ClassifyOptions& options) {
  const std::optional<double> height = ParseNumber(options.sensor_height);
  if (!height) {
    throw InputError("--sensor-height must give the sensor's metres above the ground, as in 1.73");
  }
  for (const std::string& output : {options.out, options.picture}) {
    if (!output.empty()) CheckOutput(output, {options.cloud});
  }
  if (!options.out.empty() && !options.picture.empty() && SameFile(options.out, options.picture)) {
    throw InputError("--out and --picture name the same file");
  }
  const Config config = ConfigForCloud(choice, *height);
  const SavedMap cells = ClassifyCloud(config, ReadCloud(options.cloud));
  const std::string csv = CellsAsCsv(cells);
  if (csv.find("free") == std::string::npos && csv.find("plants") == std::string::npos) {
    LogWarning(options.cloud +
               ": no ground was found; is it in metres, in the sensor's frame, with z up?");
  }
  if (!options.picture.empty()) Write(options.picture, DrawMap(cells, {Pose()}, {}));
  if (!options.out.empty()) {
    Write(options.out, csv);
  } else if (std::fputs(csv.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write the cells");
  }
  return 0;
}

}  // namespace

Verb ClassifyVerb() {
  const auto options = std::make_shared<ClassifyOptions>();
  return {"classify",
          "Classify the ground in one sweep, as when driving",
          "classify sweep.pcd --sensor-height 1.73 --out cells.csv --picture cells.png",
          {{"CLOUD", &options->cloud, "A PCD, PLY or KITTI .bin file, in the sensor's frame"},
           {"--sensor-height", &options->sensor_height, "Metres above the ground; required"},
           {"--out", &options->out, "The CSV file of cells; standard output if left out"},
           {"--picture", &options->picture, "A PNG file of the cells"}},
          [options](const CommonFlags& flags) { return Classify(flags.config, *options); }};
}

}  // namespace screeway
