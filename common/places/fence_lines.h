#pragma once

#include <vector>

#include "common/geometry.h"

namespace screeway {

class Fence;

struct Segment {
  Vec2 from;
  Vec2 to;

  // False for segments that only touch.
  bool Crosses(const Segment& other) const;
  double DistanceTo(Vec2 point) const;
  // Zero if the segment touches or crosses the body.
  double DistanceTo(const Footprint& body, const Frame& pose) const;
};

// The geometry of a Fence.
class FenceLines {
 public:
  FenceLines() = default;
  explicit FenceLines(const Fence& fence);

  // "outside the fence", "in a keep-out area", or null where the vehicle may be.
  const char* WhyForbidden(Vec2 point) const;
  std::vector<Segment> EdgesNear(Vec2 point, double radius) const;

 private:
  using Outline = std::vector<Segment>;

  std::vector<Outline> keep_in_;
  std::vector<Outline> keep_out_;
};

}  // namespace screeway
