#pragma once

#include <Eigen/Core>
#include <vector>

#include "common/arcs.h"

namespace screeway {

class RangefinderConfig;

// The directions in which a lidar measures, in its own frame.
struct BeamPattern {
  std::vector<double> elevations_rad;
  double column_spacing_rad = 0;
  double rate_hz = 0;

  friend bool operator==(const BeamPattern&, const BeamPattern&) = default;
};

// The beams of the lidar's model, or else the evenly spread ones that the configuration describes.
BeamPattern PatternOf(const RangefinderConfig& sensor);

// The distance from the sensor to where its lowest beam meets level ground ahead; at most the
// sensor's range.
double BlindRadiusOf(const RangefinderConfig& sensor);

// The directions that a lidar covers from its mount, whatever its range.
class FieldOfView {
 public:
  explicit FieldOfView(const RangefinderConfig& sensor);

  // Whether a point in the vehicle's frame is in view, and `margin_rad` inside the left and right
  // edges.
  bool Holds(Vec2 place, double height, double margin_rad = 0) const;
  Vec2 mount() const { return {origin_.x(), origin_.y()}; }
  double lowest_rad() const { return lowest_rad_; }
  double highest_rad() const { return highest_rad_; }
  bool is_all_round() const { return half_width_rad_ >= kPi; }

 private:
  Eigen::Vector3d origin_;
  Eigen::Matrix3d to_sensor_;
  double lowest_rad_;
  double highest_rad_;
  double half_width_rad_;
};

// What one lidar can see of level ground ahead of the vehicle, from its pattern and its mount.
//
// A hazard is found once enough rays have met its telling part: the part of a rock that is above
// the step height, or the part of a trench's far wall that is deep enough to count as a dip. Each
// beam draws a ring on the ground, and the rings cross the hazard one after another as the vehicle
// comes nearer. So a hazard between two rings is found later, and a faster vehicle finds it nearer.
class SensorModel {
 public:
  explicit SensorModel(const Config& config);
  SensorModel(const Config& config, const BeamPattern& pattern);

  // The distance from the sensor to where its lowest beam meets the ground; at most the sensor's
  // range.
  double blind_radius_m() const { return blind_radius_; }
  // The distance from the nose, less the margin, to the last ring that is near enough to the one
  // before for the ground between them to be bridged.
  double SightAhead() const;

  // How far from the sensor a hazard has been found, by a vehicle that comes at that speed; 0 if it
  // never is. A rock is twice as wide as it is high, and a trench lies across the way.
  double RockFoundAt(double height_m, double speed) const;
  double TrenchFoundAt(double width_m, double speed) const;

  // The smallest hazard that is found in time to stop from that speed; infinite if none is.
  double SmallestRock(double speed) const;
  double NarrowestTrench(double speed) const;

  // The smallest hazards that the speed is chosen for.
  double design_rock_m() const;
  double design_trench_m() const;
  // The highest speed at which both design hazards are found in time, up to the vehicle's own top
  // speed.
  double TopSpeed() const;

 private:
  struct Ring {
    double distance;
    double slope;  // Of the beam, downward.
  };

  // `window` gives the length of the approach in which a ring lies on the telling part.
  template <class Window>
  double FoundAt(double width_m, double speed, Window window) const;
  double NeededRange(double speed) const;

  std::vector<Ring> rings_;  // The farthest first.
  double blind_radius_;
  double column_spacing_;
  double rate_hz_;
  double step_;
  double dip_;
  double max_gap_;
  double to_margin_;  // From the sensor to the margin ahead of the nose.
  double max_speed_;
  Braking stop_;
};

}  // namespace screeway
