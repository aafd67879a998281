#pragma once

#include <filesystem>
#include <fstream>

namespace screeway {

class Pose;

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
