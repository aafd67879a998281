#include "common/places/fence_lines.h"

#include <array>

#include "common/conversions.h"
#include "proto/operator.pb.h"

namespace screeway {
namespace {

std::vector<Segment> OutlineOf(const Area& area) {
  std::vector<Segment> edges;
  edges.reserve(area.corners_size());
  for (int k = 0; k < area.corners_size(); ++k) {
    edges.push_back({ToVec2(area.corners(k)), ToVec2(area.corners((k + 1) % area.corners_size()))});
  }
  return edges;
}

// The even-odd rule: counts the edges that a ray to the east crosses.
bool Encloses(const std::vector<Segment>& outline, Vec2 point) {
  bool inside = false;
  for (const auto& [from, to] : outline) {
    if ((from.y > point.y) == (to.y > point.y)) continue;
    inside ^= (Cross(to - from, point - from) > 0) == (to.y > from.y);
  }
  return inside;
}

bool Straddles(const Segment& segment, const Segment& line) {
  const Vec2 way = line.to - line.from;
  return Cross(way, segment.from - line.from) * Cross(way, segment.to - line.from) < 0;
}

}  // namespace

bool Segment::Crosses(const Segment& other) const {
  return Straddles(*this, other) && Straddles(other, *this);
}

double Segment::DistanceTo(Vec2 point) const {
  const Vec2 way = to - from;
  const double share = Dot(point - from, way) / std::max(Dot(way, way), 1e-18);
  return Distance(point, from + std::clamp(share, 0.0, 1.0) * way);
}

double Segment::DistanceTo(const Footprint& body, const Frame& pose) const {
  const Segment local{pose.ToLocal(from), pose.ToLocal(to)};
  const double half = body.half_width;
  const std::array<Vec2, 4> corners{
      {{body.front, half}, {-body.rear, half}, {-body.rear, -half}, {body.front, -half}}};
  double distance = std::min(body.DistanceTo(local.from), body.DistanceTo(local.to));
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const Segment side{corners[k], corners[(k + 1) % corners.size()]};
    if (side.Crosses(local)) return 0;
    distance = std::min(distance, local.DistanceTo(corners[k]));
  }
  return distance;
}

FenceLines::FenceLines(const Fence& fence) {
  for (const Area& area : fence.keep_in()) keep_in_.push_back(OutlineOf(area));
  for (const Area& area : fence.keep_out()) keep_out_.push_back(OutlineOf(area));
}

const char* FenceLines::WhyForbidden(Vec2 point) const {
  const auto encloses = [point](const Outline& outline) { return Encloses(outline, point); };
  if (!keep_in_.empty() && std::ranges::none_of(keep_in_, encloses)) return "outside the fence";
  return std::ranges::any_of(keep_out_, encloses) ? "in a keep-out area" : nullptr;
}

std::vector<Segment> FenceLines::EdgesNear(Vec2 point, double radius) const {
  std::vector<Segment> near;
  for (const auto* outlines : {&keep_in_, &keep_out_}) {
    for (const Outline& outline : *outlines) {
      for (const Segment& edge : outline) {
        if (edge.DistanceTo(point) <= radius) near.push_back(edge);
      }
    }
  }
  return near;
}

}  // namespace screeway
