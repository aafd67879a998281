#include "perception/terrain/belly_check.h"

#include <Eigen/LU>

#include "common/arcs.h"

namespace screeway {
namespace {

constexpr int kSamplesAlong = 12;
constexpr int kSamplesAcross = 5;
constexpr int kSamples = kSamplesAlong * kSamplesAcross;
// A body that crosses a bend obliquely has a corner furthest from its plane.
constexpr std::array kSkews{0.0, -kPi / 8, kPi / 8, -kPi / 4, kPi / 4};
constexpr double kSagShare = 0.7;
constexpr double kStepShare = 1.5;

}  // namespace

BellyCheck::BellyCheck(const Config& config, const NearHeights& heights)
    : heights_(heights),
      lattice_(config.perception().cell_size_m()),
      limit_(config.perception().max_unevenness_m()),
      body_(BodyOf(config.vehicle())),
      length_(body_.front + body_.rear) {
  for (int eighths = 0; eighths < 4; ++eighths) {
    half_spans_.push_back(
        lattice_.CellAt(lattice_.Centre({0, 0}) + length_ / 2 * Direction(eighths * kPi / 4)));
  }
}

void BellyCheck::AddTo(std::vector<Verdict>& verdicts, const TerrainMap& map,
                       const Frame& vehicle) const {
  if (limit_ == 0) return;
  heights_.window().ForEach([&](Cell cell) {
    if ((cell.i + cell.j) % 2 != 0) return;  // The body covers a great many cells.
    const std::optional<double> bend = BendAt(cell);
    if (!bend) return;
    const Vec2 centre = lattice_.Centre(cell);
    // A new mark beside the body is too late to steer by, and would only pin it where it stands.
    if (!map.IsHazard(cell) && body_.DistanceTo(vehicle.ToLocal(centre)) < body_.half_width) return;
    for (const double skew : kSkews) {
      if (UnevennessAt(Frame({centre, *bend + skew}), map) <= limit_) continue;
      verdicts.push_back({cell, Finding::kUneven, kSamples, AtHeight(centre, 0)});
      return;
    }
  });
}

std::optional<double> BellyCheck::BendAt(Cell cell) const {
  const std::optional<float> middle = heights_.At(cell);
  if (!middle) return std::nullopt;
  double most = kSagShare * limit_;
  std::optional<double> direction;
  for (const Cell span : half_spans_) {
    const std::optional<float> ahead = heights_.At(cell + span);
    const std::optional<float> behind = heights_.At(cell - span);
    const double sag = ahead && behind ? std::abs((*ahead + *behind) / 2 - *middle) : 0;
    if (sag <= most) continue;
    most = sag;
    direction = std::atan2(span.j, span.i);
  }
  return direction;
}

double BellyCheck::UnevennessAt(const Frame& middle, const TerrainMap& map) const {
  std::array<std::pair<Eigen::Vector3d, double>, kSamples> samples;
  int count = 0;
  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
  Eigen::Vector3d moment = Eigen::Vector3d::Zero();
  for (int k = 0; k < kSamples; ++k) {
    const int along = k / kSamplesAcross;
    const int across = k % kSamplesAcross;
    const Vec2 offset{(along / (kSamplesAlong - 1.0) - 0.5) * length_,
                      (across / (kSamplesAcross - 1.0) - 0.5) * 2 * body_.half_width};
    const Cell cell = lattice_.CellAt(middle.ToWorld(offset));
    const std::optional<float> z = heights_.At(cell);
    // The body cannot stand there anyway, and the other heights may be from beyond a cliff.
    if (map.IsHazard(cell) ? map.HazardAt(cell) != Finding::kUneven
                           : !z && map.TerrainAt(cell) == TERRAIN_UNSEEN)
      return 0;
    if (!z) continue;
    // A step is for the classifier to judge, within one sweep.
    if (across > 0 && count > 0 && std::abs(*z - samples[count - 1].second) > kStepShare * limit_)
      return 0;
    const Vec2 place = lattice_.Centre(cell) - middle.origin();
    const Eigen::Vector3d terms(place.x, place.y, 1);
    samples[count++] = {terms, *z};
    // A sample on an edge stands for half as much ground.
    const double weight = (along % (kSamplesAlong - 1) == 0 ? 0.5 : 1) *
                          (across % (kSamplesAcross - 1) == 0 ? 0.5 : 1);
    normal += weight * terms * terms.transpose();
    moment += weight * terms * *z;
  }
  if (2 * count < kSamples) return 0;
  const Eigen::Vector3d plane = normal.inverse() * moment;
  double worst = 0;
  for (int k = 0; k < count; ++k) {
    worst = std::max(worst, std::abs(samples[k].second - plane.dot(samples[k].first)));
  }
  return worst;
}

}  // namespace screeway
