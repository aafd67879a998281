#include "perception/tracking/detector.h"

namespace screeway {
namespace {

// Labels of places that wait to be grouped.
constexpr std::uint16_t kLoose = UINT16_MAX;
constexpr std::uint16_t kGated = UINT16_MAX - 1;
constexpr double kLongestMetres = 9;
// Shares of a thing's height. Plants round it may reach kFootShare, and its witness echo is at
// kWitnessShare. A cell in its gate that reaches kPartShare is a part of it, even if the cell is
// not solid. Its trunk ends at kNeckShare.
constexpr float kFootShare = 0.4F;
constexpr float kWitnessShare = 0.7F;
constexpr double kPartShare = 0.6;
constexpr float kNeckShare = 0.85F;
// The limits of the depth within which a ray counts as stopped by a thing.
constexpr float kShallowestMetres = 0.3F;
constexpr float kDeepestMetres = 1.2F;
// Echoes are looked for up to this height, which shows a tree to be taller than any person.
constexpr float kHighestMetres = 3;

// Adds up the echoes of one detection. Places are relative to the sweep's origin.
struct EchoSums {
  void Add(const Sweep::Echo& echo) {
    if (echo.z < floor || echo.z > ground + kHighestMetres) return;
    const Eigen::Vector2f offset = Eigen::Vector2f(echo.x, echo.y) - middle;
    const Eigen::Vector2f local(offset.dot(axis), axis.x() * offset.y() - axis.y() * offset.x());
    ++count;
    sum += offset;
    low = low.cwiseMin(local);
    high = high.cwiseMax(local);
    top = std::max(top, echo.z);
    const float miss = offset.squaredNorm() + (echo.z - witness_z) * (echo.z - witness_z);
    if (miss < witness_miss) std::tie(witness_miss, witness) = std::pair(miss, echo);
  }

