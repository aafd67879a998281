#include "controller/virtual_vehicle.h"

namespace screeway {
namespace {

// The paper's alpha and k, in units of the lead.
constexpr double kWaiting = 4;
constexpr double kSteeringGain = 1;
constexpr int kIntegrationSteps = 8;

}  // namespace

VirtualVehicle::Control VirtualVehicle::Chase(const ReferencePath& path, const Pose2& car,
                                              double travelled, double lead, double window) {
  const auto chased = [&] { return Frame(path.At(distance_)).ToWorld({lead, 0}); };
  // Equation 8, first line: the virtual vehicle slows exponentially as the car falls behind. The
  // paper's c is chosen so that both go at one speed when the car is `lead` away.
  double pace = 1;
  for (int step = 1; step <= kIntegrationSteps; ++step) {
    const double still_to_go = travelled * (kIntegrationSteps - step + 1) / kIntegrationSteps;
    const double rho = Distance(chased(), AlongArc(car, 0, -still_to_go).position);
    pace = std::exp(-kWaiting * (rho - lead) / lead);
    distance_ += pace * travelled / kIntegrationSteps;
  }

  const Vec2 to_point = chased() - car.position;
  const double rho = std::max(Norm(to_point), 1e-3);
  const double heading_error = WrapAngle(Bearing(to_point) - car.heading);
  const Vec2 point_motion = Frame({}, Direction(path.At(distance_).heading))
                                .ToWorld({1, lead * path.CurvatureAt(distance_, window)});
  const double bearing_rate =
      Cross(to_point, pace * point_motion - Direction(car.heading)) / (rho * rho);
  // Equation 8, second and third lines.
  return {kSteeringGain / lead * heading_error + bearing_rate,
          std::clamp(rho / lead * std::cos(heading_error), 0.0, 1.0)};
}

}  // namespace screeway
