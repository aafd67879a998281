#include "perception/terrain/ground_survey.h"

#include <Eigen/Cholesky>

#include "common/grid/cell_patch.h"

namespace screeway {
namespace {

constexpr int kCellsPerBlockSide = 5;
// More than three rows, so that a plane is well held.
constexpr int kLeastCells = 16;

// The running sums for the plane z = a + b x + c y by least squares.
struct PlaneSums {
  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
  Eigen::Vector3d heights = Eigen::Vector3d::Zero();
  double squares = 0;

  void Add(Vec2 place, double z) {
    const Eigen::Vector3d terms(1, place.x, place.y);
    normal += terms * terms.transpose();
    heights += z * terms;
    squares += z * z;
  }
  double count() const { return normal(0, 0); }
};

char SurveyByte(double value) { return static_cast<char>(std::lround(std::min(value, 254.0))); }

}  // namespace

GroundPatch SurveyGround(const std::vector<Verdict>& verdicts, const Lattice& cells, Vec2 centre,
                         double range) {
  const Lattice blocks(kCellsPerBlockSide * cells.size());
  const CellBox box = CellBox::Around(blocks.CellAt(centre), blocks.CellsIn(range));
  std::vector<PlaneSums> planes(box.area());
  for (const Verdict& verdict : verdicts) {
    const Vec2 place = cells.Centre(verdict.cell);
    const Cell block = blocks.CellAt(place);
    if (verdict.finding == Finding::kFree && verdict.witnesses > 0 && box.Contains(block)) {
      planes[box.IndexOf(block)].Add(place - blocks.Centre(block), verdict.point.z());
    }
  }

  GroundPatch patch;
  patch.set_first_i(box.low.i);
  patch.set_first_j(box.low.j);
  patch.set_width(box.width());
  patch.set_block_size_m(blocks.size());
  std::string& slopes =
      patch.mutable_slope_deg()->assign(planes.size(), static_cast<char>(kUnmeasured));
  std::string& roughnesses =
      patch.mutable_roughness_mm()->assign(planes.size(), static_cast<char>(kUnmeasured));
  for (std::size_t k = 0; k < planes.size(); ++k) {
    const PlaneSums& sums = planes[k];
    if (sums.count() < kLeastCells) continue;
    const Eigen::Vector3d plane = sums.normal.llt().solve(sums.heights);
    const double residue = std::max(sums.squares - plane.dot(sums.heights), 0.0);
    slopes[k] = SurveyByte(Degrees(std::atan(plane.tail<2>().norm())));
    roughnesses[k] = SurveyByte(1000 * std::sqrt(residue / sums.count()));
  }
  return patch;
}

}  // namespace screeway
