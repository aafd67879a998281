#pragma once

#include <optional>
#include <vector>

#include "common/places/fence_lines.h"
#include "planner/map/global_map.h"
#include "planner/map/grassfire.h"

namespace screeway {

// Measures the body's room at any pose near the vehicle: its distance from a set of points, less
// the margin. A point that is already inside the margin may be passed or left, but not approached.
class RoomGauge {
 public:
  // More room than `enough` is reported as `enough`.
  RoomGauge(const Footprint& body, const Frame& vehicle, const Lattice& lattice, double radius,
            const std::vector<Vec2>& points, double margin, double enough);

  // Negative where the body does not fit.
  double RoomAt(const Frame& pose) const;

 private:
  struct Close {
    Vec2 point;
    double margin;
  };

  std::vector<Vec2> SetCloseOnesAside(const Frame& vehicle, const std::vector<Vec2>& points);

  Footprint body_;
  Lattice lattice_;
  double margin_;
  double enough_;
  std::vector<Vec2> spine_;
  std::vector<Vec2> outline_;
  std::vector<Close> close_;
  Grassfire field_;
};

// What a manoeuvre must keep clear of: hazards, and unseen ground that is too near to be seen.
class Surroundings {
 public:
  // With `fence`, the body keeps only FenceRoom::LeastClearance from the fence's exact edges, as a
  // headland pass needs. Without it, the body keeps its margin from the map's cells for the fence.
  Surroundings(const Config& config, const GlobalMap& map, const Pose2& vehicle, double radius,
               const FenceLines* fence = nullptr);

  // The room from hazards and the fence. Negative where the body does not fit.
  double RoomAt(const Frame& pose) const {
    return std::min(hazards_.RoomAt(pose), FenceRoomAt(pose));
  }
  double FenceRoomAt(const Frame& pose) const { return fence_ ? fence_->RoomAt(pose) : kInfinity; }
  const RoomGauge& hazards() const { return hazards_; }
  const RoomGauge& blind_ground() const { return blind_ground_; }
  const std::vector<Vec2>& blind_cells() const { return blind_cells_; }

 private:
  std::vector<Vec2> blind_cells_;
  RoomGauge hazards_;
  RoomGauge blind_ground_;
  std::optional<RoomGauge> fence_;
};

}  // namespace screeway
