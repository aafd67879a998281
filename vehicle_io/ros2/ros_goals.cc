#include "vehicle_io/ros2/ros_goals.h"

#include "common/bus/random_token.h"
#include "common/bus/request_desk.h"
#include "common/conversions.h"
#include "common/io/limits.h"
#include "common/io/log.h"
#include "common/places/orders_check.h"
#include "common/vehicle/angles.h"
#include "vehicle_io/ros2/ros_names.h"

namespace screeway {
namespace {

// Never latched: an old goal must not be taken for a new one.
RosInput OrdersOn(const RosRobot& robot, const std::string& name, const std::string& type) {
  return {robot.network(),
          FullTopicName("", name, robot.config().namespace_()),
          {{type}, {.reliable = true}, 1}};
}

Vec2 PlaceOf(const Eigen::Isometry3d& pose) {
  return {pose.translation().x(), pose.translation().y()};
}

}  // namespace

RosGoals::RosGoals(EventLoop& loop, const RosRobot& robot, const RosMapFrame& frame)
    : loop_(loop),
      frame_(frame),
      goals_(OrdersOn(robot, "goal_pose", "geometry_msgs/msg/PoseStamped")),
      paths_(OrdersOn(robot, "screeway/follow_path", "nav_msgs/msg/Path")) {
  loop.Subscribe(topics::kReply, [this](const Reply& reply) {
    if (!unanswered_ || reply.id() != unanswered_->id()) return;
    unanswered_.reset();
    if (!reply.accepted()) Refuse(reply.text());
  });
  loop.Every(0.1, [this] { Tend(); });
}

void RosGoals::Tend() {
  for (const RosMessage& message : goals_.Take(loop_.Now())) Take(message, false);
  for (const RosMessage& message : paths_.Take(loop_.Now())) Take(message, true);
  if (!unanswered_) return;
  if (loop_.Now() > unanswered_->expiry_s()) return Refuse("the planner does not answer");
  loop_.Publish(topics::kRequest, *unanswered_);
}

void RosGoals::Take(const RosMessage& message, bool is_path) {
  const std::vector<Eigen::Isometry3d>& poses = std::get<RosPath>(message.content).poses;
  const std::optional<Eigen::Isometry3d> to_map = frame_.Locate(message.frame);
  if (!to_map)
    return Refuse(
        fmt::format("tf does not tie its frame '{}' to '{}'", message.frame, frame_.Name()));
  if (poses.empty()) return Refuse("the path has no poses");
  Request request;
  request.set_id(RandomToken());
  request.set_expiry_s(loop_.Now() + kRequestLifeSeconds);
  Task& task = *request.mutable_orders()->add_tasks();
  if (is_path && poses.size() > 1) {
    Route::Section& section = *task.mutable_route()->add_sections();
    for (const Eigen::Isometry3d& pose : poses) {
      section.add_x_m(PlaceOf(*to_map * pose).x);
      section.add_y_m(PlaceOf(*to_map * pose).y);
    }
  } else {
    const Eigen::Isometry3d goal = *to_map * poses.front();
    *task.mutable_goal()->mutable_place() = ToPoint(PlaceOf(goal));
    // An orientation that was left at its default asks for no heading.
    if (!poses.front().linear().isIdentity(0))
      task.mutable_goal()->set_heading_rad(AnglesOf(goal.linear()).heading);
  }
  for (const std::string& fault : {FindBrokenLimit(request), FindFault(request.orders())}) {
    if (!fault.empty()) return Refuse(fault);
  }
  refusal_.clear();
  unanswered_ = request;
}

void RosGoals::Refuse(const std::string& why) {
  unanswered_.reset();
  refusal_ = why;
  LogWarning("a goal or path from ROS 2 was not taken: " + why);
}

}  // namespace screeway
