#include "console/sensors/vehicle_checks.h"

#include "common/io/words.h"
#include "common/vehicle/lidar_models.h"
#include "vehicle_io/hardware/speed_limit.h"
#include "vehicle_io/positioning/compass.h"

namespace screeway {
namespace {

constexpr double kMostDamagedSentencesShare = 0.01;
constexpr double kClockToleranceSeconds = 0.03;
constexpr double kSteeringTolerance = 1.2;

}  // namespace

void CheckPositioning(const Hardware& hardware, const Survey& survey, DoctorReport& report) {
  if (const NtripClient* ntrip = hardware.pose_devices().ntrip()) {
    report.Say(ntrip->trouble().empty(),
               ntrip->trouble().empty() ? fmt::format("{} bytes of RTK corrections", ntrip->bytes())
                                        : "no RTK corrections: " + ntrip->trouble());
  }
  for (const auto& [device, receiver] : hardware.pose_devices().receivers()) {
    const auto [sentences, damaged] = receiver.counts();
    if (sentences + damaged == 0) continue;
    // Listening can begin in the middle of a sentence.
    report.Say(static_cast<double>(damaged) <=
                   1 + kMostDamagedSentencesShare * static_cast<double>(sentences),
               fmt::format("{} sentences, {} damaged", sentences, damaged));
  }
  if (const std::optional<GnssFix>& fix = survey.fix) {
    DoctorReport::Note(fmt::format(
        "{:.1f} fixes a second, at {:.7f}, {:.7f}{}", survey.fixes.hz(), fix->lat_deg(),
        fix->lon_deg(),
        fix->has_quality() ? ", " + PlainName(GnssFix::Quality_Name(fix->quality())) : ""));
  }
  if (const std::optional<Pose>& pose = survey.pose) {
    DoctorReport::Note(fmt::format(
        "the nose points {:.1f} degrees from north and {:.1f} down, the left side {:.1f} up; "
        "compare with the vehicle",
        ToCompass(pose->heading_rad()), Degrees(pose->pitch_rad()), Degrees(pose->roll_rad())));
  }
}

void CheckClocks(const Survey& survey, DoctorReport& report) {
  if (!survey.clock_offset_s) {
    return DoctorReport::Note(
        "to measure the lidar's clock against the pose's, give --seconds 30, and meanwhile "
        "drive and turn by the vehicle's own controls, near trees or walls");
  }
  const double late_s = -*survey.clock_offset_s;
  const bool sound = std::abs(late_s) < kClockToleranceSeconds;
  report.Say(sound,
             fmt::format("the scans are stamped {:.0f} ms {} than the poses of the same motion{}",
                         1000 * std::abs(late_s), late_s > 0 ? "later" : "earlier",
                         sound        ? ""
                         : late_s > 0 ? "; add that to rangefinder.latency_s"
                                      : "; add that to positioning.latency_s"));
}

void CheckActuator(const Hardware& hardware, const Config& config, DoctorReport& report) {
  const Actuator& actuator = *hardware.actuator();
  for (const MessageRate& rate : actuator.Rates(hardware.now_s())) {
    report.Say(
        rate.rate_hz >= rate.needed_hz,
        fmt::format("{} at {:.1f} Hz; it needs {:.1f}", rate.name, rate.rate_hz, rate.needed_hz));
  }
  const ActuatorReport& state = hardware.actuator_report();
  if (state.connected && !state.trouble.empty()) report.Say(false, state.trouble);
  if (state.connected) {
    for (const SettingCheck& check : actuator.CheckSettings(config)) report.Say(check);
  }
  const auto& [speed, curvature, turn_rate] = state.odometry;
  if (turn_rate)
    DoctorReport::Note(fmt::format("it turns at {:.2f} rad/s to the left", *turn_rate));
  if (speed)
    report.Say(std::abs(*speed) <= config.vehicle().max_speed_m_s(),
               fmt::format("the wheels say {:.1f} m/s", *speed));
  if (curvature) {
    const double lock = config.vehicle().max_curvature_per_m();
    report.Say(
        std::abs(*curvature) <= kSteeringTolerance * lock,
        fmt::format("the steering says {:.3f} /m to the left; full lock is {}", *curvature, lock));
  }
}

void CheckSpeed(const Hardware& hardware, const Config& config, double sweep_rate_hz,
                DoctorReport& report) {
  LidarOptics optics = OpticsOf(config.rangefinder());
  if (sweep_rate_hz > 0) optics.rate_hz = std::min(optics.rate_hz, std::ceil(sweep_rate_hz));
  const SpeedLimit limit = FindSpeedLimit(config, optics, hardware.actuator());
  DoctorReport::Heading("speed");
  DoctorReport::Note(
      fmt::format("it sees {:.1f} m of ground ahead, reacts within {:.2f} s and brakes at {} m/s2",
                  limit.sight_m, limit.reaction_s, config.vehicle().braking_m_s2()));
  report.Say(limit.configured_m_s <= limit.top_speed_m_s,
             fmt::format("the top speed is {:.1f} m/s; {} is configured",
                         std::floor(10 * limit.top_speed_m_s) / 10, limit.configured_m_s));
  DoctorReport::Note(
      fmt::format("it is blind to the ground within {:.1f} m of the lidar", limit.blind_radius_m));
  report.Say(
      limit.driving_m_s > 0,
      limit.driving_m_s > 0
          ? fmt::format("it drives itself at up to {:.1f} m/s, and then finds in time a rock "
                        "{:.2f} m high and a trench {:.2f} m wide",
                        limit.driving_m_s, limit.smallest_rock_m, limit.narrowest_trench_m)
          : "no beam meets the ground ahead within perception.ground_range_m; tilt the lidar "
            "down");
  if (hardware.actuator() == nullptr) return;
  DoctorReport::Note(
      limit.roll_m ? fmt::format("if this computer died at that speed, it would roll {:.1f} m, "
                                 "{} s of it unbraked",
                                 *limit.roll_m, hardware.actuator()->Traits().holds_command_s)
                   : "if this computer died, it would roll on until the driver or the emergency "
                     "stop brakes it");
}

}  // namespace screeway
