#include "vehicle_io/sim/traffic.h"

namespace screeway {
namespace {

constexpr double kPersonHeight = 1.75;
constexpr double kPersonRadius = 0.22;
// Movers keep this far from the vehicle.
constexpr double kBerthMetres = 0.4;

// Whether one of the first rectangle's axes separates it from the second.
bool Separates(const Frame& frame, const Footprint& shape, const Frame& other_frame,
               const Footprint& other) {
  Vec2 low{kInfinity, kInfinity};
  Vec2 high{-kInfinity, -kInfinity};
  for (const double x : {-other.rear, other.front}) {
    for (const double y : {-other.half_width, other.half_width}) {
      const Vec2 corner = frame.ToLocal(other_frame.ToWorld({x, y}));
      low = {std::min(low.x, corner.x), std::min(low.y, corner.y)};
      high = {std::max(high.x, corner.x), std::max(high.y, corner.y)};
    }
  }
  return low.x > shape.front || high.x < -shape.rear || low.y > shape.half_width ||
         high.y < -shape.half_width;
}

Vec2 PlaceOf(const auto& thing) { return {thing.x(), thing.y()}; }

World::Solid Placed(World::Solid solid, Vec2 place, double heading) {
  solid.set_x(place.x);
  solid.set_y(place.y);
  solid.set_yaw_deg(Degrees(heading));
  return solid;
}

}  // namespace

bool Overlaps(const World::Solid& solid, const Frame& frame, const Footprint& shape) {
  if (solid.shape() == World::SHAPE_CYLINDER)
    return shape.DistanceTo(frame.ToLocal(PlaceOf(solid))) < solid.radius();
  const Footprint box{solid.length() / 2, solid.length() / 2, solid.width() / 2};
  const Frame box_frame({PlaceOf(solid), Radians(solid.yaw_deg())});
  return !Separates(frame, shape, box_frame, box) && !Separates(box_frame, box, frame, shape);
}

Traffic::Traffic(const World& world) : world_(world), next_points_(world.movers_size(), 1) {
  for (const World::Mover& mover : world.movers()) {
    World::Solid solid;
    solid.set_shape(mover.length() > 0 ? World::SHAPE_BOX : World::SHAPE_CYLINDER);
    solid.set_height(mover.has_height() ? mover.height() : kPersonHeight);
    solid.set_radius(mover.radius() + mover.length() > 0 ? mover.radius() : kPersonRadius);
    solid.set_length(mover.length());
    solid.set_width(mover.width());
    const Vec2 start = PlaceOf(mover.path(0));
    solids_.push_back(
        Placed(solid, start, Bearing(PlaceOf(mover.path(1 % mover.path_size())) - start)));
  }
}

void Traffic::Advance(double time_s, double seconds, const Pose2& vehicle, const Footprint& body) {
  const Frame frame(vehicle);
  const Footprint berth{body.front + kBerthMetres, body.rear + kBerthMetres,
                        body.half_width + kBerthMetres};
  for (int k = 0; k < world_.movers_size(); ++k) {
    const World::Mover& mover = world_.movers(k);
    int& next = next_points_[k];
    if (mover.repeats()) next %= mover.path_size();
    if (time_s <= mover.from_s() || next == mover.path_size()) continue;
    const Vec2 place = PlaceOf(solids_[k]);
    const Vec2 way = PlaceOf(mover.path(next)) - place;
    const double stride = std::min(mover.speed() * seconds, Norm(way));
    const int turns = solids_[k].shape() == World::SHAPE_BOX ? 1 : 4;
    for (int turn = 0; turn < turns; ++turn) {
      const double heading = Bearing(way) + turn * kPi / 4;
      const World::Solid moved = Placed(solids_[k], place + stride * Direction(heading), heading);
      const bool leaves =
          body.DistanceTo(frame.ToLocal(PlaceOf(moved))) > body.DistanceTo(frame.ToLocal(place));
      if (Overlaps(moved, frame, leaves ? body : berth)) continue;
      if (stride > 0) solids_[k] = moved;
      next += static_cast<int>(turn == 0 && stride == Norm(way));
      break;
    }
  }
}

}  // namespace screeway
