#include "console/sensors/doctor_command.h"

#include <fmt/core.h>

#include "common/config.h"
#include "common/input_error.h"
#include "common/io/words.h"
#include "common/vehicle/lidar_models.h"
#include "console/scan_points.h"
#include "console/sensors/device_survey.h"
#include "console/sensors/ground_plane.h"
#include "console/sensors/ros_findings.h"
#include "console/setup/mount_writer.h"
#include "console/setup/tf_mounts.h"
#include "vehicle_io/hardware/hardware.h"
#include "vehicle_io/hardware/speed_limit.h"
#include "vehicle_io/positioning/compass.h"

namespace screeway {
namespace {

constexpr double kRateTolerance = 0.2;
constexpr double kMostLostShare = 0.01;
constexpr int kAmpleBufferBytes = 4 << 20;
constexpr double kFewestEchoesShare = 0.05;
constexpr double kHeightToleranceShare = 0.05;
constexpr double kHeightToleranceMetres = 0.05;
constexpr double kTiltToleranceDegrees = 1.5;
constexpr double kClockToleranceSeconds = 0.03;
constexpr double kSteeringTolerance = 1.2;

class Doctor {
 public:
  // `file_to_write` gets the measured mounts, unless it is empty.
  Doctor(const MountedConfig& mounted, double seconds, std::string file_to_write)
      : config_(mounted.config),
        file_to_write_(std::move(file_to_write)),
        hardware_(config_, Hardware::Use::kListen),
        survey_(ListenTo(hardware_, config_, seconds)),
        mounts_(mounted.from_tf) {}

  int Examine() {
    if (const RosRobot* ros = hardware_.ros()) CheckRos(*ros);
    for (const auto& lidar : hardware_.lidars()) {
      const std::string name = lidar->name().empty() ? "lidar" : "lidar " + lidar->name();
      if (IsThere(name, lidar->Trouble(hardware_.now_s()))) CheckLidar(*lidar);
      if (survey_.lidars.contains(lidar->name())) CheckMount(*lidar);
    }
    if (!file_to_write_.empty()) StoreMounts();
    IsThere(kPositioning);
    CheckPositioning();
    if (survey_.pose) CheckClocks();
    IsThere(kActuator);
    if (hardware_.actuator() != nullptr) CheckActuator(*hardware_.actuator());
    CheckSpeed();
    fmt::print("\n{}\n", faults_ == 0 ? "Ready for a supervised drive." : "Not ready to drive.");
    return faults_ == 0 ? 0 : 1;
  }

 private:
  // As the hardware lists them.
  enum Device { kLidar, kPositioning, kActuator };

  void Say(bool sound, const std::string& finding) {
    faults_ += sound ? 0 : 1;
    fmt::print("  {:<6} {}\n", sound ? "ok" : "FAULT", finding);
  }

  void Say(const SettingCheck& check) {
    check.is_remark ? Note(check.finding) : Say(check.sound, check.finding);
  }

  bool IsThere(Device index) {
    const DeviceState device = hardware_.State().devices(index);
    return IsThere(device.name(), device.trouble());
  }

  bool IsThere(const std::string& name, const std::string& trouble) {
    fmt::print("{}\n", name);
    Say(trouble.empty(), trouble.empty() ? "it is there" : trouble);
    return trouble.empty();
  }

  void CheckRos(const RosRobot& ros) {
    fmt::print("ros2, domain {}\n", ros.network().domain_id());
    for (const SettingCheck& check : ExamineRos(ros)) Say(check);
  }

  void CheckLidar(const Lidar& lidar) {
    const double rate_hz = lidar.config().rate_hz();
    const auto& [scan, scans] = survey_.lidars[lidar.name()];
    Say(std::abs(scans.hz() - rate_hz) < kRateTolerance * rate_hz,
        fmt::format("{:.1f} sweeps a second; {}.rate_hz is {}", scans.hz(), LidarKey(lidar.name()),
                    rate_hz));
    if (const std::optional<LidarStatus> status = lidar.Status()) CheckPackets(*status);
    if (scan.ranges_m().empty()) {
      return Say(
          scan.echoes() > kFewestEchoesShare * lidar.config().rows() * lidar.config().columns(),
          fmt::format("{} echoes in a sweep", scan.echoes()));
    }
    const double share = static_cast<double>(scan.echoes()) / scan.ranges_m_size();
    Say(share > kFewestEchoesShare,
        fmt::format("{} beams by {} columns, {:.0f}% with an echo", scan.elevations_rad_size(),
                    scan.azimuths_rad_size(), 100 * share));
  }

