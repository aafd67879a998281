#pragma once

#include <span>
#include <vector>

#include "perception/terrain/terrain_map.h"

namespace screeway {

// A box in plan, whose length lies along its frame's x axis.
struct Outline {
  Frame frame{Pose2()};
  double length = 0;
  double width = 0;

  double longest() const { return std::max(length, width); }
  // Grows this box to enclose the other, and keeps its direction.
  void GrowToHold(const Outline& other);
  double DistanceTo(Vec2 point) const {
    return Footprint{length / 2, length / 2, width / 2}.DistanceTo(frame.ToLocal(point));
  }
};

// One thing in one sweep: the echoes from a connected group of solid cells.
struct Detection {
  std::vector<Cell> cells;
  bool gated = false;  // Its cells are new, and lie where a mover was expected.
  int echoes = 0;
  Vec2 centroid;
  Outline outline;  // Along the gate that it lies in, and otherwise along the line of sight.
  double height = 0;
  Eigen::Vector3d witness;  // An echo from well inside its silhouette.
};

// Where something that has moved is expected.
struct Gate {
  Outline outline;
  double slack = 0;
  double height = 0;
};

// Finds the opaque things in a sweep that are no larger than a lorry. New cells in a gate are
// grouped apart from the rest, so that a mover does not merge with a wall beside it.
class Detector {
 public:
  explicit Detector(const Config& config) : rules_(config) {}

  // The sweep is the last that was added to the map.
  std::vector<Detection> Find(const Sweep& sweep, const TerrainMap& map,
                              std::span<const Gate> gates);

 private:
  void MarkGate(const TerrainMap& map, const Gate& gate);
  Detection Flood(const CellBox& box, int seed, std::uint16_t label);
  void Measure(const Sweep& sweep, const TerrainMap& map, std::vector<Detection>& detections) const;

  TerrainRules rules_;
  std::vector<std::uint16_t>
      labels_;  // For each place of the view: its detection's number, from 1.
  std::vector<int> marked_;
};

// A hazard that is younger than this may be something that has just come there.
inline constexpr double kNewHazardSeconds = 0.55;

}  // namespace screeway
