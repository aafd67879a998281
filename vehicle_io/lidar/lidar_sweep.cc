#include "vehicle_io/lidar/lidar_sweep.h"

#include <algorithm>

#include "common/geometry.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

using Echo = LidarSweep::Echo;

constexpr float kNotMeasured = -1;
constexpr double kOldestOffsetS = -2;
// In percent of what a white wall gives back.
constexpr int kFaintIntensity = 5;

int CountEchoes(const LidarSweep& sweep, int which_return) {
  std::ptrdiff_t count = 0;
  for (std::size_t firing = 0; firing < sweep.firings.size(); ++firing) {
    count += std::ranges::count_if(sweep.EchoesOf(firing, which_return),
                                   [](Echo echo) { return echo.range_mm > 0; });
  }
  return static_cast<int>(count);
}

// The farther echo would hide a post or a wire that stops only part of the beam, and the nearer
// would make a wall of dust. So the nearer counts, unless it is faint and the farther is brighter.
Echo ChooseEcho(Echo a, Echo b) {
  if (a.range_mm == 0 || b.range_mm == 0) return a.range_mm == 0 ? b : a;
  if (a.range_mm > b.range_mm) std::swap(a, b);
  return a.intensity <= kFaintIntensity && b.intensity > a.intensity ? b : a;
}

Scan CloudScan(const LidarSweep& sweep, double end_s) {
  Scan scan;
  scan.set_time_s(end_s);
  for (const LidarPoint& point : sweep.cloud) {
    for (const float metres : {point.x_m, point.y_m, point.z_m}) scan.add_points_m(metres);
    scan.mutable_intensities()->push_back(static_cast<char>(point.intensity));
  }
  for (const double time_s : sweep.cloud_times_s) {
    scan.add_point_offsets_s(
        static_cast<float>(std::clamp(time_s - sweep.sensor_end_s, kOldestOffsetS, 0.0)));
  }
  return scan;
}

// Fills a Scan with the one turn that every beam has covered by the end of a sweep.
class Painter {
 public:
  Painter(const LidarLayout& layout, double sensor_end_s, Scan& scan)
      : layout_(layout),
        sensor_end_s_(sensor_end_s),
        first_step_(static_cast<int>(std::lround(layout.least_shift()))),
        offsets_s_(layout.columns()),
        scan_(scan) {
    scan_.mutable_ranges_m()->Resize(layout.columns() * layout.beams(), kNotMeasured);
    scan_.mutable_intensities()->resize(scan_.ranges_m_size());
  }

  void Paint(const LidarSweep& sweep, int turn) {
    float* const ranges = scan_.mutable_ranges_m()->mutable_data();
    char* const intensities = scan_.mutable_intensities()->data();
    if (sweep.returns > 1) scan_.mutable_second_ranges_m()->Resize(scan_.ranges_m_size(), 0);
    const int beams = layout_.beams();
    for (std::size_t firing = 0; firing < sweep.firings.size(); ++firing) {
      const double turns = sweep.firings[firing].turns + turn;
      if (const int step = layout_.StepOf(turns); Covers(step)) {
        offsets_s_[step - first_step_] = OffsetOf(sweep.firings[firing].time_s);
      }
      const auto first = sweep.EchoesOf(firing, 0);
      const auto last = sweep.EchoesOf(firing, sweep.returns - 1);
      for (int beam = 0; beam < beams; ++beam) {
        const int step = layout_.StepOf(turns, beam);
        if (!Covers(step)) continue;
        const Echo echo = sweep.returns == 1 ? first[beam] : ChooseEcho(first[beam], last[beam]);
        const float range = 1e-3F * static_cast<float>(echo.range_mm);
        // Of two shots in one column, the nearer echo is kept, which is safer.
        const int pixel = layout_.ColumnOf(step) * beams + layout_.RowOf(beam);
        if (ranges[pixel] > 0 && (range == 0 || range >= ranges[pixel])) continue;
        ranges[pixel] = range;
        intensities[pixel] = static_cast<char>(echo.intensity);
        if (sweep.returns == 1) continue;
        const std::uint32_t other_mm =
            (echo.range_mm == first[beam].range_mm ? last : first)[beam].range_mm;
        scan_.set_second_ranges_m(
            pixel, other_mm == echo.range_mm ? 0 : 1e-3F * static_cast<float>(other_mm));
      }
    }
  }

  // A column that the head was not seen to pass takes the time of the one before it.
  void SetOffsets(double sensor_start_s) {
    float offset = OffsetOf(sensor_start_s);
    for (int step = 0; step < layout_.columns(); ++step) {
      offset = offsets_s_[step].value_or(offset);
      scan_.set_column_offsets_s(layout_.ColumnOf(first_step_ + step), offset);
    }
  }

 private:
  bool Covers(int step) const {
    return step >= first_step_ && step < first_step_ + layout_.columns();
  }
  float OffsetOf(double time_s) const {
    return static_cast<float>(std::clamp(time_s - sensor_end_s_, kOldestOffsetS, 0.0));
  }

  const LidarLayout& layout_;
  double sensor_end_s_;
  int first_step_;
  std::vector<std::optional<float>> offsets_s_;
  Scan& scan_;
};

}  // namespace

int LidarSweep::PointCount() const {
  return static_cast<int>(cloud.size()) + CountEchoes(*this, 0);
}

int LidarSweep::SecondPointCount() const { return returns == 2 ? CountEchoes(*this, 1) : 0; }

std::vector<LidarPoint> LidarSweep::Points() const {
  if (!layout) return cloud;
  const LidarOptics& optics = layout->optics();
  std::vector<Vec2> slopes;
  slopes.reserve(optics.beams.size());
  for (const LidarOptics::Beam& beam : optics.beams)
    slopes.push_back(Direction(beam.elevation_rad));
  std::vector<LidarPoint> points;
  for (std::size_t index = 0; index < firings.size(); ++index) {
    const Firing& firing = firings[index];
    const double head = optics.zero_azimuth_rad - 2 * kPi * firing.turns;
    const Vec2 origin = optics.beam_radius_m * Direction(head);
    for (int which = 0; which < returns; ++which) {
      for (int beam = 0; beam < layout->beams(); ++beam) {
        const Echo echo = EchoesOf(index, which)[beam];
        if (echo.range_mm == 0) continue;
        const double lead =
            optics.beams[beam].offset_turns + optics.beams[beam].delay_s * firing.turns_per_s;
        const Vec2 reach = (1e-3 * echo.range_mm - optics.range_bias_m) * slopes[beam];
        const Vec2 plan = origin + reach.x * Direction(head - 2 * kPi * lead);
        points.push_back({static_cast<float>(plan.x), static_cast<float>(plan.y),
                          static_cast<float>(reach.y + optics.beam_height_m),
                          static_cast<std::uint8_t>(echo.intensity)});
      }
    }
  }
  return points;
}

Scan LidarSweep::ToScan(double end_s) const {
  if (!layout) return CloudScan(*this, end_s);
  Scan scan = layout->EmptyScan();
  scan.set_time_s(end_s);
  Painter painter(*layout, sensor_end_s, scan);
  if (lead_in) painter.Paint(*lead_in, -1);
  painter.Paint(*this, 0);
  painter.SetOffsets(sensor_start_s);
  return scan;
}

}  // namespace screeway
