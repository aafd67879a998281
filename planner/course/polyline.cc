#include "planner/course/polyline.h"

#include <span>
#include <tuple>

namespace screeway {
namespace {

// With fewer points than this, noise cannot be told from shape.
constexpr int kFewestNoisyPoints = 16;
// A receiver that is carried or driven slowly gives points no farther apart than this.
constexpr double kWidestRecordedSpacing = 3;
// A step of this many times the usual one is a gap in the recording.
constexpr double kGapSteps = 6;
// The noise that may be left: in the curvature, as a share of the vehicle's tightest, and in the
// position, as a share of its turning radius.
constexpr double kCurvatureNoiseShare = 0.04;
constexpr double kPositionNoiseShare = 0.012;

double MedianOf(std::vector<double> values) {
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

// The standard deviation of the noise in each coordinate, estimated from fourth differences, to
// which a smooth curve adds little.
double NoiseOf(std::span<const Vec2> line) {
  std::vector<double> sizes;
  for (std::size_t k = 2; k + 2 < line.size(); ++k) {
    sizes.push_back(
        Norm(line[k - 2] + line[k + 2] - 4 * (line[k - 1] + line[k + 1]) + 6 * line[k]));
  }
  // The weights' squares add up to 70, and a Rayleigh distribution has its median at 1.18.
  return MedianOf(std::move(sizes)) / (1.18 * std::sqrt(70));
}

// Three running means, which together are close to a Gaussian. The ends stay as they are.
Polyline Blurred(Polyline line, int half_width) {
  Polyline sums(line.size() + 1);
  for (int pass = 0; pass < 3; ++pass) {
    for (std::size_t k = 0; k < line.size(); ++k) sums[k + 1] = sums[k] + line[k];
    for (int k = half_width; k + half_width < std::ssize(line); ++k)
      line[k] = 1.0 / (2 * half_width + 1) * (sums[k + half_width + 1] - sums[k - half_width]);
  }
  return line;
}

// The first of `count` points, moved onto the least-squares line through them all.
template <class Iterator>
Vec2 TrueEnd(Iterator first, int count) {
  Vec2 end;
  for (int k = 0; k < count; ++k)
    end = end + (4.0 * count - 2 - 6 * k) / count / (count + 1) * first[k];
  return end;
}

Polyline Smoothed(std::span<const Vec2> line, int half_width) {
  const int count = static_cast<int>(line.size());
  const int margin = std::min(6 * half_width, count - 1);
  const int near_end = std::min(2 * half_width + 1, count);
  const Vec2 first = TrueEnd(line.begin(), near_end);
  const Vec2 last = TrueEnd(line.rbegin(), near_end);
  // Mirrored through its ends, the line keeps its direction there.
  Polyline padded;
  for (int k = margin; k > 0; --k) padded.push_back(2 * first - line[k]);
  padded.insert(padded.end(), line.begin(), line.end());
  for (int k = 1; k <= margin; ++k) padded.push_back(2 * last - line[count - 1 - k]);
  // A blur pulls a bend inwards, and a second one by as much again, so their difference undoes the
  // shrinkage.
  const Polyline once = Blurred(std::move(padded), half_width);
  const Polyline twice = Blurred(once, half_width);
  Polyline smooth;
  for (int k = margin; k < margin + count; ++k) smooth.push_back(2 * once[k] - twice[k]);
  return smooth;
}

Polyline DenoisedRun(std::span<const Vec2> run, double turning_radius) {
  Polyline line(run.begin(), run.end());
  if (std::ssize(run) < kFewestNoisyPoints) return line;
  const double noise = NoiseOf(run);
  // For noise of deviation 1: the deviations of a second difference, and of a point.
  double bend_gain = std::sqrt(6);
  double gain = 1;
  for (int half_width = 1; half_width < std::ssize(run) / 6; half_width += half_width / 3 + 1) {
    const double spacing = LengthOf(line) / static_cast<double>(line.size() - 1);
    // A blur that is wider than the turning radius would flatten bends that the vehicle can drive.
    const bool near_enough = gain * noise <= kPositionNoiseShare * turning_radius ||
                             half_width * spacing > turning_radius;
    if (near_enough &&
        bend_gain * noise <= kCurvatureNoiseShare / turning_radius * spacing * spacing)
      break;
    line = Smoothed(run, half_width);
    const double variance = half_width * (half_width + 1.0);
    bend_gain = 0.75 / std::pow(variance, 1.25);
    gain = 0.62 / std::pow(variance, 0.25);
  }
  return line;
}

}  // namespace

double LengthOf(const Polyline& line) {
  double length = 0;
  for (std::size_t k = 1; k < line.size(); ++k) length += Distance(line[k - 1], line[k]);
  return length;
}

Polyline Denoised(const Polyline& line, double turning_radius) {
  if (std::ssize(line) < kFewestNoisyPoints) return line;
  std::vector<double> steps;
  for (std::size_t k = 1; k < line.size(); ++k) steps.push_back(Distance(line[k - 1], line[k]));
  const double usual = MedianOf(steps);
  if (usual > std::max(kWidestRecordedSpacing, turning_radius)) return line;
  const double gap = std::max(kGapSteps * usual, kWidestRecordedSpacing);
  Polyline smooth;
  for (std::size_t k = 0; k < line.size(); ++k) {
    if (k < steps.size() && steps[k] <= gap) continue;
    const auto run = std::span(line).subspan(smooth.size(), k + 1 - smooth.size());
    std::ranges::copy(DenoisedRun(run, turning_radius), back_inserter(smooth));
  }
  return smooth;
}

// Zhao and Saalfeld's sleeve algorithm. `low` and `high` bound the bearings from the last point
// kept that pass within the tolerance of every point since.
Polyline Thinned(const Polyline& line, double tolerance) {
  if (line.size() < 3) return line;
  Polyline kept{line[0]};
  std::size_t farthest = 0;
  double reach = 0;
  double axis = 0;
  double low = -kInfinity;
  double high = kInfinity;
  for (std::size_t k = 1; k < line.size(); ++k) {
    const Vec2 way = line[k] - kept.back();
    const double distance = Norm(way);
    if (reach == 0 && distance <= tolerance) continue;
    if (reach == 0) axis = Bearing(way);
    const double bearing = WrapAngle(Bearing(way) - axis);
    if (bearing < low || bearing > high || distance < reach - tolerance) {
      kept.push_back(line[k = farthest]);
      reach = 0;
      low = -kInfinity;
      high = kInfinity;
      continue;
    }
    const double leeway = std::asin(std::min(tolerance / distance, 1.0));
    low = std::max(low, bearing - leeway);
    high = std::min(high, bearing + leeway);
    if (distance > reach) std::tie(reach, farthest) = std::pair(distance, k);
  }
  if (reach > 0 || kept.size() == 1) kept.emplace_back();
  kept.back() = line.back();
  return kept;
}

}  // namespace screeway
