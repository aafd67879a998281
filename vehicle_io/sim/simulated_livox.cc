#include "vehicle_io/sim/simulated_livox.h"

#include <fmt/core.h>

#include "common/io/bytes.h"
#include "proto/config.pb.h"
#include "vehicle_io/positioning/fix.h"

namespace screeway {
namespace {

constexpr double kRaysPerSecond = 200e3;
constexpr std::uint8_t kIntensity = 50;
constexpr double kGyroBias = 0.005;
constexpr double kGyroNoise = 0.003;
constexpr double kAccelerometerNoiseG = 0.01;

// Only the port is taken from the setting, so that a simulator never sends beyond this computer.
std::unique_ptr<Link> LinkTo(const std::string& setting) {
  if (setting.size() != 8 || Load<std::uint16_t>(setting, 4) == 0) return nullptr;
  return OpenLink(fmt::format("udp-to://127.0.0.1:{}", Load<std::uint16_t>(setting, 4)));
}

}  // namespace

SimulatedLivox::SimulatedLivox(const RangefinderConfig& sensor, std::uint32_t seed)
    : mount_(MountOf(sensor)),
      period_s_(1 / sensor.rate_hz()),
      dice_(seed, 3),
      commands_(OpenLink("udp://" + LivoxCommand::WithLidarPort(sensor.device_address()))) {}

void SimulatedLivox::Obey(double now_s, const LivoxCommand& command) {
  for (const auto& [key, value] : command.settings) settings_[key] = value;
  const bool samples =
      settings_[LivoxCommand::kWorkMode] == std::string(1, LivoxCommand::kSampling);
  points_ = samples ? LinkTo(settings_[LivoxCommand::kPointDestination]) : nullptr;
  imu_ = settings_[LivoxCommand::kImuEnabled] == std::string(1, 1)
             ? LinkTo(settings_[LivoxCommand::kImuDestination])
             : nullptr;
  commands_->Write(now_s, LivoxCommand{command.sequence, true}.Bytes());
}

void SimulatedLivox::Follow(const Pose& truth) {
  const double now_s = truth.time_s();
  if (const auto command = LivoxCommand::Parse(commands_->Read(now_s))) Obey(now_s, *command);
  places_.emplace_back(now_s, TransformOf(truth) * mount_);
  if (places_.size() > 3) places_.pop_front();
  if (places_.size() < 3 || !imu_) return;
  const double step_s = now_s - places_[1].first;
  const Eigen::Isometry3d& before = places_[1].second;
  const Eigen::Isometry3d& sensor = places_[2].second;
  const Eigen::AngleAxisd turn(before.linear().transpose() * sensor.linear());
  const Eigen::Vector3d acceleration =
      (sensor.translation() - 2 * before.translation() + places_[0].second.translation()) /
      (step_s * step_s);
  const Eigen::Vector3d felt =
      sensor.linear().transpose() * (acceleration / kGravity + Eigen::Vector3d::UnitZ());
  LivoxPacket packet;
  packet.type = LivoxPacket::kImu;
  packet.time_s = now_s;
  for (int axis = 0; axis < 3; ++axis) {
    packet.imu.turn_rates_rad_s[axis] = static_cast<float>(
        turn.axis()[axis] * turn.angle() / step_s + kGyroBias + kGyroNoise * dice_.Normal());
    packet.imu.acceleration_g[axis] =
        static_cast<float>(felt[axis] + kAccelerometerNoiseG * dice_.Normal());
  }
  imu_->Write(now_s, packet.Bytes());
}

// The rays are evenly spaced in time. Each echo takes the first free ray from its own time on, and
// the other rays are sent as zeros.
std::vector<TimedPacket> SimulatedLivox::Encode(const Scan& scan) const {
  const int count =
      static_cast<int>(std::lround(period_s_ * kRaysPerSecond / LivoxPacket::kPoints));
  const double spacing_s = period_s_ / (count * LivoxPacket::kPoints);
  std::vector<TimedPacket> packets;
  int next = 0;
  for (int number = 0; number < count; ++number) {
    LivoxPacket packet;
    packet.count = number;
    const double offset_s = spacing_s * (number * LivoxPacket::kPoints + 1) - period_s_;
    packet.time_s = scan.time_s() + offset_s;
    packet.span_s = spacing_s * (LivoxPacket::kPoints - 1);
    for (; next < scan.point_offsets_s_size() && packet.points.size() < LivoxPacket::kPoints &&
           scan.point_offsets_s(next) <= offset_s + packet.span_s + spacing_s;
         ++next) {
      packet.points.push_back({scan.points_m(3 * next), scan.points_m(3 * next + 1),
                               scan.points_m(3 * next + 2), kIntensity});
    }
    packet.points.resize(LivoxPacket::kPoints);
    packets.push_back({packet.time_s + packet.span_s, packet.Bytes()});
  }
  return packets;
}

void SimulatedLivox::SendPoints(double now_s, std::string_view packet) {
  if (points_) points_->Write(now_s, packet);
}

}  // namespace screeway