  void CheckPackets(const LidarStatus& status) {
    const PacketCounts& packets = status.packets;
    Say(static_cast<double>(packets.lost + packets.damaged) <=
            kMostLostShare * static_cast<double>(packets.decoded),
        fmt::format("{} packets, {} lost, {} damaged", packets.decoded, packets.lost,
                    packets.damaged));
    if (status.foreign_packets > 0) {
      Note(fmt::format("{} packets from another sender were ignored", status.foreign_packets));
    }
    if (status.socket_buffer_bytes < kAmpleBufferBytes) {
      Note("a busy computer may lose packets; run sysctl net.core.rmem_max=16777216");
    }
  }

  void CheckMount(const Lidar& lidar) {
    const std::string key = LidarKey(lidar.name());
    const RangefinderConfig& set = lidar.config();
    const std::optional<RangefinderConfig> seen =
        MeasureMount(PointsOf(survey_.lidars[lidar.name()].scan), set);
    if (!seen)
      return Say(false, "no level ground is in sight; park on some, and check the mount's angles");
    const bool is_from_tf = IsOnRos(set) && set.mount_from() == RangefinderConfig::MOUNT_TF;
    if (is_from_tf) Note("the mount is from tf and ros2.base_z_m; correct any fault there");
    if (!file_to_write_.empty() && !is_from_tf) {
      std::ranges::move(SettingsOf(lidar.name(), *seen), back_inserter(mounts_));
      return Note(
          fmt::format("height {:.2f} m over the ground, pitch {:.1f} and roll {:.1f} degrees",
                      seen->z_m(), seen->pitch_deg(), seen->roll_deg()));
    }
    Say(std::abs(seen->z_m() - set.z_m()) <
            std::max(kHeightToleranceMetres, kHeightToleranceShare * set.z_m()),
        fmt::format("height {:.2f} m over the ground; {}.z_m is {}", seen->z_m(), key, set.z_m()));
    Say(std::abs(seen->pitch_deg() - set.pitch_deg()) < kTiltToleranceDegrees,
        fmt::format("pitch {:.1f} degrees; {}.pitch_deg is {}", seen->pitch_deg(), key,
                    set.pitch_deg()));
    Say(std::abs(std::remainder(seen->roll_deg() - set.roll_deg(), 360)) < kTiltToleranceDegrees,
        fmt::format("roll {:.1f} degrees; {}.roll_deg is {}", seen->roll_deg(), key,
                    set.roll_deg()));
  }

  void StoreMounts() {
    if (!mounts_.empty()) WriteSettings(file_to_write_, mounts_);
    Say(!mounts_.empty(), mounts_.empty()
                              ? "no mount was measured, so " + file_to_write_ + " is unchanged"
                              : "the mount is now in " + file_to_write_);
  }

  void CheckPositioning() {
    if (const NtripClient* ntrip = hardware_.pose_devices().ntrip()) {
      Say(ntrip->trouble().empty(), ntrip->trouble().empty()
                                        ? fmt::format("{} bytes of RTK corrections", ntrip->bytes())
                                        : "no RTK corrections: " + ntrip->trouble());
    }
    for (const auto& [device, receiver] : hardware_.pose_devices().receivers()) {
      const auto [sentences, damaged] = receiver.counts();
      if (sentences + damaged == 0) continue;
      // Listening can begin in the middle of a sentence.
      Say(static_cast<double>(damaged) <= 1 + kMostLostShare * static_cast<double>(sentences),
          fmt::format("{} sentences, {} damaged", sentences, damaged));
    }
    if (const std::optional<GnssFix>& fix = survey_.fix) {
      Note(fmt::format(
          "{:.1f} fixes a second, at {:.7f}, {:.7f}{}", survey_.fixes.hz(), fix->lat_deg(),
          fix->lon_deg(),
          fix->has_quality() ? ", " + PlainName(GnssFix::Quality_Name(fix->quality())) : ""));
    }
    if (const std::optional<Pose>& pose = survey_.pose) {
      Note(fmt::format(
          "the nose points {:.1f} degrees from north and {:.1f} down, the left side {:.1f} up; "
          "compare with the vehicle",
          ToCompass(pose->heading_rad()), Degrees(pose->pitch_rad()), Degrees(pose->roll_rad())));
    }
  }

