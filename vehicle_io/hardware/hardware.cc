#include "vehicle_io/hardware/hardware.h"

#include <fmt/core.h>

#include <thread>

#include "common/io/log.h"
#include "common/vehicle/lidar_models.h"
#include "vehicle_io/ros2/ros_base.h"
#include "vehicle_io/ros2/ros_lidar.h"
#include "vehicle_io/ros2/ros_names.h"

namespace screeway {
namespace {

// Shorter than the launcher waits for a daemon to exit.
constexpr double kLongestStopSeconds = 8;
// Slower than this, an autopilot's yaw rate says little of its steering.
constexpr double kSteerageSpeed = 0.8;

std::unique_ptr<RosRobot> RosOf(const Config& config, double from_s) {
  const bool is_used = HasRosDevices(config) || PublishesOnRos(config) ||
                       config.ros2().accept_goals() || config.ros2().use_sim_time();
  return is_used ? std::make_unique<RosRobot>(config.ros2(), from_s) : nullptr;
}

std::unique_ptr<Actuator> ActuatorOf(const Config& config, Hardware::Use use, const RosRobot* ros) {
  const ActuationConfig& actuation = config.actuation();
  ActuatorOptions options;
  options.listen_only = use == Hardware::Use::kListen;
  if (actuation.has_mavlink() || actuation.has_can())
    return OpenActuator(actuation, config.vehicle(), std::move(options));
  return actuation.has_ros2() ? std::make_unique<RosBase>(*ros, config, options.listen_only)
                              : nullptr;
}

std::vector<std::unique_ptr<Lidar>> LidarsOf(const Config& config, RosRobot* ros) {
  std::vector<std::unique_ptr<Lidar>> lidars;
  for (const std::string& name : LidarNames(config)) {
    const RangefinderConfig sensor = WithLidar(config, name).rangefinder();
    if (IsOnRos(sensor)) {
      lidars.push_back(std::make_unique<RosLidar>(*ros, sensor, name));
    } else {
      lidars.push_back(std::make_unique<LidarDevice>(sensor, name));
    }
  }
  return lidars;
}

}  // namespace

Hardware::Hardware(const Config& config, Use use, double from_s)
    : ros_(RosOf(config, from_s)),
      lidars_(LidarsOf(config, ros_.get())),
      actuator_(ActuatorOf(config, use, ros_.get())),
      pose_devices_(config, actuator_ && actuator_->Traits().gives_fixes, ros_.get()),
      now_s_(from_s) {
  if (FollowsSimulator()) epoch_s_ = SteadyTime() - from_s;
  for (const char* name : {"lidar", "positioning", "actuation"}) {
    DeviceState& device = *state_.add_devices();
    device.set_name(name);
    device.set_trouble("it has not been heard yet");
  }
}

Hardware::~Hardware() {
  if (!actuator_ || !epoch_s_) return;
  actuator_->Release(now_s_);
  for (const double end_s = SteadyTime() + kLongestStopSeconds; SteadyTime() < end_s;) {
    Listen();
    if (!report_.stopping) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  LogWarning("the vehicle was told to stop, but has not said that it stands");
}

void Hardware::Listen() {
  if (!epoch_s_) return;
  now_s_ = SteadyTime() - *epoch_s_;
  if (ros_) now_s_ = ros_->Listen(now_s_);
  if (FollowsSimulator()) epoch_s_ = SteadyTime() - now_s_;
  if (actuator_) report_ = actuator_->Poll(now_s_);
  pose_devices_.Listen(now_s_, *epoch_s_, report_, lidars_.front()->TakeImu());
  for (const auto& lidar : lidars_) lidar->Listen();
  if (obeys_ && (report_.control == Control::kHandedOver || report_.control == Control::kFailed))
    EndArming(report_.reason);
}

void Hardware::StopAtOnce() {
  obeys_ = false;
  if (!actuator_) return;
  actuator_->Release(now_s_);
  actuator_->Poll(now_s_);
}

BridgeMemory Hardware::Memory() const {
  BridgeMemory memory;
  memory.set_epoch_s(epoch_s_.value_or(0));
  if (state_.has_origin()) *memory.mutable_origin() = state_.origin();
  if (const auto datum_m = pose_devices_.estimator().datum_m()) memory.set_altitude_m(*datum_m);
  return memory;
}

Readings Hardware::Read(double now_s) {
  // A tick is never early, so the smallest difference between the clocks is the best estimate of
  // the epoch.
  if (!FollowsSimulator()) epoch_s_ = std::min(epoch_s_.value_or(kInfinity), SteadyTime() - now_s);
  Readings readings;
  for (const auto& lidar : lidars_)
    std::ranges::move(lidar->Take(epoch_s_.value_or(0)), back_inserter(readings.scans));
  Listen();
  readings.fixes = pose_devices_.TakeFixes();
  PoseEstimator& estimator = pose_devices_.estimator();
  estimator.Add(report_.odometry.speed_m_s || !ros_ ? report_.odometry : ros_->Wheels(), now_s_);
  PoseEstimate estimate = estimator.Estimate(now_s_);
  if (estimate.pose) {
    if (report_.connected) estimate.pose->set_curvature_per_m(report_.assumed_curvature_per_m);
    readings.poses.push_back(*estimate.pose);
  }
  if (estimator.frame()) *state_.mutable_origin() = ToGeoPoint(estimator.frame()->origin());
  const Odometry& odometry = report_.odometry;
  state_.set_steering_obeys(report_.control == Control::kEngaged && !report_.steering_rests &&
                            (odometry.curvature_per_m || odometry.turn_rate_rad_s) &&
                            (actuator_->Traits().steering_shows_at_rest ||
                             std::abs(odometry.speed_m_s.value_or(0)) > kSteerageSpeed));
  NoteTrouble(estimate.reason);
  return readings;
}

std::string Hardware::LidarTrouble() {
  for (const auto& lidar : lidars_) {
    const std::string trouble = lidar->Trouble(now_s_);
    if (trouble.empty()) {
      working_lidars_.insert(lidar->name());
    } else if (working_lidars_.erase(lidar->name()) > 0 && lidars_.size() > 1) {
      LogWarning(fmt::format("the lidar under {} is lost: {}", LidarKey(lidar->name()), trouble));
    }
  }
  return working_lidars_.empty() ? lidars_.front()->Trouble(now_s_) : "";
}

void Hardware::NoteTrouble(const std::string& pose_trouble) {
  const std::string device_trouble = pose_devices_.Trouble(now_s_);
  // A kit keeps an override or a fault until a handshake clears it, so those must not bar arming.
  // The actuator itself refuses to drive while they last.
  const std::string actuator_trouble = report_.connected ? "" : report_.trouble;
  const std::array troubles{LidarTrouble(), device_trouble.empty() ? pose_trouble : device_trouble,
                            actuator_ ? actuator_trouble : "none is configured"};
  for (int k = 0; k < state_.devices_size(); ++k) {
    DeviceState& device = *state_.mutable_devices(k);
    device.set_trouble(troubles.at(k));
    if (obeys_ && !device.trouble().empty()) EndArming(device.name() + ": " + device.trouble());
  }
}

void Hardware::NoteArming(std::uint64_t arming) {
  const std::optional<std::uint64_t> before = std::exchange(arming_, arming);
  if (before == arming) return;
  obeys_ = false;
  if (arming == 0) return;
  if (!before) return EndArming("the bridge to the vehicle was restarted");
  for (const DeviceState& device : state_.devices()) {
    if (!device.trouble().empty()) return EndArming(device.name() + ": " + device.trouble());
  }
  actuator_->Engage(now_s_);
  obeys_ = true;
}

// Once engaged, the actuator keeps braking while the vehicle is disarmed, so that it is held on a
// slope.
void Hardware::Actuate(double /*now_s*/, SpeedAndArc order) {
  if (obeys_) {
    actuator_->Drive(now_s_, {order.speed, order.curvature, order.spin});
  } else if (actuator_) {
    actuator_->Stop(now_s_);
  }
}

void Hardware::EndArming(const std::string& why) {
  obeys_ = false;
  state_.set_ended_arming(arming_.value_or(0));
  state_.set_ended_because(why);
}

}  // namespace screeway
