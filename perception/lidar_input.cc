#include "perception/lidar_input.h"

#include "common/conversions.h"

namespace screeway {
namespace {

// The same vehicle facing backwards, so that SensorModel judges its sight in reverse.
Config TurnedRound(const Config& config) {
  Config turned = config;
  turned.mutable_vehicle()->set_front_m(config.vehicle().rear_m());
  turned.mutable_rangefinder()->set_x_m(-config.rangefinder().x_m());
  turned.mutable_rangefinder()->set_yaw_deg(config.rangefinder().yaw_deg() + 180);
  return turned;
}

}  // namespace

LidarInput::LidarInput(EventLoop& loop, const Config& config, ScanQueue::Handler handler)
    : config_(config),
      queue_(loop, std::move(handler)),
      sweep_(config),
      sectors_(config),
      people_(config),
      field_(config.rangefinder()) {
  FollowPattern(PatternOf(config.rangefinder()));
}

bool LidarInput::Load(const Scan& scan, const PoseHistory& motion, const Pose& pose) {
  sweep_.Load(scan, motion, !AtRest(pose));
  if (std::ranges::none_of(sweep_.sectors(), &Sweep::Sector::echoes)) return false;
  // A range image states its own beams, which replace the configured ones.
  if (const auto& azimuths = scan.azimuths_rad(); !azimuths.empty()) {
    FollowPattern({{scan.elevations_rad().begin(), scan.elevations_rad().end()},
                   (*azimuths.rbegin() - azimuths[0]) / (azimuths.size() - 1.0),
                   pattern_.rate_hz});
  }
  sectors_.Add(scan.time_s(), sweep_, ToPose2(pose));
  sweeps_ = std::min(sweeps_, std::numeric_limits<int>::max() - 1) + 1;
  return true;
}

bool LidarInput::Sees(Vec2 place, double height) const {
  return field_.Holds(place, height / 2) || field_.Holds(place, height);
}

void LidarInput::FollowPattern(BeamPattern pattern) {
  if (pattern == pattern_) return;
  pattern_ = std::move(pattern);
  sight_speed_ = SensorModel(config_, pattern_).TopSpeed();
  // A lidar that sees only ahead has mapped the ground that the vehicle reverses over.
  reverse_sight_speed_ =
      std::max(sight_speed_, SensorModel(TurnedRound(config_), pattern_).TopSpeed());
}

}  // namespace screeway
