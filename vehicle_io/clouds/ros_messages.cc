#include "vehicle_io/clouds/ros_messages.h"

#include <algorithm>

#include "common/input_error.h"
#include "vehicle_io/links/printable.h"

namespace screeway {
namespace {

double ReadTime(CdrReader& cdr) {
  const double seconds = cdr.Signed(4);
  return seconds + 1e-9 * cdr.Unsigned(4);
}

// Reads a header's stamp. In ROS 1 a sequence number comes first.
double ReadStamp(CdrReader& cdr) {
  if (cdr.is_ros1()) cdr.Unsigned(4);
  return ReadTime(cdr);
}

std::string ReadFrame(CdrReader& cdr) {
  // A frame's name is repeated in messages for the operator, which must be valid text.
  constexpr std::size_t kLongestName = 200;
  const std::string_view text = cdr.Text();
  return AsPrintableAscii(text.substr(text.starts_with('/') ? 1 : 0, kLongestName));
}

Eigen::Vector3d ReadVector(CdrReader& cdr) { return {cdr.Double(), cdr.Double(), cdr.Double()}; }

// Nothing unless the quaternion has about unit length.
std::optional<Eigen::Quaterniond> ReadRotation(CdrReader& cdr) {
  Eigen::Quaterniond rotation;
  rotation.vec() = ReadVector(cdr);
  rotation.w() = cdr.Double();
  return std::abs(rotation.norm() - 1) < 0.1 ? std::optional(rotation.normalized()) : std::nullopt;
}

Eigen::Isometry3d ReadPose(CdrReader& cdr,
                           const std::optional<Eigen::Quaterniond>& otherwise = {}) {
  const Eigen::Vector3d position = ReadVector(cdr);
  std::optional<Eigen::Quaterniond> rotation = ReadRotation(cdr);
  if (!rotation) rotation = otherwise;
  if (!(position.norm() < 1e9) || !rotation)
    throw InputError("a pose is not a rotation and a shift");
  return Eigen::Translation3d(position) * *rotation;
}

// A TransformStamped, and the start of an Odometry.
RosTransform ReadTransform(CdrReader& cdr) {
  return {ReadStamp(cdr), ReadFrame(cdr), ReadFrame(cdr), ReadPose(cdr)};
}

RosOdometry ReadOdometry(CdrReader& cdr) {
  const RosTransform transform = ReadTransform(cdr);
  cdr.SkipDoubles(6 * 6);  // The covariance.
  return {transform, ReadVector(cdr), ReadVector(cdr)};
}

// The status does not tell RTK from other corrections, but the variance does, if it is known.
FixQuality QualityOf(int status, std::optional<double> variance_m2) {
  if (!variance_m2) return status == 0 ? FixQuality::kSingle : FixQuality::kDifferential;
  constexpr std::pair<double, FixQuality> kLargestDeviationsM[] = {{0.05, FixQuality::kRtkFixed},
                                                                   {0.3, FixQuality::kRtkFloat},
                                                                   {0.7, FixQuality::kDifferential},
                                                                   {10, FixQuality::kSingle}};
  for (const auto& [deviation_m, quality] : kLargestDeviationsM) {
    if (*variance_m2 <= deviation_m * deviation_m) return quality;
  }
  return FixQuality::kDeadReckoning;
}

RosFix ReadFix(CdrReader& cdr) {
  const int status = cdr.Signed(1);
  cdr.Unsigned(2);  // The constellations.
  const Geodetic position{cdr.Double(), cdr.Double()};
  const double height_m = cdr.Double();
  const double east_m2 = cdr.Double();
  cdr.SkipDoubles(3);
  const double variance_m2 = std::max(east_m2, cdr.Double());
  cdr.SkipDoubles(4);
  const bool known = cdr.Unsigned(1) != 0 && variance_m2 > 0;
  if (status < 0 || !(std::abs(position.lat_deg) <= 90 && std::abs(position.lon_deg) <= 360)) {
    return {};
  }
  return {QualityOf(status, known ? std::optional(variance_m2) : std::nullopt), position,
          std::abs(height_m) < 1e5 ? std::optional(height_m) : std::nullopt};
}

RosImu ReadImu(CdrReader& cdr) {
  // A covariance that begins with -1 marks what is not measured.
  const auto if_measured = [&](auto value) {
    if (cdr.Double() == -1) value.reset();
    cdr.SkipDoubles(8);
    return value;
  };
  const auto next_vector = [&] {
    const Eigen::Vector3d vector = ReadVector(cdr);
    return vector.norm() < 1e3 ? std::optional(vector) : std::nullopt;
  };
  return {if_measured(ReadRotation(cdr)), if_measured(next_vector()), if_measured(next_vector())};
}

// A goal that is typed by hand often has an orientation of all zeros.
RosPath ReadPath(CdrReader& cdr, bool is_one_pose, std::string& frame) {
  RosPath path;
  for (std::uint32_t left = is_one_pose ? 1 : cdr.Unsigned(4); left > 0; --left) {
    if (!is_one_pose) {
      ReadStamp(cdr);
      const std::string own = ReadFrame(cdr);
      if (frame.empty()) frame = own;
      if (!own.empty() && own != frame) throw InputError("a path's poses are in different frames");
    }
    path.poses.push_back(ReadPose(cdr, Eigen::Quaterniond::Identity()));
  }
  return path;
}

}  // namespace

std::optional<Eigen::Vector3d> AccelerationInG(const RosImu& imu) {
  if (!imu.acceleration || imu.acceleration->norm() < std::sqrt(kGravity)) return imu.acceleration;
  return *imu.acceleration / kGravity;
}

void DecodeRosMessage(std::string_view bytes, RosMessage& message, RosEncoding encoding) {
  // ROS 1 has no "msg" between the package and the name.
  const std::string_view type = message.type;
  const std::string_view package = type.substr(0, type.find('/'));
  const std::string_view name = type.substr(type.rfind('/') + 1);
  const auto is = [&](std::string_view of_package, std::string_view of_name) {
    return package.starts_with(of_package) && name == of_name;
  };
  const auto after_header = [&](auto read) {
    CdrReader cdr(bytes, encoding);
    message.stamp_s = ReadStamp(cdr);
    message.frame = ReadFrame(cdr);
    message.content = read(cdr);
  };
  if (is("sensor_msgs", "PointCloud2")) {
    after_header([&](CdrReader& cdr) { return ReadPointCloud(cdr, *message.stamp_s); });
  } else if (is("livox_", "CustomMsg")) {
    after_header(ReadLivoxCloud);
  } else if (is("sensor_msgs", "NavSatFix")) {
    after_header(ReadFix);
  } else if (is("sensor_msgs", "Imu")) {
    after_header(ReadImu);
  } else if (is("nav_msgs", "Path") || is("geometry_msgs", "PoseStamped")) {
    after_header([&](CdrReader& cdr) { return ReadPath(cdr, name != "Path", message.frame); });
  } else if (is("nav_msgs", "Odometry")) {
    CdrReader cdr(bytes, encoding);
    const RosOdometry& odometry = message.content.emplace<RosOdometry>(ReadOdometry(cdr));
    message.stamp_s = odometry.transform.stamp_s;
    message.frame = odometry.transform.parent;
  } else if (is("tf2_msgs", "TFMessage") || is("tf", "tfMessage")) {
    CdrReader cdr(bytes, encoding);
    auto& transforms = message.content.emplace<std::vector<RosTransform>>();
    for (std::uint32_t left = cdr.Unsigned(4); left > 0; --left)
      transforms.push_back(ReadTransform(cdr));
    if (!transforms.empty()) message.stamp_s = transforms.front().stamp_s;
  } else if (is("rosgraph_msgs", "Clock")) {
    CdrReader cdr(bytes, encoding);
    message.stamp_s = ReadTime(cdr);
  }
}

}  // namespace screeway
