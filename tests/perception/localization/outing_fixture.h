// A scripted drive in the simulator, whose sensors go through a localizer.
#pragma once

#include <string>
#include <vector>

#include "proto/config.pb.h"
#include "vehicle_io/back_end.h"

namespace screeway {

// Worlds that start at the origin, facing east, and are clear within 6 m of the x axis.
std::string BareGround();
std::string Woodland(int seed = 1);
std::string Corridor();

// Everything that the sensors gave, with the truth.
struct Outing {
  struct Tick {
    Pose truth;
    Readings readings;
  };

  // The vehicle stands for a second, and then weaves eastward at up to `speed`.
  Outing(const std::string& world, const std::vector<std::string>& faults, double seconds,
         double speed = 5);

  // The truth and the pose, for each odometry message.
  struct Result {
    Pose truth;
    Pose odometry;
    Pose pose;

    Vec2 Error() const;
    double Miss() const { return Norm(Error()); }
  };
  std::vector<Result> Localize() const;

  Config config;
  std::vector<Tick> ticks;
};

}  // namespace screeway
