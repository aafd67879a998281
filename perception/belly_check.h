#pragma once

#include <optional>
#include <vector>

#include "perception/local_map.h"

namespace screeway {

// Finds swales and humps whose slopes are all drivable, but on which the body would ground.
//
// One sweep seldom sees both rims and the bottom of a swale, so this alone compares heights between
// sweeps. It keeps only near and recent ones, whose errors are well under its threshold.
class BellyCheck {
 public:
  explicit BellyCheck(const Config& config);

  // Takes the free ground from a sweep's verdicts, and adds a verdict for each cell that the middle
  // of the body must not stand on.
  void AddTo(std::vector<Verdict>& verdicts, const LocalMap& map, Vec2 sensor,
             const Frame& vehicle);

 private:
  struct Height {
    Cell cell;
    float z = 0;
    std::int64_t sweep = -1;
  };

  std::size_t SlotOf(Cell cell) const;
  std::optional<float> HeightOf(Cell cell) const;
  // The direction in which the ground bends most over the body's length, if that is enough to
  // matter.
  std::optional<double> BendAt(Cell cell) const;
  // How far the ground under the body is from its best plane; 0 if that cannot be told.
  double UnevennessAt(const Frame& middle, const LocalMap& map) const;

  Lattice lattice_;
  double limit_;
  Footprint body_;
  double length_;
  double range_;
  std::int64_t kept_sweeps_;
  std::int64_t sweep_ = 0;
  int side_;
  std::vector<Cell> half_spans_;
  std::vector<Height> heights_;  // A square that wraps round as the vehicle moves.
};

}  // namespace screeway