  void CheckClocks() {
    if (!survey_.clock_offset_s) {
      return Note(
          "to measure the lidar's clock against the pose's, give --seconds 30, and meanwhile "
          "drive and turn by the vehicle's own controls, near trees or walls");
    }
    const double late_s = -*survey_.clock_offset_s;
    const bool sound = std::abs(late_s) < kClockToleranceSeconds;
    Say(sound, fmt::format("the scans are stamped {:.0f} ms {} than the poses of the same motion{}",
                           1000 * std::abs(late_s), late_s > 0 ? "later" : "earlier",
                           sound        ? ""
                           : late_s > 0 ? "; add that to rangefinder.latency_s"
                                        : "; add that to positioning.latency_s"));
  }

  void CheckActuator(const Actuator& actuator) {
    for (const MessageRate& rate : actuator.Rates(hardware_.now_s())) {
      Say(rate.rate_hz >= rate.needed_hz,
          fmt::format("{} at {:.1f} Hz; it needs {:.1f}", rate.name, rate.rate_hz, rate.needed_hz));
    }
    const ActuatorReport& report = hardware_.actuator_report();
    if (report.connected && !report.trouble.empty()) Say(false, report.trouble);
    if (report.connected) {
      for (const SettingCheck& check : actuator.CheckSettings(config_)) Say(check);
    }
    const auto& [speed, curvature, turn_rate] = report.odometry;
    if (turn_rate) Note(fmt::format("it turns at {:.2f} rad/s to the left", *turn_rate));
    if (speed)
      Say(std::abs(*speed) <= config_.vehicle().max_speed_m_s(),
          fmt::format("the wheels say {:.1f} m/s", *speed));
    if (curvature) {
      const double lock = config_.vehicle().max_curvature_per_m();
      Say(std::abs(*curvature) <= kSteeringTolerance * lock,
          fmt::format("the steering says {:.3f} /m to the left; full lock is {}", *curvature,
                      lock));
    }
  }

  void CheckSpeed() {
    LidarOptics optics = OpticsOf(config_.rangefinder());
    if (const double hz = survey_.lidars[""].scans.hz(); hz > 0)
      optics.rate_hz = std::min(optics.rate_hz, std::ceil(hz));
    const SpeedLimit limit = FindSpeedLimit(config_, optics, hardware_.actuator());
    fmt::print("speed\n");
    Note(fmt::format(
        "it sees {:.1f} m of ground ahead, reacts within {:.2f} s and brakes at {} m/s2",
        limit.sight_m, limit.reaction_s, config_.vehicle().braking_m_s2()));
    Say(limit.configured_m_s <= limit.top_speed_m_s,
        fmt::format("the top speed is {:.1f} m/s; {} is configured",
                    std::floor(10 * limit.top_speed_m_s) / 10, limit.configured_m_s));
    Note(fmt::format("it is blind to the ground within {:.1f} m of the lidar",
                     limit.blind_radius_m));
    Say(limit.driving_m_s > 0,
        limit.driving_m_s > 0
            ? fmt::format("it drives itself at up to {:.1f} m/s, and then finds in time a rock "
                          "{:.2f} m high and a trench {:.2f} m wide",
                          limit.driving_m_s, limit.smallest_rock_m, limit.narrowest_trench_m)
            : "no beam meets the ground ahead within perception.ground_range_m; tilt the lidar "
              "down");
    if (hardware_.actuator() == nullptr) return;
    Note(limit.roll_m ? fmt::format("if this computer died at that speed, it would roll {:.1f} m, "
                                    "{} s of it unbraked",
                                    *limit.roll_m, hardware_.actuator()->Traits().holds_command_s)
                      : "if this computer died, it would roll on until the driver or the emergency "
                        "stop brakes it");
  }

  static void Note(const std::string& finding) { fmt::print("  {:<6} {}\n", "", finding); }

  Config config_;
  std::string file_to_write_;
  Hardware hardware_;
  Survey survey_;
  std::vector<MountSetting> mounts_;
  int faults_ = 0;
};

}  // namespace

Verb DoctorVerb() {
  const auto seconds = std::make_shared<double>(4);
  const auto write = std::make_shared<bool>();
  return {
      "doctor",
      "Check the configuration and each device, without moving",
      "doctor --config my-vehicle.yaml",
      {{"--seconds", seconds.get(), "For how long to listen (4)"},
       {"--write", write.get(), "Store the lidars' measured height, pitch and roll in the file"}},
      [seconds, write](const CommonFlags& flags) {
        if (!(*seconds >= 1 && *seconds <= 600))
          throw InputError("--seconds must be from 1 to 600");
        LoadConfig(flags.config);
        if (*write) RequireOwnFile(flags.config.name_or_file);
        return Doctor(LoadWithTfMounts(flags.config), *seconds,
                      *write ? flags.config.name_or_file : "")
            .Examine();
      }};
}

}  // namespace screeway
