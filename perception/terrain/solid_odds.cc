#include "perception/terrain/solid_odds.h"

namespace screeway {
namespace {

constexpr double kParts = 4;  // Each side of a cell is divided into this many.
// The opacities of one cell's length of clear air, of the thickest dust, of the thickest plants and
// of a wall.
constexpr float kClearAir = 0.004F;
constexpr float kThickestAir = 0.03F;
constexpr float kThickestPlants = 0.4F;
constexpr float kWideSolid = 0.9F;
// Tufts are this many times as opaque as the plants around them.
constexpr float kTuftContrast = 2;

// What each hit and each pass adds to the log odds of a solid with those opacities against that
// background.
struct Weights {
  Weights(const Bands& solid, const Bands& background)
      : hit((solid / background).log()), pass(((1 - solid) / (1 - background)).log()) {}

  Bands hit;
  Bands pass;
};

// The log odds of a solid, in the best run of bands above the step height.
float LogOdds(const OccupancyColumn& column, const Weights& weights) {
  const Bands each = column.hits * weights.hit + (column.rays - column.hits) * weights.pass;
  float best = 0;
  float run = 0;
  for (int band = 1; band < kBands; ++band) {
    run = std::max(run + each[band], 0.0F);
    best = std::max(best, run);
  }
  return best;
}

Bands ThickestBackground() {
  Bands background = Bands::Constant(kThickestAir);
  background.head<kFirstBandAbovePlants>() = kThickestPlants;
  return background;
}

// The log odds of a stake against plants, from the share of the hits that are in the two fullest
// parts. Plants spread their hits along each of the lidar's columns that cross the cell.
float StakeLogOdds(const OccupancyColumn& column, double columns_across) {
  const float all = std::min(column.part_hits.sum(), 2 * kRaysRemembered);
  if (all < kSolidLogOdds) return 0;
  auto parts = column.part_hits;
  std::partial_sort(parts.begin(), parts.begin() + 2, parts.end(), std::greater());
  const float share = (parts[0] + parts[1]) / parts.sum();
  const float plants =
      kTuftContrast / 3 / static_cast<float>(std::clamp(columns_across, 1.0, kParts));
  const float stake = (1 + plants) / 2;
  return all *
         (share * std::log(stake / plants) + (1 - share) * std::log((1 - stake) / (1 - plants)));
}

}  // namespace

float PlainLogOdds(const OccupancyColumn& column) {
  static const Weights plain(Bands::Constant(kWideSolid), ThickestBackground());
  return LogOdds(column, plain);
}

void WeighAgainst(const Bands& around, double columns_across, float plant_height,
                  OccupancyColumn& column) {
  const float air = std::clamp(kTuftContrast * around.mean(), kClearAir, kThickestAir);
  Bands background = (kTuftContrast * around).max(air);
  for (int band = 1; band < kBands; ++band) {
    // Plants thin out upward, but a tuft may be as thick a band higher.
    background[band] =
        std::max(background[band], std::min(background[band - 1], kThickestPlants) / 2);
  }
  background = background.min(ThickestBackground());
  if (column.hits.tail<kBands - 1>().sum() > 0) {
    // Where no tuft reaches, a solid may be of any opacity, as foliage is.
    Bands thin = (4 * background).max(kThinSolid);
    thin.tail<kBandsAbovePlants - 1>() = thin.max(column.opacity).tail<kBandsAbovePlants - 1>();
    column.log_odds = std::max(LogOdds(column, {thin.min(kWideSolid), background}),
                               LogOdds(column, {Bands::Constant(kWideSolid), background}));
  }
  // A stake that was found from near is not lost by being too far away to be told from plants.
  column.log_odds =
      std::max(column.log_odds, StakeLogOdds(column, column.solid ? kParts : columns_across));

  // Growth that is too tall may be too thin at its top to show in one cell, but shows in many.
  const float below = around.head<kFirstBandAbovePlants>().sum();
  const bool too_tall = below > kThickestPlants && around[kFirstBandAbovePlants] > kThickestAir;
  const float above_plants = column.hits.tail<kBandsAbovePlants>().sum();
  column.overgrown = column.overgrown ? above_plants > kFaintestEcho : above_plants > 1 && too_tall;
  if (column.overgrown) column.log_odds = std::max(column.log_odds, kSolidLogOdds);

  // Dust is as thick above the plants' height as below it.
  const float thickness =
      below - kFirstBandAbovePlants * around.tail<kBandsAbovePlants>().maxCoeff();
  const bool plants = column.top > 0 && thickness > 2 * kThickestAir;
  const float hidden = 1 - std::exp(-2 * thickness);
  column.hindrance = plants ? hidden * std::sqrt(std::min(column.top / plant_height, 1.0F)) : 0;
}

}  // namespace screeway
