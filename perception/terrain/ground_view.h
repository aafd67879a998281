#pragma once

#include <vector>

#include "common/grid/cell.h"
#include "perception/scan/sweep.h"
#include "perception/terrain/ground_line.h"

namespace screeway {

// What one sweep says of a cell's ground. Where lines disagree, the later value counts.
enum class Sighting : std::uint8_t {
  kNone,
  kBlind,     // Under the lowest beam, where the operator vouches for the ground.
  kBridged,   // Between two beams that agree.
  kDip,       // A ray passed a little under where the ground should be, and met a far wall.
  kHollow,    // A ray passed well under it, or did not come back from it.
  kMeasured,  // An echo is from the ground, or from something low enough to drive over.
};

// The ground in one sweep, on the map's cells. No height is compared with another sweep's, since a
// degree of error in the attitude is 0.35 m at 20 m. Heights count from the sweep's origin.
class GroundView {
 public:
  struct Place {
    float lowest = INFINITY;  // The lowest echo, and how far that is from the sensor.
    float distance = 0;
    float z = 0;
    float error = INFINITY;  // The ground may be this much above z.
    std::int16_t votes = 0;  // The lines that take the lowest echo for ground, less the others.
    Sighting sighting = Sighting::kNone;
    bool firm = false;  // No boulder's top can have been taken for this ground.

    bool seen() const { return sighting == Sighting::kMeasured || sighting == Sighting::kBridged; }
  };

  explicit GroundView(const Config& config);

  void Find(const Sweep& sweep, bool mark_blind_ring);

  // Holds every echo of the sweep, with some cells to spare on each side.
  const CellBox& box() const { return box_; }
  int side() const { return side_; }
  // The part of box() in which the ground is mapped.
  const CellBox& near_box() const { return near_box_; }
  const Place& At(int index) const { return places_[index]; }
  const Place& At(Cell cell) const { return places_[box_.IndexOf(cell)]; }
  // The index of the place of a point that counts from the sweep's origin, and is within range.
  int IndexAt(float x, float y) const {
    return static_cast<int>(y * per_metre_ + corner_.y()) * side_ +
           static_cast<int>(x * per_metre_ + corner_.x());
  }
  // Which of the cell's 4 by 4 parts holds the point.
  int PartAt(float x, float y) const {
    return (static_cast<int>(4 * (y * per_metre_ + corner_.y())) & 3) * 4 +
           (static_cast<int>(4 * (x * per_metre_ + corner_.x())) & 3);
  }
  // The indices of the places that have an echo.
  std::span<const int> occupied() const { return occupied_; }
  // The index of the place of each of the sweep's echoes.
  std::span<const int> echo_indices() const { return echo_indices_; }

 private:
  struct Crossing {
    int index;
    float distance;
  };

  void GatherLowestEchoes(std::span<const Sweep::Echo> echoes);
  // Finds the ground along a sector's line. The line is at least `least_m` long, even where no echo
  // is.
  void Walk(const Sweep& sweep, int sector, float least_m);
  // Each of these takes the samples from one that is ground up to the next, or to the line's end.
  void EstimateHeights(std::size_t from, std::size_t to);
  void ExplainGap(const Sweep& sweep, int sector, std::size_t from, std::size_t to);
  bool FindHollow(std::size_t from, std::size_t low);
  bool FindWater(const Sweep& sweep, int sector, std::size_t from, std::size_t to);
  void MarkBlindRing(const Sweep& sweep, int sector);
  // Marks the line's cells that come after the sample's and lie between the two distances.
  void Mark(std::size_t sample, float from_distance, float to_distance, Sighting sighting);
  // The lowest echo in the eight cells around.
  float LowestBeside(int index) const;
  Trend TrendFrom(std::size_t sample) const;

  TerrainRules rules_;
  float trusted_ring_;
  Lattice lattice_;
  float per_metre_;
  int side_;
  CellBox box_;
  CellBox near_box_;
  Eigen::Vector2f corner_;  // The sweep's origin, in cells from the box's corner.
  std::vector<Place> places_;
  std::vector<int> echo_indices_;
  std::vector<std::uint64_t> lowest_keys_;
  std::vector<int> occupied_;  // The places with an echo.
  // The cells and echoes of the line that is being walked. A sample's `place` indexes crossings_.
  std::vector<Crossing> crossings_;
  std::vector<LineSample> samples_;
};

}  // namespace screeway
