#pragma once

#include <optional>

#include "common/vehicle/vehicle_model.h"
#include "controller/virtual_vehicle.h"
#include "proto/config.pb.h"
#include "proto/driving.pb.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Votes for the arc that follows one leg of a manoeuvre, at the speed that its bends, its changes
// of steering and its end allow; or for the turn on the spot that the leg is.
class PathFollower {
 public:
  explicit PathFollower(const Config& config);

  // A leg without waypoints means stand still.
  void Follow(const Leg& leg);
  // Without a name or an expiry.
  Votes Vote(const Pose& pose);

 private:
  struct Turn {
    double from;
    double angle;  // Positive to the left.
  };

  struct Limit {
    double from;  // Along the path.
    double to;
    double speed;
  };

  ArcVotes VoteOnTurns(const Turn& turn, const Pose& pose) const;
  Votes VoteOnArcs(const Pose& pose);
  double SpeedAhead(const ReferencePath& path) const;
  // What the limits of a route or of zones allow, now and in time for those ahead.
  double SpeedAllowed(double speed) const;
  Votes VotesAround(double curvature, double speed_limit, const Pose& pose) const;

  Config config_;
  VehicleModel vehicle_;
  std::vector<double> curvatures_;
  std::optional<ReferencePath> path_;
  std::optional<VirtualVehicle> virtual_vehicle_;
  std::optional<Turn> turn_;
  std::vector<Limit> limits_;
  bool reverse_ = false;
  double progress_ = 0;
  Vec2 last_position_;
};

}  // namespace screeway
