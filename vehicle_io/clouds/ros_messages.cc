#include "vehicle_io/clouds/ros_messages.h"

#include <algorithm>

#include "common/input_error.h"
#include "vehicle_io/clouds/cdr_reader.h"

namespace screeway {
namespace {

constexpr int kCovarianceSize = 36;

double ReadStamp(CdrReader& cdr) {
  const double seconds = cdr.Signed(4);
  return seconds + 1e-9 * cdr.Unsigned(4);
}

std::string ReadFrame(CdrReader& cdr) {
  const std::string_view name = cdr.Text();
  return std::string(name.substr(name.starts_with('/') ? 1 : 0));
}

Eigen::Vector3d ReadVector(CdrReader& cdr) { return {cdr.Double(), cdr.Double(), cdr.Double()}; }

// A TransformStamped, and the start of an Odometry.
RosTransform ReadTransform(CdrReader& cdr) {
  RosTransform transform{ReadStamp(cdr), ReadFrame(cdr), ReadFrame(cdr), {}};
  const Eigen::Vector3d position = ReadVector(cdr);
  Eigen::Quaterniond attitude;
  attitude.vec() = ReadVector(cdr);
  attitude.w() = cdr.Double();
  if (!(position.norm() < 1e9) || !(std::abs(attitude.norm() - 1) < 0.1)) {
    throw InputError("a pose is not a rotation and a shift");
  }
  transform.pose = Eigen::Translation3d(position) * attitude.normalized();
  return transform;
}

RosOdometry ReadOdometry(CdrReader& cdr) {
  const RosTransform transform = ReadTransform(cdr);
  cdr.SkipDoubles(kCovarianceSize);
  return {transform, ReadVector(cdr), ReadVector(cdr)};
}

RosFix ReadFix(CdrReader& cdr) {
  const int status = cdr.Signed(1);
  cdr.Unsigned(2);  // The constellations.
  const Geodetic position{cdr.Double(), cdr.Double()};
  const double height_m = cdr.Double();
  if (status < 0 || !(std::abs(position.lat_deg) <= 90 && std::abs(position.lon_deg) <= 360)) {
    return {};
  }
  // "Ground-based augmentation" may be RTK, but need not be.
  return {status == 0 ? FixQuality::kSingle : FixQuality::kDifferential, position,
          std::abs(height_m) < 1e5 ? std::optional(height_m) : std::nullopt};
}

// Drivers write seconds or nanoseconds, from the stamp or from their clock's own start.
std::vector<float> OffsetsOf(const std::vector<double>& times, bool whole, double stamp_s) {
  constexpr double kLongestSweepS = 2;
  if (times.empty()) return {};
  const auto [least, most] = std::ranges::minmax(times);
  const double unit_s = whole || most - least > 1e4 || most > 1e12 ? 1e-9 : 1;
  const double first_s = least * unit_s;
  double start_s = std::abs(first_s - stamp_s) < std::abs(first_s) ? stamp_s : 0;
  if (std::abs(first_s - start_s) > kLongestSweepS) start_s = first_s;
  std::vector<float> offsets_s;
  offsets_s.reserve(times.size());
  for (const double time : times) {
    if (!(std::abs(time * unit_s - first_s) <= kLongestSweepS)) return {};
    offsets_s.push_back(static_cast<float>(time * unit_s - start_s));
  }
  return offsets_s;
}

// x, y, z, the intensity and the time.
std::array<std::optional<PointColumn>, kOtherField + 1> ReadColumns(CdrReader& cdr) {
  constexpr std::string_view kTimeNames[] = {"t", "time", "timestamp", "time_stamp", "offset_time"};
  constexpr Scalar kTypes[] = {{1, 'I'}, {1, 'U'}, {2, 'I'}, {2, 'U'}, {4, 'I'},
                               {4, 'U'}, {4, 'F'}, {8, 'F'}, {8, 'I'}, {8, 'U'}};
  std::array<std::optional<PointColumn>, kOtherField + 1> columns;
  for (std::uint32_t left = cdr.Unsigned(4); left > 0; --left) {
    const std::string_view name = cdr.Text();
    const std::size_t offset = cdr.Unsigned(4);
    const std::size_t type = cdr.Unsigned(1);
    cdr.Unsigned(4);  // The count.
    const bool wanted = FieldOf(name) != kOtherField || std::ranges::count(kTimeNames, name) > 0;
    if (wanted && type >= 1 && type <= std::size(kTypes)) {
      columns[FieldOf(name)] = {kTypes[type - 1], offset};
    }
  }
  const bool big_endian = cdr.Unsigned(1) != 0;
  const std::size_t point_bytes = cdr.Unsigned(4);
  for (std::optional<PointColumn>& column : columns) {
    if (!column) continue;
    column->type.big_endian = big_endian;
    column->stride = point_bytes;
    if (column->offset + column->type.size > point_bytes) {
      throw InputError("a field lies outside its point");
    }
  }
  return columns;
}

RosCloud ReadPointCloud(CdrReader& cdr, double stamp_s) {
  const std::size_t rows = cdr.Unsigned(4);
  const std::size_t width = cdr.Unsigned(4);
  const auto [x, y, z, intensity, time] = ReadColumns(cdr);
  if (rows == 0 || width == 0) return {};
  if (!x || !y || !z) throw InputError("the points lack x, y or z");
  // Some drivers leave the row's length at zero.
  const std::size_t row_bytes = std::max<std::size_t>(cdr.Unsigned(4), width * x->stride);
  const std::string_view data = cdr.Bytes();
  if (width * x->stride > data.size() || (data.size() - width * x->stride) / row_bytes < rows - 1) {
    throw InputError("there are fewer points than the width and the height say");
  }
  const PointColumns columns{*x, *y, *z, intensity.value_or(PointColumn())};
  RosCloud result;
  std::vector<double> times;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::string_view bytes = data.substr(row * row_bytes);
    for (std::size_t point = 0; point < width; ++point) {
      if (AddPoint(columns, bytes, point, result.cloud) && time)
        times.push_back(time->At(bytes, point));
    }
  }
  result.offsets_s = OffsetsOf(times, time && time->type.kind != 'F', stamp_s);
  return result;
}

}  // namespace

