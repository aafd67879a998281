#pragma once

#include <string>

#include "common/io/trajectory_file.h"
#include "common/places/local_frame.h"

namespace screeway {

struct TimedTrajectory {
  std::vector<TrajectoryRow> points;
  double epoch_s = 0;  // The Unix time at which the run's clock read 0.
};

// The last row is taken to be from the time at which the file was last written. Throws InputError.
TimedTrajectory LoadTimedTrajectory(const std::filesystem::path& file);

// The trajectory as one GPX track or GeoJSON line, in WGS 84, with the time and the speed at each
// point.
std::string ToGpx(const TimedTrajectory& trajectory, const LocalFrame& frame);
std::string ToGeoJson(const TimedTrajectory& trajectory, const LocalFrame& frame);

}  // namespace screeway
