#pragma once

#include "perception/terrain/ground_layer.h"
#include "perception/terrain/occupancy_column.h"

namespace screeway {

// What stands on the ground: for each cell with an echo above the ground, the rays that ended in it
// and the rays that passed, in bands of height. The share that ended is the band's opacity.
// solid_odds.h says how a solid is told from that.
class OccupancyLayer {
 public:
  OccupancyLayer(const Config& config, int side);

  // Adds to `judged` each cell whose column may have changed, and each resting solid.
  void Add(const Sweep& sweep, const GroundView& view, const GroundLayer& ground,
           std::vector<Cell>& judged);

  // A blank column where nothing stands.
  const OccupancyColumn& Get(Cell cell) const { return columns_[index_.Get(cell)]; }
  std::span<const OccupancyColumn> columns() const { return std::span(columns_).subspan(1); }
  // Whether the column has echoes above the step height and touches a solid, as the twigs of a bush
  // do.
  bool MayBeFringe(const OccupancyColumn& column) const;
  // Marks a solid that is known from elsewhere than the sensor.
  void AssumeSolid(Cell cell, bool wide);
  void Clear(Cell cell);

 private:
  OccupancyColumn& Open(Cell cell);
  bool IsBuried(const Sweep& sweep, const GroundView::Place& place,
                const OccupancyColumn& column) const;
  void PlaceBands(const Sweep& sweep, const GroundView::Place& place, const GroundLayer& ground,
                  OccupancyColumn& column) const;
  void CountHits(const Sweep& sweep, const GroundView& view, const GroundLayer& ground);
  void CountPasses(const Sweep& sweep, OccupancyColumn& column) const;
  // Says whether the column changed.
  bool Accumulate(bool moving, OccupancyColumn& column) const;
  Bands BackgroundOf(Cell cell) const;
  // Sets the log odds and the hindrance.
  void Weigh(Vec2 sensor, OccupancyColumn& column) const;
  bool IsSolid(const OccupancyColumn& column) const;
  void DropEmptyColumns(const CellBox& in_range);
  int BandOf(float height) const {
    return band_of_height_[static_cast<int>(height * ticks_per_metre_)];
  }

  TerrainRules rules_;
  Lattice lattice_;
  float fewest_hits_;
  double column_spacing_ = 0;  // Radians between the last sweep's columns of rays.
  int resting_sweeps_;
  std::array<float, kBands + 1> edges_;
  float ticks_per_metre_;
  std::vector<std::uint8_t> band_of_height_;
  WindowGrid<std::int32_t> index_;  // Into columns_, whose first stays blank.
  std::vector<OccupancyColumn> columns_;
  std::vector<std::int32_t> in_view_;  // Into columns_, for each place of the sweep's view.
  CellBox box_;                        // The cells of the sweep's view.
  std::vector<std::pair<float, float>>
      spans_;                // For each place, the heights at which an echo counts.
  std::vector<int> awake_;   // The columns that this sweep examines.
  std::vector<int> raised_;  // The numbers of the echoes that may be above the ground.
  std::uint32_t view_ = 1;   // Counts the sweeps on the move.
};

}  // namespace screeway
