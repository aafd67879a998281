#pragma once

#include <Eigen/Geometry>
#include <filesystem>
#include <vector>

namespace screeway {

// A sweep's points are read on demand, with ReadCloud(sweep.file).
struct KittiSweep {
  std::filesystem::path file;
  double time_s = 0;  // Rises from sweep to sweep; at 10 Hz where there is no times.txt.
  // The lidar's pose in the frame of the first sweep.
  Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();
};

struct KittiSequence {
  std::vector<KittiSweep> sweeps;  // At least one.
  bool has_poses = false;          // Without poses, every sweep's pose is the identity.
};

// Whether the folder, or its velodyne/, holds .bin files.
bool IsKittiSequence(const std::filesystem::path& folder);

// Throws InputError.
KittiSequence ReadKittiSequence(const std::filesystem::path& folder);

}  // namespace screeway
