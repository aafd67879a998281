#include "console/sensors/device_survey.h"

#include <thread>

#include "common/bus/steady_time.h"
#include "common/topics.h"
#include "perception/localization/clock_offset.h"

namespace screeway {

Survey ListenTo(Hardware& hardware, const Config& config, double seconds) {
  ClockOffsetMeter meter(config);
  Survey survey;
  double tick_s = 0;
  for (const double start_s = SteadyTime(); survey.seconds < seconds;
       survey.seconds = SteadyTime() - start_s) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    hardware.Listen();
    if (survey.seconds < tick_s) continue;
    tick_s += 1 / topics::kPose.rate_hz;
    const Readings readings = hardware.Read(SteadyTime() - start_s);
    for (const Scan& scan : readings.scans) {
      // A lidar's first scan is usually a partial turn, so it is not counted.
      const auto [lidar, first] = survey.lidars.try_emplace(scan.sensor());
      if (!first) lidar->second.scans.Add(scan.time_s());
      lidar->second.scan = scan;
      if (!first) meter.Add(scan);
    }
    for (const GnssFix& fix : readings.fixes) survey.fixes.Add(survey.fix.emplace(fix).time_s());
    for (const Pose& pose : readings.poses) meter.Add(survey.pose.emplace(pose));
  }
  survey.clock_offset_s = meter.Measure();
  return survey;
}

}  // namespace screeway
