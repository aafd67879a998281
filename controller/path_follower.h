#pragma once

#include <optional>

#include "common/vehicle/vehicle_model.h"
#include "controller/virtual_vehicle.h"
#include "proto/config.pb.h"
#include "proto/driving.pb.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

// Votes for the arc that follows one leg of a manoeuvre, at the speed that the leg's bends, changes
// of steering and end allow. If the leg is a turn on the spot, votes for that turn.
class PathFollower {
 public:
  explicit PathFollower(const Config& config);

  // A leg without waypoints means stand still.
  void Follow(const Leg& leg);
  // The caller adds the voter's name and the expiry.
  Votes Vote(const Pose& pose);

 private:
  struct Turn {
    double from;
    double angle;  // Positive to the left.
  };

  struct Limit {
    double from;  // `from` and `to` are distances along the path.
    double to;
    double speed;
  };

  ArcVotes VoteOnTurns(const Turn& turn, const Pose& pose) const;
  Votes VoteOnArcs(const Pose& pose);
  // The speed that the path's bends, changes of steering and end allow.
  double SpeedAhead(const ReferencePath& path) const;
  // The speed that the limits of a route or of speed zones allow, with room to brake for those
  // ahead.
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
