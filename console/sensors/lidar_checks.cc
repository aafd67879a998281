#include "console/sensors/lidar_checks.h"

#include "common/vehicle/lidar_models.h"

namespace screeway {
namespace {

constexpr double kRateTolerance = 0.2;
constexpr double kMostLostPacketsShare = 0.01;
constexpr int kAmpleBufferBytes = 4 << 20;
constexpr double kFewestEchoesShare = 0.05;
constexpr double kHeightToleranceShare = 0.05;
constexpr double kHeightToleranceMetres = 0.05;
constexpr double kTiltToleranceDegrees = 1.5;

void CheckPackets(const LidarStatus& status, DoctorReport& report) {
  const PacketCounts& packets = status.packets;
  report.Say(static_cast<double>(packets.lost + packets.damaged) <=
                 kMostLostPacketsShare * static_cast<double>(packets.decoded),
             fmt::format("{} packets, {} lost, {} damaged", packets.decoded, packets.lost,
                         packets.damaged));
  if (status.foreign_packets > 0) {
    DoctorReport::Note(
        fmt::format("{} packets from another sender were ignored", status.foreign_packets));
  }
  if (status.socket_buffer_bytes < kAmpleBufferBytes) {
    DoctorReport::Note("a busy computer may lose packets; run sysctl net.core.rmem_max=16777216");
  }
}

}  // namespace

void CheckLidar(const Lidar& lidar, const Survey::Lidar& heard, DoctorReport& report) {
  const double rate_hz = lidar.config().rate_hz();
  const auto& [scan, scans] = heard;
  report.Say(std::abs(scans.hz() - rate_hz) < kRateTolerance * rate_hz,
             fmt::format("{:.1f} sweeps a second; {}.rate_hz is {}", scans.hz(),
                         LidarKey(lidar.name()), rate_hz));
  if (const std::optional<LidarStatus> status = lidar.Status()) CheckPackets(*status, report);
  if (scan.ranges_m().empty()) {
    return report.Say(
        scan.echoes() > kFewestEchoesShare * lidar.config().rows() * lidar.config().columns(),
        fmt::format("{} echoes in a sweep", scan.echoes()));
  }
  const double share = static_cast<double>(scan.echoes()) / scan.ranges_m_size();
  report.Say(share > kFewestEchoesShare,
             fmt::format("{} beams by {} columns, {:.0f}% with an echo", scan.elevations_rad_size(),
                         scan.azimuths_rad_size(), 100 * share));
}

void CompareMount(const Lidar& lidar, const RangefinderConfig& seen, DoctorReport& report) {
  const std::string key = LidarKey(lidar.name());
  const RangefinderConfig& set = lidar.config();
  report.Say(
      std::abs(seen.z_m() - set.z_m()) <
          std::max(kHeightToleranceMetres, kHeightToleranceShare * set.z_m()),
      fmt::format("height {:.2f} m over the ground; {}.z_m is {}", seen.z_m(), key, set.z_m()));
  report.Say(std::abs(seen.pitch_deg() - set.pitch_deg()) < kTiltToleranceDegrees,
             fmt::format("pitch {:.1f} degrees; {}.pitch_deg is {}", seen.pitch_deg(), key,
                         set.pitch_deg()));
  report.Say(
      std::abs(std::remainder(seen.roll_deg() - set.roll_deg(), 360)) < kTiltToleranceDegrees,
      fmt::format("roll {:.1f} degrees; {}.roll_deg is {}", seen.roll_deg(), key, set.roll_deg()));
}

}  // namespace screeway