  Eigen::Vector2f middle;
  Eigen::Vector2f axis;
  float ground = 0;
  float floor = 0;
  float witness_z = 0;
  int count = 0;
  Eigen::Vector2f sum = Eigen::Vector2f::Zero();
  Eigen::Vector2f low = Eigen::Vector2f::Constant(INFINITY);
  Eigen::Vector2f high = Eigen::Vector2f::Constant(-INFINITY);
  float top = -INFINITY;
  float witness_miss = INFINITY;
  Sweep::Echo witness{};
};

// A body stops the rays through its trunk, while most rays go through dust, leaves and grass. The
// rays that count are those above and below the witness that came as far as it.
bool IsOpaque(const Sweep& sweep, const EchoSums& sums) {
  const Eigen::Vector2f place(sums.witness.x, sums.witness.y);
  const Eigen::Vector3f& near = sweep.SectorOf(static_cast<int>(sweep.SectorAt(place))).origin;
  const int sector = static_cast<int>(sweep.SectorAt(place - near.head<2>()));
  const Eigen::Vector3f& sensor = sweep.SectorOf(sector).origin;
  const float distance = (place - sensor.head<2>()).norm();
  const float depth =
      std::clamp((sums.high - sums.low).maxCoeff(), kShallowestMetres, kDeepestMetres);
  const auto row_at = [&](float share) {
    return Sweep::RowOf(std::lerp(sums.ground, sums.top, share) - sensor.z(), distance);
  };
  int stopped = 0;
  int passed = 0;
  for (int row = row_at(kFootShare); row <= row_at(kNeckShare); ++row) {
    const Sweep::Bundle& rays = sweep.RowsOf(sector)[row];
    if (rays.echoes + rays.silences == 0 || rays.nearest < distance - depth) continue;
    ++(rays.nearest > distance + depth ? passed : stopped);
  }
  // One stopped ray is the witness itself, which was chosen for being an echo, so it is not
  // counted.
  return 2 * passed <= std::max(stopped - 1, 0);
}

Eigen::Vector2f Single(Vec2 point) { return Eigen::Vector2d(point.x, point.y).cast<float>(); }
Vec2 Double(const Eigen::Vector2f& point) { return {point.x(), point.y()}; }

}  // namespace

void Outline::GrowToHold(const Outline& other) {
  Vec2 high{length / 2, width / 2};
  Vec2 low = -1 * high;
  for (const double along : {-0.5, 0.5}) {
    for (const double across : {-0.5, 0.5}) {
      const Vec2 corner =
          frame.ToLocal(other.frame.ToWorld({along * other.length, across * other.width}));
      low = {std::min(low.x, corner.x), std::min(low.y, corner.y)};
      high = {std::max(high.x, corner.x), std::max(high.y, corner.y)};
    }
  }
  *this = {{frame.ToWorld(0.5 * (low + high)), frame.forward()}, high.x - low.x, high.y - low.y};
}

std::vector<Detection> Detector::Find(const Sweep& sweep, const TerrainMap& map,
                                      std::span<const Gate> gates) {
  const CellBox& box = map.view().box();
  const Lattice& lattice = map.lattice();
  labels_.resize(box.area());
  for (const int at : marked_) labels_[at] = 0;
  marked_.clear();
  const CellBox inner = box.Grown(-1);
  for (const OccupancyColumn& column : map.occupancy().columns()) {
    if (!column.solid || !column.hit_lately || !inner.Contains(column.cell)) continue;
    labels_[marked_.emplace_back(box.IndexOf(column.cell))] = kLoose;
  }
  for (const Gate& gate : gates) MarkGate(map, gate);

  std::vector<Detection> detections;
  for (const int seed : marked_) {
    if (labels_[seed] < kGated) continue;
    Detection found = Flood(box, seed, detections.size() + 1);
    CellBox extent;
    Vec2 sum;
    for (const Cell cell : found.cells) {
      extent.Add(cell);
      sum = sum + lattice.Centre(cell);
    }
    if (std::max(extent.width(), extent.height()) > lattice.CellsIn(kLongestMetres) ||
        detections.size() + 2 >= kGated) {
      for (const Cell cell : found.cells) labels_[box.IndexOf(cell)] = 0;
      continue;
    }
    const Vec2 middle = 1 / static_cast<double>(found.cells.size()) * sum;
    const auto apart = [&](const Gate& gate) { return gate.outline.DistanceTo(middle); };
    found.outline.frame = Frame(
        middle, found.gated ? std::ranges::min_element(gates, {}, apart)->outline.frame.forward()
                            : Direction(Bearing(middle - sweep.centre())));
    detections.push_back(std::move(found));
  }
  Measure(sweep, map, detections);
  std::erase_if(detections, [](const Detection& one) { return one.echoes == 0; });
  return detections;
}

void Detector::MarkGate(const TerrainMap& map, const Gate& gate) {
  const Lattice& lattice = map.lattice();
  const CellBox& box = map.view().box();
  const double slack = gate.slack + lattice.size() / 2;
  const double radius = Norm({gate.outline.length, gate.outline.width}) / 2 + slack;
  const double least_top =
      std::max<double>(kPartShare * std::min<double>(gate.height, rules_.roof), rules_.step);
  Overlap(box.Grown(-1),
          CellBox::Around(lattice.CellAt(gate.outline.frame.origin()), lattice.CellsIn(radius)))
      .ForEach([&](Cell cell) {
        const OccupancyColumn& column = map.occupancy().Get(cell);
        if (!column.hit_lately || (!column.solid && column.top < least_top) ||
            map.HazardAge(cell) > kNewHazardSeconds ||
            gate.outline.DistanceTo(lattice.Centre(cell)) > slack) {
          return;
        }
        labels_[marked_.emplace_back(box.IndexOf(cell))] = kGated;
      });
}

Detection Detector::Flood(const CellBox& box, int seed, std::uint16_t label) {
  const std::uint16_t kind = std::exchange(labels_[seed], label);
  Detection found;
  found.gated = kind == kGated;
  found.cells.push_back(box.CellOf(seed));
  for (std::size_t k = 0; k < found.cells.size(); ++k) {
    CellBox::Around(found.cells[k], 1).ForEach([&](Cell cell) {
      if (labels_[box.IndexOf(cell)] != kind) return;
      labels_[box.IndexOf(cell)] = label;
      found.cells.push_back(cell);
    });
  }
  return found;
}

void Detector::Measure(const Sweep& sweep, const TerrainMap& map,
                       std::vector<Detection>& detections) const {
  if (detections.empty()) return;
  std::vector<EchoSums> sums(detections.size());
  for (std::size_t k = 0; k < sums.size(); ++k) {
    float ground = INFINITY;
    float top = 0;
    for (const Cell cell : detections[k].cells) {
      const OccupancyColumn& column = map.occupancy().Get(cell);
      ground = std::min(ground, column.ground_z);
      top = std::max(top, column.top);
    }
    EchoSums& one = sums[k];
    one.middle = Single(detections[k].outline.frame.origin() - sweep.centre());
    one.axis = Single(detections[k].outline.frame.forward());
    one.ground = ground - static_cast<float>(sweep.origin().z());
    one.floor = one.ground + std::max(rules_.step, kFootShare * top);
    one.witness_z = one.ground + kWitnessShare * top;
  }
  const std::span<const int> places = map.view().echo_indices();
  for (std::size_t k = 0; k < places.size(); ++k) {
    if (const int label = labels_[places[k]]; label != 0) sums[label - 1].Add(sweep.echoes()[k]);
  }
  for (std::size_t k = 0; k < sums.size(); ++k) {
    const EchoSums& one = sums[k];
    if (one.count == 0 || !IsOpaque(sweep, one)) continue;
    Detection& found = detections[k];
    const Frame axes = found.outline.frame;
    const Vec2 size = Double(one.high - one.low);
    found.echoes = one.count;
    found.centroid = axes.origin() + 1.0 / one.count * Double(one.sum);
    found.outline = {
        {axes.ToWorld(0.5 * Double(one.low + one.high)), axes.forward()}, size.x, size.y};
    found.height = one.top - one.ground;
    found.witness = sweep.origin() + Eigen::Vector3d(one.witness.x, one.witness.y, one.witness.z);
  }
}

}  // namespace screeway
