#pragma once

#include "common/vehicle/vehicle_model.h"
#include "planner/manoeuvre/manoeuvre_search.h"

namespace screeway {

inline constexpr int kLock = 4;  // Steering levels on each side of straight ahead.
// A sudden change of the steering slows the vehicle. This is its cost for each level, in steps.
inline constexpr double kJerkCost = 0.25;

// The vehicle and the ground as one manoeuvre search sees them. The search's arcs and its turns
// onto a course share it, so that their costs can be compared.
class SearchModel {
 public:
  // Keeps references to all but `start`.
  SearchModel(const Config& config, const Surroundings& surroundings, const RouteGuide& guide,
              const SearchStart& start)
      : vehicle_(config.vehicle()),
        rules_(config.manoeuvres()),
        level_(rules_.steering_share() * vehicle_.max_curvature() / kLock),
        sample_(rules_.step_m() / kPointsPerStep),
        surroundings_(surroundings),
        guide_(guide),
        rejoin_(start.rejoin),
        start_speed_(start.speed) {}

  const VehicleModel& vehicle() const { return vehicle_; }
  double step() const { return rules_.step_m(); }
  // The curvature of one steering level.
  double level() const { return level_; }
  // The distance between the poses that are checked along an arc.
  double sample() const { return sample_; }

  // From 0 with ample room to 1 at the margin; infinite where the body may not be.
  double TightnessAt(const Frame& pose) const {
    const double room = surroundings_.RoomAt(pose);
    if (room < 0 || surroundings_.blind_ground().RoomAt(pose) < 0) return kInfinity;
    return 1 - room / rules_.comfort_m();
  }

  // The cost of a metre driven at that pose, whatever the arc.
  double CostAt(const Frame& pose) const {
    const double tightness = TightnessAt(pose);
    return guide_.FactorAt(pose.origin()) + kTightnessCost * tightness * tightness +
           (rejoin_ != nullptr ? rejoin_->CostAt(pose.origin()) : 0);
  }

  // The lowest speed that the vehicle can have `length` metres after the start.
  double SpeedAfter(double length) const {
    return vehicle_.Easing().SpeedAfter(start_speed_, length);
  }

 private:
  // What a metre at the margin costs more than one with ample room, in metres.
  static constexpr double kTightnessCost = 2;

  VehicleModel vehicle_;
  const ManoeuvreConfig& rules_;
  double level_;
  double sample_;
  const Surroundings& surroundings_;
  const RouteGuide& guide_;
  const Rejoin* rejoin_;
  double start_speed_;
};

}  // namespace screeway