double EndOffsetS(const RosCloud& cloud) {
  return cloud.offsets_s.empty() ? 0 : std::ranges::max(cloud.offsets_s);
}

void DecodeRosMessage(std::string_view cdr, RosMessage& message) {
  const auto is = [&](const std::string& package, const std::string& name) {
    return message.type == package + "/msg/" + name || message.type == package + "/" + name;
  };
  if (const bool is_fix = is("sensor_msgs", "NavSatFix");
      is_fix || is("sensor_msgs", "PointCloud2")) {
    CdrReader reader(cdr);
    message.stamp_s = ReadStamp(reader);
    message.frame = ReadFrame(reader);
    if (is_fix) {
      message.content = ReadFix(reader);
    } else {
      message.content = ReadPointCloud(reader, *message.stamp_s);
    }
  } else if (is("nav_msgs", "Odometry")) {
    CdrReader reader(cdr);
    const RosOdometry& odometry = message.content.emplace<RosOdometry>(ReadOdometry(reader));
    message.stamp_s = odometry.transform.stamp_s;
    message.frame = odometry.transform.parent;
  } else if (is("tf2_msgs", "TFMessage")) {
    CdrReader reader(cdr);
    auto& transforms = message.content.emplace<std::vector<RosTransform>>();
    for (std::uint32_t left = reader.Unsigned(4); left > 0; --left) {
      transforms.push_back(ReadTransform(reader));
    }
    if (!transforms.empty()) message.stamp_s = transforms.front().stamp_s;
  }
}

}  // namespace screeway
