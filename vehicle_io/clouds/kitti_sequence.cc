#include "vehicle_io/clouds/kitti_sequence.h"

#include <fmt/core.h>

#include "common/io/files.h"
#include "common/io/text_file.h"
#include "common/io/words.h"
#include "vehicle_io/clouds/text_lines.h"

namespace screeway {
namespace {

using std::filesystem::path;

constexpr double kUsualPeriodS = 0.1;

std::vector<path> SweepFiles(const path& folder) {
  for (const path& place : {folder / "velodyne", folder}) {
    for (const char* extension : {".bin", ".pcd", ".ply"}) {
      if (std::vector<path> files = FilesIn(place, extension); !files.empty()) return files;
    }
  }
  return {};
}

template <class Visit>
void ForEachLine(const path& file, const Visit& visit) {
  const std::string text = DecodeText(ReadFile(file, 64 << 20));
  Naming(file, [&] {
    for (TextLines lines(text); lines.Next();) visit(lines);
  });
}

// A transform is written as three rows of four numbers.
Eigen::Isometry3d ParseTransform(const TextLines& lines, std::size_t first_word) {
  if (lines.words().size() != first_word + 12) lines.Fail("a transform needs 12 numbers");
  Eigen::Isometry3d transform = Eigen::Isometry3d::Identity();
  for (int i = 0; i < 12; ++i) transform(i / 4, i % 4) = lines.Number(first_word + i);
  if (!transform.matrix().allFinite() || !transform.linear().isUnitary(0.02) ||
      transform.linear().determinant() < 0) {
    lines.Fail("the numbers are not a rotation and a shift");
  }
  transform.linear() = Eigen::Quaterniond(transform.linear()).normalized().toRotationMatrix();
  return transform;
}

// KITTI's poses are the camera's: x right, y down, z forward.
Eigen::Isometry3d LidarToCamera(const path& calibration) {
  Eigen::Isometry3d transform = Eigen::Isometry3d::Identity();
  transform.linear() << 0, -1, 0, 0, 0, -1, 1, 0, 0;
  if (!exists(calibration)) return transform;
  ForEachLine(calibration, [&](const TextLines& lines) {
    if (lines.Word(0) == "Tr:" || lines.Word(0) == "Tr") transform = ParseTransform(lines, 1);
  });
  return transform;
}

// A table with as many rows as there are sweeps is taken in order. In any other, a sweep's name
// is the number of its row, so that a part of a sequence goes with the tables of the whole.
std::size_t RowOf(const KittiSequence& sequence, std::size_t sweep, std::size_t rows,
                  const path& table) {
  if (rows == sequence.sweeps.size()) return sweep;
  const path& file = sequence.sweeps[sweep].file;
  const double number = ParseNumber(file.stem().string()).value_or(static_cast<double>(sweep));
  if (number < 0 || number >= static_cast<double>(rows)) {
    throw InputError(fmt::format("{}: has {} lines, and none for {}", table.string(), rows,
                                 file.filename().string()));
  }
  return static_cast<std::size_t>(number);
}

void ReadTimes(const path& file, KittiSequence& sequence) {
  std::vector<double> times;
  ForEachLine(file, [&](const TextLines& lines) {
    if (lines.words().size() != 1) lines.Fail("a line holds one time, in seconds");
    const double time_s = lines.Number(0);
    if (!std::isfinite(time_s) || (!times.empty() && time_s <= times.back())) {
      lines.Fail("the time does not rise");
    }
    times.push_back(time_s);
  });
  for (std::size_t i = 0; i < sequence.sweeps.size(); ++i) {
    sequence.sweeps[i].time_s = times[RowOf(sequence, i, times.size(), file)];
  }
}

void ReadPoses(const path& file, const Eigen::Isometry3d& to_camera, KittiSequence& sequence) {
  std::vector<Eigen::Isometry3d> poses;
  ForEachLine(
      file, [&](const TextLines& lines) { poses.push_back(ParseTransform(lines, 0) * to_camera); });
  const Eigen::Isometry3d to_first = poses[RowOf(sequence, 0, poses.size(), file)].inverse();
  for (std::size_t i = 0; i < sequence.sweeps.size(); ++i) {
    sequence.sweeps[i].pose = to_first * poses[RowOf(sequence, i, poses.size(), file)];
  }
  sequence.has_poses = true;
}

}  // namespace

bool IsKittiSequence(const path& folder) { return !SweepFiles(folder).empty(); }

KittiSequence ReadKittiSequence(const path& folder) {
  KittiSequence sequence;
  for (const path& file : SweepFiles(folder)) {
    sequence.sweeps.push_back({file, kUsualPeriodS * static_cast<double>(sequence.sweeps.size())});
  }
  if (sequence.sweeps.empty()) {
    throw InputError(folder.string() + ": no .bin, .pcd or .ply sweeps here or in velodyne/");
  }
  // Links are not followed: a velodyne/ that leads to another disk still has its tables here.
  path root = absolute(sequence.sweeps.front().file).lexically_normal().parent_path();
  if (root.filename() == "velodyne") root = root.parent_path();

  if (exists(root / "times.txt")) ReadTimes(root / "times.txt", sequence);
  const path apart = root.parent_path().parent_path() / "poses" / (root.filename() += ".txt");
  const path poses = exists(root / "poses.txt") ? root / "poses.txt" : apart;
  if (exists(poses)) ReadPoses(poses, LidarToCamera(root / "calib.txt"), sequence);
  return sequence;
}

}  // namespace screeway
