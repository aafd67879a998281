#include "vehicle_io/sim/wired_simulator.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/topics.h"
#include "common/vehicle/angles.h"
#include "common/vehicle/pose_history.h"
#include "vehicle_io/hardware/lidar_device.h"
#include "vehicle_io/lidar/ouster_encoder.h"
#include "vehicle_io/lidar/velodyne_encoder.h"
#include "vehicle_io/positioning/nmea_sentence.h"
#include "vehicle_io/positioning/ubx.h"
#include "vehicle_io/sim/world_file.h"

namespace screeway {
namespace {

constexpr double kStepSeconds = 1 / topics::kPose.rate_hz;
// The GNSS reports at 10 Hz and the INS at every step.
constexpr int kStepsPerFix = 5;
// Sent all at once, a scan would overflow a socket's buffer.
constexpr double kBurstSeconds = 0.02;
// The simulated day begins at noon on 1 June 2024, at this height above the sea.
constexpr double kStartUtcSeconds = 1717243200;
constexpr double kOriginAltitudeMetres = 300;
constexpr std::size_t kMaxMetadataBytes = 1 << 20;

int PortOf(const RangefinderConfig& sensor) {
  return UdpAddress::Parse("rangefinder.address", sensor.address()).port;
}

std::unique_ptr<LidarEncoder> EncoderFor(const RangefinderConfig& sensor) {
  if (sensor.metadata().empty())
    return std::make_unique<VelodyneEncoder>(FindVelodyneModel(sensor.model()), sensor.rate_hz());
  OusterDesign design{.elevations_deg = {},
                      .offsets_deg = {},
                      .columns = static_cast<int>(sensor.columns()),
                      .rate_hz = sensor.rate_hz(),
                      .port = PortOf(sensor)};
  for (std::uint32_t row = 0; row < sensor.rows(); ++row) {
    design.elevations_deg.push_back((0.5 - row / (sensor.rows() - 1.0)) *
                                    sensor.vertical_fov_deg());
  }
  auto encoder = std::make_unique<OusterEncoder>(design);
  if (std::filesystem::exists(sensor.metadata()) &&
      ReadFile(sensor.metadata(), kMaxMetadataBytes) != encoder->metadata_json()) {
    throw InputError(sensor.metadata() +
                     ": it is another sensor's metadata, and is not overwritten");
  }
  WriteFileAtomically(sensor.metadata(), encoder->metadata_json());
  return encoder;
}

std::unique_ptr<Simulator> SimulatorFor(const Config& config, const SimScenario& scenario,
                                        const LidarEncoder* encoder) {
  if (encoder == nullptr) return MakeSimulator(config, scenario);
  const Scan layout = encoder->LayoutToCast();
  return MakeSimulator(config, scenario, &layout);
}

// The hardware bridge's x axis points to true east, whatever the grid of the terrain.
Geodetic ReceiverOriginOf(const World& world) {
  return {world.origin().lat(), world.origin().lon()};
}

std::unique_ptr<Link> FarEnd(const std::string& key, std::string address) {
  for (const std::string_view scheme : {"slcan:", "serial:"}) {
    if (address.starts_with(scheme)) address.erase(0, scheme.size());
  }
  if (address.starts_with('/')) return OpenPseudoTerminal(address.substr(0, address.find(':')));
  return OpenLink(fmt::format("udp-to://127.0.0.1:{}", UdpAddress::Parse(key, address).port));
}

}  // namespace

WiredSimulator::WiredSimulator(const Config& config, const SimScenario& scenario)
    : positioning_(config.positioning()),
      rate_hz_(config.rangefinder().rate_hz()),
      livox_(config.rangefinder().device_address().empty()
                 ? nullptr
                 : std::make_unique<SimulatedLivox>(config.rangefinder(), scenario.seed)),
      encoder_(livox_ ? nullptr : EncoderFor(config.rangefinder())),
      simulator_(SimulatorFor(config, scenario, encoder_.get())),
      frame_(ReceiverOriginOf(LoadWorld(scenario.world))),
      lidar_(FarEnd("rangefinder.address", config.rangefinder().address())) {
  if (!config.nmea().address().empty()) nmea_ = FarEnd("nmea.address", config.nmea().address());
  const ActuationConfig& actuation = config.actuation();
  actuator_ = SimulateActuator(
      actuation, config.vehicle(),
      FarEnd("the actuation's address",
             actuation.has_can() ? actuation.can().address() : actuation.mavlink().address()));
}

std::vector<SimTruth> WiredSimulator::RunTo(double time_s) {
  std::vector<SimTruth> truths;
  while (static_cast<double>(steps_ + 1) * kStepSeconds <= time_s) {
    Step(static_cast<double>(++steps_) * kStepSeconds, truths);
  }
  for (; !packets_.empty() && packets_.front().time_s <= time_s; packets_.pop_front()) {
    livox_ ? livox_->SendPoints(time_s, packets_.front().bytes)
           : void(lidar_->Write(time_s, packets_.front().bytes));
  }
  return truths;
}

void WiredSimulator::Step(double time_s, std::vector<SimTruth>& truths) {
  const Readings readings = simulator_->Read(time_s);
  const Fix fix = readings.poses.empty() ? Fix() : Report(readings.poses.back());
  const Pose& body = simulator_->true_pose();
  const double spin = body.turn_rate_rad_s() - body.speed_m_s() * body.curvature_per_m();
  const Movement wish =
      actuator_->Step(time_s, {body.speed_m_s(), body.curvature_per_m(), spin}, fix);
  simulator_->Actuate(time_s, {wish.speed_m_s, wish.curvature_per_m, wish.spin_rad_s});
  if (livox_) livox_->Follow(body);
  if (nmea_ && fix.position && livox_) {
    if (steps_ % kStepsPerFix == 1) {
      nmea_->Write(time_s, WriteUbx(NmeaType::kNavPvt, fix) +
                               WriteUbx(NmeaType::kNavRelPosNed, fix) +
                               WriteNmea(NmeaType::kGga, fix));
    }
  } else if (nmea_ && fix.position) {
    std::string lines = WriteNmea(NmeaType::kPashr, fix);
    if (steps_ % kStepsPerFix == 1)
      lines += WriteNmea(NmeaType::kGga, fix) + WriteNmea(NmeaType::kRmc, fix);
    nmea_->Write(time_s, lines);
  }
  for (const Scan& scan : readings.scans) {
    for (TimedPacket& packet : livox_ ? livox_->Encode(scan) : encoder_->Encode(scan)) {
      const double turns_before_end = (scan.time_s() - packet.time_s) * rate_hz_;
      packet.time_s = scan.time_s() + kLidarLatencySeconds - turns_before_end * kBurstSeconds;
      packets_.push_back(std::move(packet));
    }
  }
  truths.insert(truths.end(), readings.truths.begin(), readings.truths.end());
}

// What a device at the antenna says of the measured pose. Without GNSS the device goes on by dead
// reckoning, and says so.
Fix WiredSimulator::Report(Pose pose) const {
  if (pose.has_fix()) {
    pose.set_x_m(pose.fix().x_m());
    pose.set_y_m(pose.fix().y_m());
    pose.set_heading_rad(pose.fix().heading_rad());
  }
  const Eigen::Isometry3d vehicle = TransformOf(pose);
  const Eigen::Vector3d arm =
      vehicle.linear() * Eigen::Vector3d(positioning_.antenna_x_m(), positioning_.antenna_y_m(),
                                         positioning_.antenna_z_m());
  const Eigen::Vector3d antenna = vehicle.translation() + arm;
  const double yaw_rate = pose.turn_rate_rad_s();
  const Vec2 velocity =
      pose.speed_m_s() * Direction(pose.heading_rad()) + yaw_rate * Vec2{-arm.y(), arm.x()};
  const Geodetic position = frame_.ToGeodetic({antenna.x(), antenna.y()});
  const double convergence = frame_.ConvergenceRad(position);
  const Angles device =
      AnglesOf(vehicle.linear() * Eigen::AngleAxisd(Radians(positioning_.heading_offset_deg()),
                                                    Eigen::Vector3d::UnitZ()));
  return {.device_time_s = kStartUtcSeconds + pose.time_s(),
          .quality = pose.has_fix() ? FixQuality::kRtkFixed : FixQuality::kDeadReckoning,
          .position = position,
          .altitude_m = kOriginAltitudeMetres + antenna.z(),
          .speed_m_s = Norm(velocity),
          .course_rad = Bearing(velocity) - convergence,
          .heading_rad = device.heading - convergence,
          .pitch_rad = device.pitch,
          .roll_rad = device.roll,
          .yaw_rate_rad_s = yaw_rate};
}

}  // namespace screeway
