#pragma once

#include <filesystem>
#include <fstream>
#include <vector>

#include "common/geometry.h"

namespace screeway {

class Pose;

struct TrajectoryRow {
  double time_s = 0;
  Vec2 position;
  double speed = 0;  // Negative in reverse.
};

// The rows of a run's trajectory.csv; at least two. Throws InputError.
std::vector<TrajectoryRow> ReadTrajectory(const std::filesystem::path& file);

// Adds to a run's trajectory.csv. Each row is in the file as soon as it is added.
class TrajectoryFile {
 public:
  // An empty or missing file gets the header.
  explicit TrajectoryFile(const std::filesystem::path& file);

  void Add(const Pose& pose);
  // False once something could not be written.
  bool whole() const { return stream_.good(); }

 private:
  std::ofstream stream_;
};

}  // namespace screeway
