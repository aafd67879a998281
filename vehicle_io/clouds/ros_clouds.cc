#include "vehicle_io/clouds/ros_clouds.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/input_error.h"

namespace screeway {
namespace {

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

// Reads the layout of x, y, z, the intensity and the time, in that order.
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

}  // namespace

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

RosCloud ReadLivoxCloud(CdrReader& cdr) {
  // The time base, which the stamp repeats; the count; the lidar's number; three spare bytes.
  cdr.Long();
  cdr.Unsigned(4);
  for (int k = 0; k < 4; ++k) cdr.Unsigned(1);
  RosCloud result;
  std::vector<double> times_ns;
  for (std::uint32_t left = cdr.Unsigned(4); left > 0; --left) {
    const double time_ns = cdr.Unsigned(4);
    const std::array point{cdr.Float(), cdr.Float(), cdr.Float()};
    if (result.cloud.Add(point[0], point[1], point[2], cdr.Unsigned(1)))
      times_ns.push_back(time_ns);
    cdr.Unsigned(1);  // The tag.
    cdr.Unsigned(1);  // The laser's number.
  }
  result.offsets_s = OffsetsOf(times_ns, true, 0);
  return result;
}

double EndOffsetS(const RosCloud& cloud) {
  return cloud.offsets_s.empty() ? 0 : std::ranges::max(cloud.offsets_s);
}

// A counting sort: a driver sends its points row by row, and there are many.
void SortByTime(RosCloud& points) {
  constexpr float kSliceSeconds = 1e-4F;
  if (points.offsets_s.empty()) return;
  const auto [first_s, last_s] = std::ranges::minmax(points.offsets_s);
  const auto slice_of = [first_s = first_s](float offset_s) {
    return static_cast<std::size_t>((offset_s - first_s + kSliceSeconds / 2) / kSliceSeconds);
  };
  const std::size_t last_slice = slice_of(last_s);
  std::vector<std::size_t> places(last_slice + 1);
  for (const float offset_s : points.offsets_s) ++places[slice_of(offset_s)];
  std::exclusive_scan(places.begin(), places.end(), places.begin(), std::size_t{0});
  const RosCloud from = points;
  for (std::size_t k = 0; k < from.offsets_s.size(); ++k) {
    const std::size_t slice = slice_of(from.offsets_s[k]);
    const std::size_t place = places[slice]++;
    std::copy_n(&from.cloud.xyz[3 * k], 3, &points.cloud.xyz[3 * place]);
    if (!from.cloud.intensities.empty())
      points.cloud.intensities[place] = from.cloud.intensities[k];
    points.offsets_s[place] = -kSliceSeconds * static_cast<float>(last_slice - slice);
  }
}

}  // namespace screeway
