#include "planner/manoeuvre/surroundings.h"

#include "common/vehicle/sensor_model.h"
#include "planner/course/turns.h"

namespace screeway {
namespace {

// Unseen ground within this share of the blind zone's radius is not about to be seen.
constexpr double kBlindShare = 0.92;
// In fine cells: the body's margin from unseen ground, and how much nearer it may come to a point
// that is already inside the margin.
constexpr double kBlindMargin = 0.9;
constexpr double kApproachTolerance = 0.06;

// Evenly spaced values from `from` to `to`, at most `spacing` apart.
std::vector<double> Stations(double from, double to, double spacing) {
  const int gaps = std::max(static_cast<int>(std::ceil((to - from) / spacing)), 1);
  std::vector<double> stations;
  for (int k = 0; k <= gaps; ++k) stations.push_back(from + (to - from) * k / gaps);
  return stations;
}

// Unseen ground beyond perception.ground_range_m is not yet in the way, however high the lowest
// beam is.
double BlindRadius(const Config& config) {
  return std::min(SensorModel(config).blind_radius_m(), config.perception().ground_range_m());
}

std::vector<Vec2> FindBlindCells(const Config& config, const GlobalMap& map, const Pose2& vehicle) {
  std::vector<Vec2> cells;
  if (config.obstacle_voter().unseen_is_free()) return cells;
  const Vec2 sensor =
      Frame(vehicle).ToWorld({config.rangefinder().x_m(), config.rangefinder().y_m()});
  const double radius = kBlindShare * BlindRadius(config);
  const Lattice& fine = map.fine();
  CellBox::Around(fine.CellAt(sensor), fine.CellsIn(radius)).ForEach([&](Cell cell) {
    if (!map.IsSeen(cell) && Distance(fine.Centre(cell), sensor) < radius) {
      cells.push_back(fine.Centre(cell));
    }
  });
  return cells;
}

std::vector<Vec2> FindHazards(const GlobalMap& map, Vec2 centre, double radius, bool with_fence) {
  std::vector<Vec2> hazards =
      map.HazardsIn(CellBox::Around(map.coarse().CellAt(centre), map.coarse().CellsIn(radius)));
  if (!with_fence)
    std::erase_if(hazards, [&](Vec2 at) { return !map.At(map.fine().CellAt(at)).endangers(); });
  return hazards;
}

std::vector<Vec2> PointsAlong(const FenceLines& fence, Vec2 centre, double radius, double spacing) {
  std::vector<Vec2> points;
  for (const auto& [from, to] : fence.EdgesNear(centre, radius)) {
    const Frame edge({from, Bearing(to - from)});
    const double middle = edge.ToLocal(centre).x;
    for (const double along : Stations(std::max(middle - radius, 0.0),
                                       std::min(middle + radius, Distance(from, to)), spacing)) {
      points.push_back(edge.ToWorld({along, 0}));
    }
  }
  return points;
}

}  // namespace

RoomGauge::RoomGauge(const Footprint& body, const Frame& vehicle, const Lattice& lattice,
                     double radius, const std::vector<Vec2>& points, double margin, double enough)
    : body_(body),
      lattice_(lattice),
      margin_(margin),
      enough_(enough),
      field_(lattice, CellBox::Around(lattice.CellAt(vehicle.origin()), lattice.CellsIn(radius)),
             SetCloseOnesAside(vehicle, points),
             std::numbers::sqrt2 * body.half_width + margin + enough + lattice.size()) {
  const double half = body.half_width;
  const double inset = std::min(half, (body.front + body.rear) / 2);
  for (const double x : Stations(inset - body.rear, body.front - inset, 2 * half)) {
    spine_.push_back({x, 0});
  }
  outline_ = {{body.front, 0}, {-body.rear, 0}};
  for (const double x : Stations(-body.rear, body.front, 1.4 * half)) {
    outline_.push_back({x, half});
    outline_.push_back({x, -half});
  }
}

double RoomGauge::RoomAt(const Frame& pose) const {
  double room = enough_;
  for (const auto& [point, margin] : close_) {
    room = std::min(room, body_.DistanceTo(pose.ToLocal(point)) - margin);
  }
  const auto nearest = [&](Vec2 probe) {
    return field_.Nearest(lattice_.CellAt(pose.ToWorld(probe)));
  };
  if (std::ranges::none_of(spine_, nearest)) return room;
  for (const Vec2 probe : outline_) {
    if (const Vec2* point = nearest(probe)) {
      room = std::min(room, body_.DistanceTo(pose.ToLocal(*point)) - margin_);
    }
  }
  return room;
}

std::vector<Vec2> RoomGauge::SetCloseOnesAside(const Frame& vehicle,
                                               const std::vector<Vec2>& points) {
  const double tolerance = kApproachTolerance * lattice_.size();
  std::vector<Vec2> others;
  for (const Vec2 point : points) {
    const double distance = body_.DistanceTo(vehicle.ToLocal(point));
    if (distance >= margin_ + tolerance) {
      others.push_back(point);
    } else if (distance > 0) {
      close_.push_back({point, std::max(distance - tolerance, distance / 2)});
    }
  }
  return others;
}

Surroundings::Surroundings(const Config& config, const GlobalMap& map, const Pose2& vehicle,
                           double radius, const FenceLines* fence)
    : blind_cells_(FindBlindCells(config, map, vehicle)),
      hazards_(BodyOf(config.vehicle()), Frame(vehicle), map.fine(), radius,
               FindHazards(map, vehicle.position, radius, fence == nullptr),
               config.manoeuvres().margin_m(), config.manoeuvres().comfort_m()),
      blind_ground_(BodyOf(config.vehicle()), Frame(vehicle), map.fine(),
                    2 * (BlindRadius(config) + config.vehicle().front_m()), blind_cells_,
                    kBlindMargin * map.fine().size(), 0) {
  if (fence == nullptr) return;
  const std::vector<Vec2> edges =
      PointsAlong(*fence, vehicle.position, radius, map.fine().size() / 2);
  if (edges.empty()) return;
  fence_.emplace(BodyOf(config.vehicle()), Frame(vehicle), map.fine(), radius, edges,
                 FenceRoom::LeastClearance(config), config.manoeuvres().comfort_m());
}

}  // namespace screeway
