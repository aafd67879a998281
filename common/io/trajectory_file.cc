#include "common/io/trajectory_file.h"

#include <fmt/core.h>

#include "proto/sensors.pb.h"

namespace screeway {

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
