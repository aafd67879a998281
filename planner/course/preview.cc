#include "planner/course/preview.h"

#include "common/conversions.h"
#include "common/places/speed_zones.h"
#include "common/vehicle/vehicle_model.h"
#include "planner/course/polyline.h"

namespace screeway {
namespace {

constexpr double kMostPoints = 5e4;
constexpr double kPointsPerRadian = 5;
// A long piece is timed in at most this many parts, each at the speed of the zone that it is in.
constexpr int kMostZoneSamples = 200;

// A part of the path over which the highest speed stays the same.
struct Reach {
  double length;
  double top_speed;
  double entry_speed;
};

double SecondsFor(const Config& config, const SpeedZones& zones, const Course& course,
                  double top_speed) {
  const VehicleModel vehicle(config.vehicle());
  const double step = config.manoeuvres().step_m();
  double seconds = 0;
  std::vector<Reach> reaches;
  Piece before;
  for (const Piece& piece : course.pieces()) {
    if (piece.length == 0) {
      seconds += std::abs(piece.angle) / std::max(vehicle.max_turn_rate(), 1.0) + 1;
      before = piece;
      continue;
    }
    const double limit =
        std::min({top_speed, piece.speed, vehicle.SpeedOn(piece.curvature()),
                  piece.reverse ? config.vehicle().max_reverse_speed_m_s() : kInfinity});
    const double steering_s = vehicle.SteeringSeconds(piece.curvature() - before.curvature(), 1);
    double entry = before.length == 0 || before.reverse != piece.reverse
                       ? 0
                       : margins::kSteeringRate * step / std::max(steering_s, 1e-6);
    const int parts =
        zones.empty() ? 1 : std::min(static_cast<int>(piece.length / step) + 1, kMostZoneSamples);
    for (int k = 0; k < parts; ++k, entry = kInfinity) {
      const double top = std::min(limit, zones.LimitAt(piece.At((k + 0.5) / parts)));
      reaches.push_back({piece.length / parts, top,
                         std::min({entry, top, reaches.empty() ? 0 : reaches.back().top_speed})});
    }
    before = piece;
  }
  reaches.push_back({0, 0, 0});
  const double gain = config.vehicle().acceleration_m_s2();
  const double loss = config.path_follower().braking_share() * vehicle.braking();
  const auto after = [](double speed, double rate, double length) {
    return std::sqrt(speed * speed + 2 * rate * length);
  };
  for (std::size_t k = reaches.size() - 1; k-- > 0;) {
    reaches[k].entry_speed = std::min(reaches[k].entry_speed,
                                      after(reaches[k + 1].entry_speed, loss, reaches[k].length));
  }
  for (std::size_t k = 0; k + 1 < reaches.size(); ++k) {
    const auto [length, top, entry] = reaches[k];
    double& exit = reaches[k + 1].entry_speed;
    exit = std::min(exit, after(entry, gain, length));
    const double peak = std::min(
        top, std::sqrt((2 * gain * loss * length + loss * entry * entry + gain * exit * exit) /
                       (gain + loss)));
    seconds += length / peak + std::pow(peak - entry, 2) / (2 * gain * peak) +
               std::pow(peak - exit, 2) / (2 * loss * peak);
  }
  return seconds;
}

}  // namespace

Preview PreviewOf(const Config& config, const google::protobuf::RepeatedPtrField<Task>& tasks,
                  int laps, const Fence& fence, Pose2 start) {
  const SpeedZones zones(config.vehicle(), fence);
  const bool one_course = LapsAreOneCourse(tasks);
  Preview preview;
  *preview.mutable_fence() = fence;
  Polyline line{start.position};
  // Every lap after the first is like the second.
  for (int lap = 0; lap < (one_course ? 1 : std::min(laps, 2)); ++lap) {
    const int times = lap == 0 ? 1 : laps - 1;
    for (const Task& task : tasks) {
      auto [course, end, left_out] = PlanTask(config, task, fence, start, one_course ? laps : 1);
      if (course.empty()) course.AddGap(start.position, end);
      const double cruise = config.controller().cruise_speed_m_s();
      const double top = task.speed_m_s() > 0 ? std::min(task.speed_m_s(), cruise) : cruise;
      preview.set_time_s(preview.time_s() +
                         times * (SecondsFor(config, zones, course, top) + task.pause_s()));
      for (const Piece& piece : course.pieces()) {
        preview.set_length_m(preview.length_m() + times * piece.length);
        const int points = static_cast<int>(kPointsPerRadian * std::abs(piece.angle)) + 1;
        for (int k = 1; k <= points; ++k) line.push_back(piece.At(1.0 * k / points).position);
      }
      start = course.At(course.length());
    }
  }
  for (int doubling = 0; static_cast<double>(line.size()) > kMostPoints; ++doubling)
    line = Thinned(line, std::ldexp(config.vehicle().width_m() / 8, doubling));
  for (const Vec2 point : line) *preview.add_points() = ToPoint(point);
  return preview;
}

}  // namespace screeway
