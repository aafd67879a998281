#include "vehicle_io/ros2/ros_encoders.h"

#include "common/io/bytes.h"
#include "proto/cells.pb.h"
#include "proto/tracks.pb.h"
#include "proto/viewing.pb.h"

namespace screeway {
namespace {

// Little-endian CDR: each number is aligned to its size, counted from the end of the prefix.
class CdrEncoder {
 public:
  template <class... Numbers>
  CdrEncoder& Put(Numbers... numbers) {
    (PutOne(numbers), ...);
    return *this;
  }
  CdrEncoder& Count(std::size_t count) { return Put(static_cast<std::uint32_t>(count)); }
  CdrEncoder& Bytes(std::string_view bytes) {
    Count(bytes.size()).bytes_ += bytes;
    return *this;
  }
  CdrEncoder& Text(const std::string& text) { return Bytes({text.c_str(), text.size() + 1}); }
  CdrEncoder& Time(double seconds) {
    const double whole = std::floor(seconds);
    return Put(static_cast<std::uint32_t>(whole),
               static_cast<std::uint32_t>((seconds - whole) * 1e9));
  }
  CdrEncoder& Header(const RosHeader& header) { return Time(header.stamp_s).Text(header.frame); }
  CdrEncoder& Pose(const Eigen::Isometry3d& pose) {
    const Eigen::Vector3d place = pose.translation();
    const Eigen::Quaterniond rotation(pose.linear());
    return Put(place.x(), place.y(), place.z(), rotation.x(), rotation.y(), rotation.z(),
               rotation.w());
  }
  CdrEncoder& Pose(Vec2 place, double z_m, double heading_rad) {
    return Put(place.x, place.y, z_m, 0.0, 0.0, std::sin(heading_rad / 2),
               std::cos(heading_rad / 2));
  }
  CdrEncoder& Twist(double speed_m_s, double turn_rate_rad_s) {
    return Put(speed_m_s, 0.0, 0.0, 0.0, 0.0, turn_rate_rad_s);
  }

  std::string Finish() { return std::move(bytes_); }

 private:
  template <class Number>
  void PutOne(Number number) {
    while ((bytes_.size() - 4) % sizeof number != 0) bytes_ += '\0';
    Append(bytes_, number);
  }

  std::string bytes_{'\0', '\1', '\0', '\0'};
};

// Plants have a value between free and occupied, so that RViz shows them in grey.
char OccupancyOf(char terrain, bool has_plants) {
  constexpr char kUnknown = -1;
  if (terrain == TERRAIN_UNSEEN) return kUnknown;
  return static_cast<char>(terrain != TERRAIN_FREE ? 100 : has_plants ? 20 : 0);
}

void PutBox(const RosHeader& header, const Track& track, double z_m, CdrEncoder& cdr) {
  constexpr std::int32_t kCube = 1;
  constexpr std::int32_t kAdd = 0;
  constexpr double kLifeSeconds = 0.5;
  const auto visible = [](double size_m) { return std::max(size_m, 0.1); };
  cdr.Header(header).Text("tracks").Put(track.id(), kCube, kAdd);
  cdr.Pose({track.position().x_m(), track.position().y_m()}, z_m + track.height_m() / 2,
           track.heading_rad());
  cdr.Put(visible(track.length_m()), visible(track.width_m()), visible(track.height_m()));
  // Red for what has been seen to move, and yellow for the rest.
  cdr.Put(1.F, track.state() == TRACK_STILL ? 0.8F : 0.1F, 0.F, track.hidden() ? 0.3F : 0.8F);
  cdr.Time(kLifeSeconds).Put(false);
  // No points, colours, texture, text or mesh.
  cdr.Count(0).Count(0).Text("").Header({}).Text("").Count(0).Count(0);
  cdr.Text("").Text("").Text("").Count(0).Put(false);
}

}  // namespace

std::string EncodeTwist(double speed_m_s, double turn_rate_rad_s) {
  return CdrEncoder().Twist(speed_m_s, turn_rate_rad_s).Finish();
}

std::string EncodeTwistStamped(const RosHeader& header, double speed_m_s, double turn_rate_rad_s) {
  return CdrEncoder().Header(header).Twist(speed_m_s, turn_rate_rad_s).Finish();
}

// A steering rate, an acceleration and a jerk of 0 mean "as fast as it can".
std::string EncodeAckermannDriveStamped(const RosHeader& header, double speed_m_s,
                                        double steering_rad) {
  return CdrEncoder()
      .Header(header)
      .Put(static_cast<float>(steering_rad), 0.F, static_cast<float>(speed_m_s), 0.F, 0.F)
      .Finish();
}

std::string EncodeTfMessage(const RosHeader& header, const std::string& child,
                            const Eigen::Isometry3d& pose) {
  return CdrEncoder().Count(1).Header(header).Text(child).Pose(pose).Finish();
}

std::string EncodePoseWithCovarianceStamped(const RosHeader& header, const Eigen::Isometry3d& pose,
                                            double deviation_m) {
  constexpr int kSide = 6;
  CdrEncoder cdr;
  cdr.Header(header).Pose(pose);
  for (int k = 0; k < kSide * kSide; ++k)
    cdr.Put(k == 0 || k == kSide + 1 ? deviation_m * deviation_m : 0.0);
  return cdr.Finish();
}

std::string EncodeDiagnosticArray(double stamp_s, const RosStatus& status) {
  CdrEncoder cdr;
  cdr.Header({stamp_s, ""})
      .Count(1)
      .Put(status.level)
      .Text("screeway")
      .Text(status.message)
      .Text("");
  cdr.Count(status.values.size());
  for (const auto& [key, value] : status.values) cdr.Text(key).Text(value);
  return cdr.Finish();
}

std::string EncodePath(const RosHeader& header, const std::vector<Vec2>& points, double z_m) {
  CdrEncoder cdr;
  cdr.Header(header).Count(points.size());
  double heading_rad = 0;
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (k + 1 < points.size()) heading_rad = Bearing(points[k + 1] - points[k]);
    cdr.Header(header).Pose(points[k], z_m, heading_rad);
  }
  return cdr.Finish();
}

std::string EncodeOccupancyGrid(const RosHeader& header, const MapView& view, double z_m) {
  const Raster& terrain = view.terrain();
  const std::size_t rows = terrain.width() > 0 ? terrain.pixels().size() / terrain.width() : 0;
  std::string cells(rows * terrain.width(), '\0');
  for (std::size_t k = 0; k < cells.size(); ++k)
    cells[k] =
        OccupancyOf(terrain.pixels()[k], k < terrain.plants().size() && terrain.plants()[k] != 0);
  CdrEncoder cdr;
  cdr.Header(header)
      .Time(header.stamp_s)
      .Put(static_cast<float>(terrain.pixel_size_m()), terrain.width())
      .Count(rows);
  return cdr.Pose({terrain.corner().x_m(), terrain.corner().y_m()}, z_m, 0).Bytes(cells).Finish();
}

std::string EncodeMarkerArray(const RosHeader& header, const Tracks& tracks, double z_m) {
  CdrEncoder cdr;
  cdr.Count(tracks.tracks_size());
  for (const Track& track : tracks.tracks()) PutBox(header, track, z_m, cdr);
  return cdr.Finish();
}

}  // namespace screeway
