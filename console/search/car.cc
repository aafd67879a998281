#include "console/search/car.h"

#include "common/places/fence_lines.h"
#include "controller/virtual_vehicle.h"

namespace screeway {
namespace {

constexpr double kMaxSteering = kPi / 5;
// The next four are in turning radii.
constexpr double kStep = 0.05;
constexpr double kLead = 1;
constexpr double kGoalDisc = 1;
constexpr double kLongestDetour = 8 * kPi;
constexpr double kTrajectorySpacing = 0.05;  // In cells.

class Car {
 public:
  Car(const GridMap& map, const Pose2& start, double turning_radius)
      : map_(map),
        pose_(start),
        radius_(turning_radius),
        wheelbase_(turning_radius * std::sin(kMaxSteering)) {}

  // Follows the straight line of equation 9, until the car is in the goal disc of `to`.
  void Follow(Vec2 from, Vec2 to, CarDrive& drive) {
    const Pose2 line{from, Bearing(to - from)};
    const ReferencePath path({line});
    const auto along = [&] { return Frame(line).ToLocal(pose_.position).x; };
    VirtualVehicle virtual_vehicle(along());
    const double step = kStep * radius_;
    const double limit = drive.length + Distance(from, to) + kLongestDetour * radius_;
    while (Distance(pose_.position, to) > kGoalDisc * radius_ && drive.outcome == "arrived") {
      const double curvature =
          virtual_vehicle.Chase(path, pose_, step, kLead * radius_, radius_).curvature;
      const double steering = Advance(curvature, step);
      drive.length += step;
      drive.max_steering_rad = std::max(drive.max_steering_rad, std::abs(steering));
      drive.max_error = std::max(drive.max_error, Segment{from, to}.DistanceTo(pose_.position));
      if (Distance(drive.trajectory.back(), pose_.position) > kTrajectorySpacing) {
        drive.trajectory.push_back(pose_.position);
      }
      if (drive.length > limit) drive.outcome = "lost";
      if (map_.IsBlocked(Lattice(1).CellAt(pose_.position + Vec2{0.5, 0.5}))) {
        drive.outcome = "crashed";
      }
    }
  }

 private:
  // Equations 12 and 11, by distance and not by time. Returns the steering angle.
  double Advance(double curvature, double distance) {
    const double most = std::sin(kMaxSteering);
    const double steering = std::asin(std::clamp(wheelbase_ * curvature, -most, most));
    pose_ = AlongArc({pose_.position, pose_.heading + steering}, std::sin(steering) / wheelbase_,
                     distance);
    pose_.heading -= steering;
    return steering;
  }

  const GridMap& map_;
  Pose2 pose_;
  double radius_;
  double wheelbase_;
};

}  // namespace

CarDrive DriveRoute(const GridMap& map, const std::vector<Cell>& route, double turning_radius) {
  CarDrive drive;
  drive.trajectory = {MiddleOf(route[0])};
  if (route.size() == 1) return drive;
  Car car(map, {drive.trajectory[0], Bearing(MiddleOf(route[1] - route[0]))}, turning_radius);
  for (std::size_t next = 1; next < route.size(); ++next) {
    car.Follow(MiddleOf(route[next - 1]), MiddleOf(route[next]), drive);
  }
  return drive;
}

}  // namespace screeway
