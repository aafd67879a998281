#pragma once

#include <string>

#include "common/io/trajectory_file.h"
#include "common/places/local_frame.h"

namespace screeway {

struct TimedTrack {
  std::vector<TrackPoint> points;
  double epoch_s = 0;  // The Unix time at which the run's clock read 0.
};

// The last row is taken to be from the time at which the file was last written. Throws InputError.
TimedTrack LoadTimedTrack(const std::filesystem::path& file);

// One track or line, in WGS 84, with the time and the speed at each point.
std::string ToGpx(const TimedTrack& track, const LocalFrame& frame);
std::string ToGeoJson(const TimedTrack& track, const LocalFrame& frame);

}  // namespace screeway
