#include "common/io/trajectory_file.h"

#include <fmt/core.h>

#include <array>
#include <sstream>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/text_file.h"
#include "common/io/words.h"
#include "proto/sensors.pb.h"

namespace screeway {

std::vector<TrajectoryRow> ReadTrajectory(const std::filesystem::path& file) {
  constexpr std::size_t kMaxTrajectoryBytes = 1 << 30;
  std::istringstream text(DecodeText(ReadFile(file, kMaxTrajectoryBytes)));
  std::string line;
  if (!std::getline(text, line) || !line.starts_with("t,x,y,heading,speed")) {
    throw InputError(file.string() + ": a trajectory begins t,x,y,heading,speed");
  }
  std::vector<TrajectoryRow> points;
  // A last line without a line feed is still being written.
  for (int number = 2; std::getline(text, line) && !text.eof(); ++number) {
    if (line.find_first_not_of(" ,") == std::string::npos) continue;
    std::istringstream fields(line);
    std::array<double, 5> values{};
    for (double& value : values) {
      std::string field;
      std::getline(fields, field, ',');
      const std::optional<double> parsed = ParseNumber(field);
      if (!parsed)
        throw InputError(fmt::format("{}:{}: '{}' is not a number", file.string(), number, field));
      value = *parsed;
    }
    points.push_back({values[0], {values[1], values[2]}, values[4]});
  }
  if (points.empty()) throw InputError(file.string() + ": it holds no pose");
  if (points.size() == 1) points.push_back(points.front());
  return points;
}

TrajectoryFile::TrajectoryFile(const std::filesystem::path& file)
    : stream_(file, std::ios::app | std::ios::ate) {
  if (stream_.tellp() == 0) stream_ << "t,x,y,heading,speed,curvature\n" << std::flush;
}

void TrajectoryFile::Add(const Pose& pose) {
  stream_ << fmt::format("{:.5f},{:.5f},{:.5f},{:.5f},{:.5f},{:.5f}\n", pose.time_s(), pose.x_m(),
                         pose.y_m(), pose.heading_rad(), pose.speed_m_s(), pose.curvature_per_m())
          << std::flush;
}

}  // namespace screeway
