#include "vehicle_io/ros2/ros_views.h"

#include <fmt/core.h>

#include "common/bus/random_token.h"
#include "common/conversions.h"
#include "common/io/words.h"
#include "proto/tracks.pb.h"
#include "proto/viewing.pb.h"
#include "vehicle_io/ros2/ros_names.h"

namespace screeway {

RosViews::RosViews(EventLoop& loop, const RosRobot& robot, const RosMapFrame& frame,
                   const RosGoals* goals)
    : loop_(loop),
      robot_(robot),
      frame_(frame),
      goals_(goals),
      map_(Advertise("map", "nav_msgs/msg/OccupancyGrid", true)),
      route_(Advertise("route", "nav_msgs/msg/Path", true)),
      pose_(Advertise("pose", "geometry_msgs/msg/PoseWithCovarianceStamped", false)),
      tracks_(Advertise("tracks", "visualization_msgs/msg/MarkerArray", false)),
      status_(Advertise("status", "diagnostic_msgs/msg/DiagnosticArray", true)),
      view_id_(RandomToken()),
      started_s_(robot.now_s()) {
  loop.Subscribe(topics::kController,
                 [this](const ControllerState& state) { controller_ = state; });
  loop.Subscribe(topics::kMission, [this](const Mission& mission) {
    mission_ = mission;
    std::vector<Vec2> route;
    for (const Point& point : mission.route()) route.push_back(ToVec2(point));
    route_.Write(EncodePath(Header(), route, Height()));
  });
  loop.Subscribe(topics::kTracks, [this](const Tracks& tracks) {
    tracks_.Write(EncodeMarkerArray(Header(), tracks, Height()));
  });
  loop.Subscribe(topics::kMapView, [this](const MapView& view) {
    if (view.id() == view_id_ && view.terrain().width() > 0)
      map_.Write(EncodeOccupancyGrid(Header(), view, Height()));
  });
  loop.Every(0.1, [this] { PublishPose(); });
  loop.Every(0.5, [this] { PublishStatus(); });
  loop.Every(1, [this] { AskForMap(); });
}

DdsWriter RosViews::Advertise(const std::string& name, const std::string& type,
                              bool latched) const {
  return {robot_.network(), FullTopicName("", "screeway/" + name, robot_.config().namespace_()),
          type, latched};
}

RosHeader RosViews::Header() const { return {robot_.clock().StampAt(loop_.Now()), frame_.Name()}; }

void RosViews::PublishPose() {
  constexpr double kOldestPoseSeconds = 0.5;
  const std::optional<Pose>& pose = frame_.pose();
  if (!pose || loop_.Now() - pose->time_s() > kOldestPoseSeconds) return;
  const double stamp_s = robot_.clock().StampAt(pose->time_s());
  pose_.Write(EncodePoseWithCovarianceStamped({stamp_s, frame_.Name()},
                                              TransformOf(*pose) * robot_.BaseMount(),
                                              pose->uncertainty_m() / 2));
  // A frame must not be given a second parent, so the transform waits until any other localizer has
  // had time to be heard.
  const std::string link = frame_.EncodeLink(stamp_s);
  if (link.empty() || !robot_.FramesAreKnown(started_s_)) return;
  if (const std::string topic = robot_.TransformTopic(); std::exchange(link_topic_, topic) != topic)
    link_.emplace(robot_.network(), topic, "tf2_msgs/msg/TFMessage");
  if (link_) link_->Write(link);
}

void RosViews::PublishStatus() {
  constexpr double kOldestStateSeconds = 1;
  const bool is_heard =
      controller_.time_s() > 0 && loop_.Now() - controller_.time_s() < kOldestStateSeconds;
  const std::string mode = is_heard ? PlainName(Mode_Name(controller_.mode())) : "unknown";
  const std::string& hindrance = controller_.hindrance();
  RosStatus status;
  if (!hindrance.empty()) status.level = RosStatus::kWarning;
  if (!is_heard || controller_.by_fault()) status.level = RosStatus::kError;
  status.message =
      !is_heard ? "the controller is silent"
                : mode + ": " + (hindrance.empty() ? controller_.motion_reason() : hindrance);
  status.values = {{"mode", mode},
                   {"mode_reason", controller_.mode_reason()},
                   {"mission", PlainName(MissionState_Name(mission_.state()))},
                   {"mission_reason", mission_.reason()},
                   {"distance_to_go_m", fmt::format("{:.1f}", mission_.distance_to_go_m())}};
  if (goals_ != nullptr) status.values.emplace_back("goal_refused", goals_->refusal());
  status_.Write(EncodeDiagnosticArray(Header().stamp_s, status));
}

// A view costs the planner some milliseconds, so none is made while nobody looks.
void RosViews::AskForMap() {
  constexpr Vec2 kReach{250, 250};
  if (!map_.IsHeard() || !frame_.pose()) return;
  const Vec2 vehicle = ToPose2(*frame_.pose()).position;
  MapViewRequest request;
  request.set_id(view_id_);
  *request.mutable_south_west() = ToPoint(vehicle - kReach);
  *request.mutable_north_east() = ToPoint(vehicle + kReach);
  loop_.Publish(topics::kMapViewRequest, request);
}

}  // namespace screeway
