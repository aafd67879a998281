#include "planner/course/route_fit.h"

#include "proto/config.pb.h"

namespace screeway {
namespace {

// How far a corner may be cut, as a share of the vehicle's width.
constexpr double kToleranceShare = 0.06;
// Dropping points may move the line by this share of that tolerance.
constexpr double kThinningShare = 0.25;
// In turning radii: how far before a corner the vehicle may begin to cut it, which is enough for a
// corner of 120 degrees; and how far where nothing nearer fits inside the fence.
constexpr double kLongestCut = 1.8;
constexpr double kLongestForcedCut = 6;
constexpr double kCutStep = 0.1;
// The cost of each metre of the line that a turn replaces.
constexpr double kLostLineCost = 0.3;
// The follower makes up for a bend that is this much tighter than the steering's lock, in radians.
constexpr double kForgivenAngle = 0.06;
// The chords on the two sides of a change of gear differ in heading by up to this much.
constexpr double kCuspAngle = 0.14;

double HeadingTo(const Vertex& from, const Vertex& to) {
  return Bearing(to.place - from.place) + (to.reverse ? kPi : 0);
}

}  // namespace

RouteFitter::RouteFitter(const Config& config, const FenceRoom& room)
    : rules_(config),
      room_(room),
      max_curvature_(config.vehicle().max_curvature_per_m()),
      tolerance_(kToleranceShare * config.vehicle().width_m()) {}

Polyline RouteFitter::Corners(const Polyline& smooth) const {
  // The jitter of a receiver at a standstill has no direction.
  Polyline moving;
  for (const Vec2 point : smooth) {
    if (moving.empty() || Distance(point, moving.back()) > 2 * tolerance_) moving.push_back(point);
  }
  if (moving.size() > 1) moving.back() = smooth.back();
  if (moving.size() < 4) return moving;
  // The first and last steps stay, because a longer chord would not have the heading at the ends.
  Polyline corners = Thinned({moving.begin() + 1, moving.end() - 1}, kThinningShare * tolerance_);
  corners.insert(corners.begin(), moving.front());
  corners.push_back(moving.back());
  return corners;
}

Course RouteFitter::Fit(std::vector<Vertex> vertices) const {
  const auto repeats = std::ranges::unique(vertices, [&](const Vertex& a, const Vertex& b) {
    return Distance(a.place, b.place) < tolerance_;
  });
  vertices.erase(repeats.begin(), repeats.end());
  const Course draft = Rounded(vertices);
  const std::vector<Flaw> flaws = FlawsOf(draft);
  Course course;
  double copied = 0;
  for (std::size_t k = 0; k < flaws.size(); ++k) {
    if (flaws[k].to <= copied) continue;
    Flaw flaw{std::max(flaws[k].from, copied), flaws[k].to};
    // The two corners at the end of a row are one turn.
    while (k + 1 < flaws.size() && flaws[k + 1].from < flaw.from + 2 * rules_.radius)
      flaw.to = flaws[++k].to;
    copied = Bridge(draft, copied, flaw, course);
  }
  course.Add(draft, copied, draft.length());
  return course;
}

Course RouteFitter::Rounded(const std::vector<Vertex>& vertices) const {
  const std::size_t count = vertices.size();
  std::vector<double> angles(count);
  // For each corner: how far before and after it its arc should begin and end.
  std::vector<double> cuts(count);
  std::vector<double> needs(count);
  for (std::size_t k = 1; k + 1 < count; ++k) {
    angles[k] = WrapAngle(HeadingTo(vertices[k], vertices[k + 1]) -
                          HeadingTo(vertices[k - 1], vertices[k]));
    const double need = rules_.radius * std::tan(std::abs(angles[k]) / 2);
    if (vertices[k].reverse != vertices[k + 1].reverse || need > kLongestCut * rules_.radius)
      continue;
    needs[k] = need;
    cuts[k] = std::max(need, tolerance_ / std::max(std::tan(std::abs(angles[k]) / 4), 1e-9));
  }
  // Two corners share the line between them, so that their arcs are equally tight.
  for (std::size_t k = 1; k < count; ++k) {
    const double length = Distance(vertices[k - 1].place, vertices[k].place);
    const double both = std::max(needs[k - 1] + needs[k], 1e-12);
    const double first = std::min(cuts[k - 1], length * needs[k - 1] / both);
    cuts[k] = std::min(cuts[k], length - first);
    cuts[k - 1] = std::min(cuts[k - 1], length - std::min(cuts[k], length * needs[k] / both));
  }
  Course course;
  for (std::size_t k = 1; k < count; ++k) {
    const auto& [place, reverse, purpose, speed] = vertices[k];
    const Vec2 from = vertices[k - 1].place;
    const double length = Distance(from, place);
    const Piece straight{
        {from, HeadingTo(vertices[k - 1], vertices[k])}, length, 0, reverse, purpose, speed};
    course.Add(
        straight.Part(cuts[k - 1] / length, std::max(cuts[k - 1], length - cuts[k]) / length));
    if (k + 1 == count || (cuts[k] == 0 && std::abs(angles[k]) <= kCuspAngle)) continue;
    const double half = std::max(std::abs(angles[k]) / 2, 1e-9);
    course.Add({straight.At(1 - cuts[k] / length), 2 * cuts[k] * half / std::tan(half), angles[k],
                reverse, std::max(purpose, vertices[k + 1].purpose),
                std::min(speed, vertices[k + 1].speed)});
  }
  return course;
}

std::vector<RouteFitter::Flaw> RouteFitter::FlawsOf(const Course& course) const {
  std::vector<Flaw> flaws;
  // The angle by which a vehicle at full lock lags behind the course, and the station where the lag
  // began.
  double debt = 0;
  double since = 0;
  for (std::size_t k = 0; k < course.pieces().size(); ++k) {
    const Piece& piece = course.pieces()[k];
    if (debt == 0) since = course.StartOf(k);
    debt = std::max(debt + std::abs(piece.angle) - max_curvature_ * piece.length, 0.0);
    const bool leaves_fence =
        piece.purpose == Purpose::kWork && piece.angle != 0 && !room_.Fits({piece});
    if (debt <= kForgivenAngle && !leaves_fence) continue;
    flaws.push_back({since, course.EndOf(k)});
    debt = 0;
  }
  return flaws;
}

double RouteFitter::Bridge(const Course& draft, double copied, Flaw flaw, Course& course) const {
  const FitTest fits = [this](const Pieces& pieces) { return room_.Fits(pieces); };
  std::optional<Turn> best;
  Flaw replaced = flaw;
  for (int step = 0; step * kCutStep <= (best ? kLongestCut : kLongestForcedCut); ++step) {
    const double cut = step * kCutStep * rules_.radius;
    const Flaw wider{std::max(flaw.from - cut, copied), std::min(flaw.to + cut, draft.length())};
    const double lost = kLostLineCost * (wider.to - wider.from);
    const Gears gears{draft.PieceAt(wider.from).reverse, draft.PieceAt(wider.to).reverse};
    std::optional<Turn> turn = FindTurn(rules_, draft.At(wider.from), draft.At(wider.to), gears,
                                        best ? best->cost - lost : kInfinity, fits);
    if (!turn) continue;
    turn->cost += lost;
    best = std::move(turn);
    replaced = wider;
  }
  course.Add(draft, copied, replaced.from);
  if (!best) {
    course.AddGap(draft.At(flaw.from).position, draft.At(flaw.to).position);
    return flaw.to;
  }
  const Piece& line = draft.PieceAt(replaced.from);
  for (Piece piece : best->pieces) {
    piece.speed = line.speed;
    // A headland pass works through its corners, unless it has to reverse there.
    if (line.purpose == Purpose::kWork && !piece.reverse) piece.purpose = Purpose::kWork;
    course.Add(piece);
  }
  return replaced.to;
}

}  // namespace screeway
