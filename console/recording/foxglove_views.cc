#include "console/recording/foxglove_views.h"

#include <google/protobuf/util/time_util.h>

#include "common/conversions.h"
#include "common/grid/cell_patch.h"
#include "console/map_picture.h"
#include "console/scan_points.h"
#include "proto/bridge.pb.h"
#include "proto/foxglove.pb.h"

namespace screeway {
namespace {

using foxglove::PackedElementField;

constexpr const char* kMapFrame = "map";
constexpr const char* kVehicleFrame = "vehicle";
constexpr double kPosePeriodSeconds = 0.1;
// A cloud is three times the size of its range image.
constexpr double kCloudPeriodSeconds = 0.5;

bool IsDue(double time_s, double period_s, double& shown_s) {
  if (std::abs(time_s - shown_s) < 0.99 * period_s) return false;
  shown_s = time_s;
  return true;
}

template <class View>
View Stamped(double time_s) {
  View view;
  *view.mutable_timestamp() = google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(
      std::llround(std::clamp(time_s, 0.0, 4e9) * 1e6));
  if constexpr (requires { view.frame_id(); }) view.set_frame_id(kMapFrame);
  return view;
}

foxglove::Pose ToView(const Eigen::Isometry3d& transform) {
  foxglove::Pose pose;
  pose.mutable_position()->set_x(transform.translation().x());
  pose.mutable_position()->set_y(transform.translation().y());
  pose.mutable_position()->set_z(transform.translation().z());
  const Eigen::Quaterniond turn(transform.linear());
  pose.mutable_orientation()->set_x(turn.x());
  pose.mutable_orientation()->set_y(turn.y());
  pose.mutable_orientation()->set_z(turn.z());
  pose.mutable_orientation()->set_w(turn.w());
  return pose;
}

foxglove::Pose ToView(const Pose2& pose, double z_m) {
  return ToView(Eigen::Translation3d(pose.position.x, pose.position.y, z_m) *
                Eigen::AngleAxisd(pose.heading, Eigen::Vector3d::UnitZ()));
}

// Returns the fields' total size in bytes.
template <class View>
std::uint32_t AddFields(View& view, std::initializer_list<const char*> names,
                        PackedElementField::NumericType type) {
  std::uint32_t offset = 0;
  for (const char* name : names) {
    PackedElementField& field = *view.add_fields();
    field.set_name(name);
    field.set_type(type);
    field.set_offset(offset);
    offset += type == PackedElementField::FLOAT32 ? sizeof(float) : 1;
  }
  return offset;
}

}  // namespace

FoxgloveViews::FoxgloveViews(EventLoop& loop, const RangefinderConfig& rangefinder, Show show)
    : show_(std::move(show)), mount_(MountOf(rangefinder)) {
  loop.Subscribe(topics::kPose, [this](const Pose& pose) { ShowPose(pose); });
  loop.Subscribe(topics::kScan, [this](const Scan& scan) { ShowCloud(scan); });
  loop.Subscribe(topics::kCells, [this](const CellBatch& batch) { ShowMap(batch); });
  loop.Subscribe(topics::kMission, [this](const Mission& mission) { ShowRoute(mission); });
  loop.Subscribe(topics::kManoeuvre, [this](const Manoeuvre& path) { ShowManoeuvre(path); });
  loop.Subscribe(topics::kFix, [this](const GnssFix& fix) { ShowFix(fix); });
}

void FoxgloveViews::ShowPose(const Pose& pose) {
  ground_z_m_ = pose.z_m();
  if (!IsDue(pose.time_s(), kPosePeriodSeconds, pose_shown_s_)) return;
  auto view = Stamped<foxglove::PoseInFrame>(pose.time_s());
  *view.mutable_pose() = ToView(TransformOf(pose));
  show_("/view/pose", view);
  auto transform = Stamped<foxglove::FrameTransform>(pose.time_s());
  transform.set_parent_frame_id(kMapFrame);
  transform.set_child_frame_id(kVehicleFrame);
  *transform.mutable_translation() = view.pose().position();
  *transform.mutable_rotation() = view.pose().orientation();
  show_("/view/tf", transform);
}

void FoxgloveViews::ShowCloud(const Scan& scan) {
  if (!scan.sensor().empty() || !IsDue(scan.time_s(), kCloudPeriodSeconds, cloud_shown_s_)) return;
  auto view = Stamped<foxglove::PointCloud>(scan.time_s());
  view.set_frame_id(kVehicleFrame);
  *view.mutable_pose() = ToView(mount_);
  view.set_point_stride(AddFields(view, {"x", "y", "z"}, PackedElementField::FLOAT32));
  const Cloud cloud = PointsOf(scan);
  view.set_data(cloud.xyz.data(), cloud.xyz.size() * sizeof(float));
  show_("/view/cloud", view);
}

void FoxgloveViews::ShowMap(const CellBatch& batch) {
  const CellPatch& window = batch.window();
  if (!IsWhole(window)) return;
  auto view = Stamped<foxglove::Grid>(batch.time_s());
  const Vec2 corner{window.first_i() * batch.cell_size_m(), window.first_j() * batch.cell_size_m()};
  *view.mutable_pose() = ToView({corner, 0}, ground_z_m_);
  view.set_column_count(window.width());
  view.mutable_cell_size()->set_x(batch.cell_size_m());
  view.mutable_cell_size()->set_y(batch.cell_size_m());
  view.set_cell_stride(
      AddFields(view, {"red", "green", "blue", "alpha"}, PackedElementField::UINT8));
  view.set_row_stride(view.cell_stride() * window.width());
  std::string& pixels = *view.mutable_data();
  for (std::size_t k = 0; k < window.terrain().size(); ++k) {
    const Terrain terrain = TerrainOf(window, k);
    const Rgb colour = ColourOf(terrain);
    pixels.append(colour.begin(), colour.end());
    pixels += terrain == TERRAIN_UNSEEN ? '\x00' : '\xff';
  }
  show_("/view/map", view);
}

void FoxgloveViews::ShowRoute(const Mission& mission) {
  auto view = Stamped<foxglove::PosesInFrame>(mission.time_s());
  for (int k = 0; k < mission.route_size(); ++k) {
    const Vec2 onward = ToVec2(mission.route(std::min(k + 1, mission.route_size() - 1))) -
                        ToVec2(mission.route(std::max(k - 1, 0)));
    *view.add_poses() = ToView({ToVec2(mission.route(k)), Bearing(onward)}, ground_z_m_);
  }
  show_("/view/route", view);
}

void FoxgloveViews::ShowManoeuvre(const Manoeuvre& manoeuvre) {
  auto view = Stamped<foxglove::PosesInFrame>(manoeuvre.time_s());
  for (const Leg& leg : manoeuvre.legs()) {
    for (const Waypoint& point : leg.waypoints())
      *view.add_poses() = ToView(ToPose2(point), ground_z_m_);
  }
  show_("/view/manoeuvre", view);
}

void FoxgloveViews::ShowFix(const GnssFix& fix) {
  auto view = Stamped<foxglove::LocationFix>(fix.time_s());
  view.set_frame_id(kVehicleFrame);
  view.set_latitude(fix.lat_deg());
  view.set_longitude(fix.lon_deg());
  view.set_altitude(fix.altitude_m());
  view.mutable_position_covariance()->Resize(9, 0);
  show_("/view/fix", view);
}

}  // namespace screeway
