#pragma once

#include <optional>

#include "perception/localization/deskewer.h"

namespace screeway {

class Landmarks;

// Finds the vehicle among the obstacles of a saved map, by what stands up from the ground in a
// scan.
class LandmarkMatcher {
 public:
  struct Sighting {
    Pose2 vehicle;
    Eigen::Matrix3d information;  // For x, y and the heading; near zero along a wall.
    double fit = 0;               // How many of the scan's places lie on landmarks.
  };

  explicit LandmarkMatcher(const Config& config);

  // Echoes are matched up to this range. Load needs the landmarks within twice this range.
  double range_m() const { return range_m_; }
  void Load(const Landmarks& landmarks, Vec2 centre);
  // Whether any landmark could be in sight from there.
  bool HasAnyNear(Vec2 place) const;

  // Where the vehicle may be: the guess, shifted and then turned about the pivot by up to that
  // much.
  struct Window {
    Pose2 guess;
    Vec2 pivot;
    double reach_m;
    double reach_rad;
  };
  // The points are in the vehicle's frame with its roll and pitch taken out. Returns nothing unless
  // one pose in the window fits them well, and clearly better than any other.
  std::optional<Sighting> Find(const ScanPoints& points, const Window& window) const;

 private:
  // For each place, from 0 to 1, how near it is to a landmark.
  class Nearness {
   public:
    Nearness() = default;
    Nearness(const std::vector<Vec2>& landmarks, Vec2 centre, double radius_m, double blur_m);

    double blur_m() const { return 2 * pixel_m_; }
    double Sum(const std::vector<Vec2>& places, const Pose2& vehicle) const;

   private:
    Vec2 corner_;
    double pixel_m_ = 1;
    int side_ = 0;
    std::vector<std::uint8_t> pixels_;
  };

  std::vector<Vec2> Standing(const ScanPoints& points) const;
  // The best few poses of a coarse grid that are well apart, the best first.
  std::vector<Pose2> Search(const std::vector<Vec2>& places, const Window& window) const;
  Sighting Refine(const std::vector<Vec2>& places, Pose2 vehicle) const;

  double cell_size_m_;
  double range_m_;
  double step_height_m_;
  double vehicle_height_m_;
  std::vector<Vec2> landmarks_;
  Nearness coarse_;
  Nearness fine_;
};

}  // namespace screeway
