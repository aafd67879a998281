// The ROS 2 messages that are published, as CDR, by the definitions of Humble and later.
#pragma once

#include <Eigen/Geometry>
#include <string>
#include <vector>

#include "common/geometry.h"

namespace screeway {

class MapView;
class Tracks;

struct RosHeader {
  double stamp_s = 0;
  std::string frame;
};

struct RosStatus {
  enum Level : std::uint8_t { kOk, kWarning, kError };
  Level level = kOk;
  std::string message;
  std::vector<std::pair<std::string, std::string>> values;
};

std::string EncodeTwist(double speed_m_s, double turn_rate_rad_s);
std::string EncodeTwistStamped(const RosHeader& header, double speed_m_s, double turn_rate_rad_s);
std::string EncodeAckermannDriveStamped(const RosHeader& header, double speed_m_s,
                                        double steering_rad);

std::string EncodeTfMessage(const RosHeader& header, const std::string& child,
                            const Eigen::Isometry3d& pose);
std::string EncodePoseWithCovarianceStamped(const RosHeader& header, const Eigen::Isometry3d& pose,
                                            double deviation_m);
std::string EncodeDiagnosticArray(double stamp_s, const RosStatus& status);

// Paths, grids and markers are flat, and are drawn at the height `z_m`.
std::string EncodePath(const RosHeader& header, const std::vector<Vec2>& points, double z_m);
std::string EncodeOccupancyGrid(const RosHeader& header, const MapView& view, double z_m);
std::string EncodeMarkerArray(const RosHeader& header, const Tracks& tracks, double z_m);

}  // namespace screeway
