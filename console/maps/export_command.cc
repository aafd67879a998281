#include "console/maps/export_command.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/files.h"
#include "console/maps/map_export.h"
#include "console/maps/trajectory_export.h"
#include "console/rasters/ros_map.h"
#include "planner/store/map_file.h"

namespace screeway {
namespace {

namespace fs = std::filesystem;

// The command line's values, not yet checked.
struct ExportOptions {
  std::string run;
  std::vector<std::string> files;
};

struct Exported {
  fs::path file;
  std::string bytes;
};

class Exporter {
 public:
  explicit Exporter(const fs::path& run)
      : map_file_(is_directory(run) ? run / "map.pb" : run), map_(LoadMapFile(map_file_)) {}

  void Prepare(const fs::path& file) {
    const std::string extension = LowerExtension(file);
    if (extension == ".tif" || extension == ".tiff") {
      RequireOrigin();
      Add(file, ToGeoTiff(SeenMap()));
    } else if (IsRosMap(file)) {
      const fs::path image = fs::path(file).replace_extension(".pgm");
      RosMapFiles ros = ToRosMap(SeenMap(), image.filename());
      Add(image, std::move(ros.pgm));
      Add(file, std::move(ros.yaml));
    } else if (extension == ".gpx" || extension == ".geojson") {
      RequireOrigin();
      const TimedTrajectory trajectory =
          LoadTimedTrajectory(map_file_.parent_path() / "trajectory.csv");
      const LocalFrame frame(ToGeodetic(map_.origin()));
      Add(file, extension == ".gpx" ? ToGpx(trajectory, frame) : ToGeoJson(trajectory, frame));
    } else {
      throw InputError(file.string() +
                       ": end the name in .tif or .yaml for the map, or in .gpx or .geojson for "
                       "the trajectory");
    }
  }

  void Write() const {
    for (const auto& [file, bytes] : prepared_) {
      WriteFileAtomically(file, bytes);
      fmt::print("{}\n", file.string());
    }
  }

 private:
  void RequireOrigin() const {
    if (map_.has_origin()) return;
    throw InputError(map_file_.string() +
                     ": the run had no latitude and longitude, so it has no place on the earth; "
                     "only a ROS map (.yaml) can be made of it");
  }

  const SavedMap& SeenMap() const {
    if (SeenCells(map_).empty()) throw InputError(map_file_.string() + ": no ground was seen");
    return map_;
  }

  void Add(const fs::path& file, std::string bytes) {
    CheckOutput(file, {map_file_});
    prepared_.push_back({file, std::move(bytes)});
  }

  fs::path map_file_;
  SavedMap map_;
  std::vector<Exported> prepared_;
};

// If one file is refused, none is written.
int RunExport(const ExportOptions& options) {
  Exporter exporter(options.run);
  for (const std::string& file : options.files) exporter.Prepare(file);
  exporter.Write();
  return 0;
}

}  // namespace

Verb ExportVerb() {
  const auto options = std::make_shared<ExportOptions>();
  return {"export",
          "Write a run's map or trajectory for a GIS or for ROS",
          "export run site.tif track.gpx",
          {{"RUN", &options->run, "A run folder, or a map.pb"},
           {"FILES", &options->files,
            "The map as .tif (GeoTIFF) or .yaml (ROS); the trajectory as .gpx or .geojson"}},
          [options](const CommonFlags& /*flags*/) { return RunExport(*options); }};
}

}  // namespace screeway
