#include "vehicle_io/sim/simulator.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/trajectory_file.h"
#include "common/places/local_frame.h"
#include "common/topics.h"
#include "common/vehicle/lidar_models.h"
#include "vehicle_io/sim/body.h"
#include "vehicle_io/sim/navigation_unit.h"
#include "vehicle_io/sim/rangefinder.h"
#include "vehicle_io/sim/world_file.h"

namespace screeway {
namespace {

constexpr double kStepsPerSecond = topics::kPose.rate_hz;

class WorldSimulator : public Simulator {
 public:
  WorldSimulator(const Config& config, const SimScenario& scenario, const Scan* layout)
      : faults_(scenario.faults),
        world_(LoadWorld(scenario.world)),
        ground_(HeightField::Load(world_.terrain())),
        scene_(world_, ground_),
        media_(world_, ground_),
        body_(config, world_, ground_),
        navigation_(config.simulator(), scenario.seed) {
    for (const std::string& name : LidarNames(config)) {
      const Config own = WithLidar(config, name);
      const Scan beams =
          name.empty() && layout != nullptr ? *layout : EvenLayout(own.rangefinder());
      const auto number = static_cast<std::uint32_t>(lidars_.size());
      lidars_.push_back(
          {name, Rangefinder(own, beams, scenario.seed, number), own.rangefinder().rate_hz()});
    }
    if (!body_.harm().empty()) {
      throw InputError(fmt::format("{}: the vehicle cannot stand at the start: {}", scenario.world,
                                   body_.harm()));
    }
    motion_.Add(body_.pose());
    if (!scenario.trajectory_file.empty()) trajectory_.emplace(scenario.trajectory_file);
  }

  Readings Read(double now_s) override {
    Readings readings;
    while (static_cast<double>(steps_ + 1) / kStepsPerSecond <= now_s + 1e-6) Step(readings);
    return readings;
  }

  void Actuate(double now_s, SpeedAndArc order) override { body_.Command(now_s, order); }

  VehicleState State() const override {
    VehicleState state;
    *state.mutable_origin() = ToGeoPoint(OriginOf(world_));
    state.set_steering_obeys(true);
    return state;
  }

  const Pose& true_pose() const override { return body_.pose(); }

 private:
  struct Lidar {
    std::string name;
    Rangefinder rangefinder;
    double rate_hz;
    std::int64_t scans = 0;
  };

  void MeasureIfDue(double time_s, Lidar& lidar, Readings& readings) {
    const double scan_end_s = static_cast<double>(lidar.scans + 1) / lidar.rate_hz;
    if (scan_end_s > time_s + 1e-6) return;
    ++lidar.scans;
    scene_.SetTime(scan_end_s);
    scene_.SetMovers(body_.traffic().solids(), ground_);
    const Fault own = lidar.name.empty() ? Fault::kMainLidarOff : Fault::kOtherLidarsOff;
    if (faults_.Active(Fault::kLidarOff, time_s) || faults_.Active(own, time_s)) return;
    readings.scans.push_back(
        lidar.rangefinder.Measure(scan_end_s, scene_, media_, motion_, faults_));
    readings.scans.back().set_sensor(lidar.name);
  }

  void Step(Readings& readings) {
    const double time_s = static_cast<double>(++steps_) / kStepsPerSecond;
    body_.AdvanceTo(time_s, faults_);
    motion_.Add(body_.pose());
    const Pose pose = navigation_.Measure(body_.pose(), faults_);
    if (!faults_.Active(Fault::kPoseOff, time_s)) readings.poses.push_back(pose);

    for (Lidar& lidar : lidars_) MeasureIfDue(time_s, lidar, readings);
    if (steps_ % std::lround(kStepsPerSecond / topics::kSimTruth.rate_hz) == 0) {
      SimTruth& truth = readings.truths.emplace_back();
      *truth.mutable_pose() = body_.pose();
      truth.set_harm(body_.harm());
      if (trajectory_) trajectory_->Add(body_.pose());
    }
  }

  Faults faults_;
  World world_;
  HeightField ground_;
  Scene scene_;
  Media media_;
  Body body_;
  NavigationUnit navigation_;
  std::vector<Lidar> lidars_;
  PoseHistory motion_;
  std::optional<TrajectoryFile> trajectory_;
  std::int64_t steps_ = 0;
};

}  // namespace

std::unique_ptr<Simulator> MakeSimulator(const Config& config, const SimScenario& scenario,
                                         const Scan* layout) {
  return std::make_unique<WorldSimulator>(config, scenario, layout);
}

}  // namespace screeway
