#include "vehicle_io/ros2/ros_robot.h"

#include <set>

#include "common/bus/steady_time.h"
#include "vehicle_io/ros2/ros_names.h"

namespace screeway {

RosRobot::RosRobot(const Ros2Config& config, double from_s)
    : config_(config), network_(config), clock_(config.use_sim_time(), from_s), now_s_(from_s) {
  if (config.use_sim_time()) ticks_ = &Subscribe("", "/clock", {{"rosgraph_msgs/msg/Clock"}});
  if (!config.odometry().empty())
    odometry_ = &Subscribe("ros2.odometry", config.odometry(), {{"nav_msgs/msg/Odometry"}});
  // A robot with a namespace has its tf either there or at the top.
  for (const std::string& topic :
       std::set<std::string>{"/tf", FullTopicName("", "tf", config.namespace_())}) {
    const std::vector<std::string> types{"tf2_msgs/msg/TFMessage"};
    transforms_.emplace_back(network_, topic, RosInput::Wish{types});
    transforms_.emplace_back(network_, topic + "_static", RosInput::Wish{types, {.latched = true}});
  }
}

RosInput& RosRobot::Subscribe(const std::string& key, const std::string& topic,
                              RosInput::Wish wish) {
  return inputs_.emplace_back(network_, FullTopicName(key, topic, config_.namespace_()),
                              std::move(wish));
}

double RosRobot::Listen(double now_s) {
  network_.Discover();
  if (ticks_ != nullptr) clock_.Follow(ticks_->Take(now_s_), SteadyTime());
  now_s_ = ticks_ != nullptr ? clock_.simulated_s() : now_s;
  for (RosInput& input : transforms_) {
    for (const RosMessage& message : input.Take(now_s_)) {
      for (const RosTransform& transform : std::get<std::vector<RosTransform>>(message.content))
        frames_.Add(transform, input.topic().ends_with("_static"));
    }
  }
  if (odometry_ != nullptr) {
    for (const RosMessage& message : odometry_->Take(now_s_)) Take(message);
  }
  if (ticks_ != nullptr) now_s_ = clock_.simulated_s();
  return now_s_;
}

void RosRobot::Take(const RosMessage& odometry) {
  constexpr double kShortestStepSeconds = 1e-3;
  clock_.Learn(odometry);
  const auto& [pose, velocity, turn] = std::get<RosOdometry>(odometry.content);
  const Eigen::Isometry3d mount = MountOf(pose.child).value_or(BaseMount());
  Motion motion{pose, clock_.Measured(odometry, 0, odometry_clock_), 0, mount.linear() * turn};
  Eigen::Vector3d moving = mount.linear() * velocity;
  // Some lidar odometries leave the twist empty.
  has_twist_ |= !velocity.isZero(0) || !turn.isZero(0);
  if (!has_twist_ && motion_ && motion.time_s - motion_->time_s > kShortestStepSeconds) {
    const Eigen::Isometry3d step = motion_->pose.pose.inverse() * pose.pose;
    const Eigen::AngleAxisd turned(step.linear());
    const double step_s = motion.time_s - motion_->time_s;
    moving = mount.linear() * step.translation() / step_s;
    motion.turn_rad_s = mount.linear() * turned.axis() * turned.angle() / step_s;
  }
  motion.speed_m_s = (moving - motion.turn_rad_s.cross(mount.translation())).x();
  if (!std::isfinite(motion.speed_m_s)) return;
  motion_ = motions_.emplace_back(motion);
}

std::string RosRobot::BaseOf(const std::string& frame) const {
  if (const std::string& named = config_.base_frame(); !named.empty())
    return frames_.Find(named, frame) ? named : "";
  const std::string base = frames_.BaseOf(frame);
  return BareName(base) == "base_link" || BareName(base) == "base_footprint" ? base : "";
}

Eigen::Isometry3d RosRobot::BaseMount() const {
  return Eigen::Isometry3d(Eigen::Translation3d(config_.base_x_m(), 0, config_.base_z_m()));
}

std::optional<Eigen::Isometry3d> RosRobot::MountOf(const std::string& frame) const {
  const std::string base = BaseOf(frame);
  const std::optional<Eigen::Isometry3d> on_base =
      base.empty() ? std::nullopt : frames_.Find(base, frame);
  return on_base ? std::optional(BaseMount() * *on_base) : std::nullopt;
}

std::string RosRobot::TransformTopic() const {
  const std::string own = FullTopicName("", "tf", config_.namespace_());
  const bool is_used =
      !network_.Endpoints(true, own).empty() || !network_.Endpoints(true, own + "_static").empty();
  return is_used ? own : "/tf";
}

bool RosRobot::FramesAreKnown(double first_heard_s) const {
  constexpr double kDiscoverySeconds = 2;
  // A publisher of tf_static may have nothing to say.
  constexpr double kLongestWaitSeconds = 10;
  const bool awaits = std::ranges::any_of(transforms_, &RosInput::AwaitsLatched);
  return now_s_ > first_heard_s + (awaits ? kLongestWaitSeconds : kDiscoverySeconds);
}

Odometry RosRobot::Wheels() const {
  if (!motion_ || !OdometryTrouble().empty()) return {};
  return {motion_->speed_m_s, {}, motion_->turn_rad_s.z()};
}

std::string RosRobot::OdometryTrouble() const {
  if (odometry_ == nullptr) return "";
  std::string trouble = odometry_->Trouble(now_s_, kOdometryPatienceSeconds);
  const bool is_fresh = motion_ && now_s_ - motion_->time_s < 2 * kOdometryPatienceSeconds;
  return !trouble.empty() || is_fresh
             ? trouble
             : odometry_->topic() + " has old stamps, or no number for its speed";
}

}  // namespace screeway
