#include "perception/terrain/ground_tests.h"

#include "perception/terrain/plane_fit.h"

namespace screeway {
namespace {

constexpr int kWidestShadowCells = 16;
constexpr float kShortShadowCells = 6;
constexpr int kSamplesAlong = 12;
constexpr int kSamplesAcross = 5;
// The belly is tested where the ground sags by this share of the limit along the body.
constexpr double kSagShare = 0.7;

// Ledges run in lines, so near a known one this share of a step is a narrow failure.
constexpr float kLikelyLedge = 0.7F;

bool IsNearALedge(const GroundLayer& layer, Cell cell) {
  bool found = false;
  CellBox::Around(cell, 3).ForEach([&](Cell other) {
    found |= layer.Get(other).ledge.failed() || layer.Get(other).terrain() == TERRAIN_HOLE;
  });
  return found;
}

// The gentler of the slopes on two sides, so that a stone or an edge makes no slope.
float Gentler(float a, float b) {
  if (a * b <= 0) return 0;
  return std::abs(a) < std::abs(b) ? a : b;
}

}  // namespace

GroundTests::GroundTests(const Config& config)
    : rules_(config),
      lattice_(config.perception().cell_size_m()),
      max_unevenness_(config.perception().max_unevenness_m()),
      body_(BodyOf(config.vehicle())) {
  const double half_length = (body_.front + body_.rear) / 2;
  for (int eighths = 0; eighths < 4; ++eighths) {
    half_spans_.push_back(
        lattice_.CellAt(lattice_.Centre({0, 0}) + half_length * Direction(eighths * kPi / 4)));
  }
}

void GroundTests::Run(const GroundView& view, const Frame& vehicle, GroundLayer& layer) const {
  view.near_box().ForEach([&](Cell cell) {
    if (!view.At(cell).seen()) return;
    TestSlope(view, cell, layer.PlantErrorAt(cell), layer.At(cell));
    if (view.At(cell).sighting == Sighting::kMeasured && !IsPlainlyLevel(layer, cell))
      TestLedge(cell, true, layer);
  });
  CellBox::Around(lattice_.CellAt(vehicle.origin()), lattice_.CellsIn(layer.near_range()))
      .ForEach([&](Cell cell) {
        // The body covers a great many cells, so every other one is enough.
        if (max_unevenness_ == 0 || (cell.i + cell.j) % 2 != 0 || !layer.NearHeight(cell)) return;
        // A new mark beside the body is too late to steer by, and would pin it where it stands.
        const double beside = body_.DistanceTo(vehicle.ToLocal(lattice_.Centre(cell)));
        if (beside <= body_.half_width) return;
        Ground& ground = layer.At(cell);
        const float error = layer.PlantErrorAt(cell);
        ground.uneven.Add(
            static_cast<float>((WorstUnevenness(layer, cell) - error) / max_unevenness_));
      });
}

void GroundTests::TestSlope(const GroundView& view, Cell cell, float error, Ground& ground) const {
  const float z = view.At(cell).z;
  const auto rise_to = [&](Cell other, float height_error) {
    const float rise = view.At(other).seen() ? view.At(other).z - z : 0;
    return rise - std::clamp(rise, -height_error, height_error);
  };
  const auto slope_less = [&](float height_error) {
    const auto along = [&](Cell way) {
      return Gentler(rise_to(cell + way + way, height_error),
                     -rise_to(cell - way - way, height_error));
    };
    const float east = along({1, 0});
    const float north = along({0, 1});
    return std::sqrt(east * east + north * north) / (2 * rules_.cell);
  };
  const float slope = slope_less(error);
  const float share = slope / rules_.max_slope;
  // Plants may explain a plainly steep rise on both sides, but a bank is as likely.
  const bool overgrown_bank = error > 0 && slope_less(0) > rules_.max_slope * Tally::kPlainShare;
  // Where only one side is seen, a steep fall or rise there is grounds for suspicion and no more.
  const bool one_sided = std::ranges::any_of(kSides, [&](Cell way) {
    const float near = rise_to(cell + way, error);
    return !view.At(cell - way - way).seen() &&
           std::abs(Gentler(near, rise_to(cell + way + way, error) - near)) >
               rules_.max_slope * rules_.cell * Tally::kPlainShare;
  });
  ground.slope = std::max(slope, (ground.slope + slope) / 2);
  // Without neighbours a cell cannot show that it is level, so it keeps the verdict that it has.
  const auto is_seen = [&](Cell way) { return view.At(cell + way).seen(); };
  if (share <= 1 && (one_sided || overgrown_bank)) return ground.steep.Suspect();
  if (share > 1 || ground.steep.suspect() || std::ranges::all_of(kSides, is_seen))
    ground.steep.Add(share);
}

bool GroundTests::IsPlainlyLevel(const GroundLayer& layer, Cell cell) const {
  const Ground& ground = layer.Get(cell);
  bool level = ground.ledge.clear();
  for (const Cell way : kSides) {
    const Ground& other = layer.Get(cell + way);
    level &= other.z_measured && std::abs(other.z - ground.z) < rules_.step / 3;
  }
  return level;
}

void GroundTests::TestLedge(Cell cell, bool look_up, GroundLayer& layer) const {
  const Ground& top = layer.Get(cell);
  const auto is_comparable = [&](const Ground& other) {
    return other.z_measured && other.support > 0 &&
           std::abs(other.time_s - top.time_s) < kComparableSeconds;
  };
  // A single height may be that of dust or of a false echo, so each side of a ledge needs two.
  const auto is_seconded = [&](Cell place) {
    return std::ranges::any_of(kSides, [&](Cell way) {
      const Ground& other = layer.Get(place + way);
      return other.z_measured && std::abs(other.z - layer.Get(place).z) < rules_.step / 2;
    });
  };
  // How steeply the ground falls from there, the way that is tested.
  const auto fall_from = [&](Cell from, Cell way, float if_unknown) {
    const Ground& first = layer.Get(from);
    const Ground& last = layer.Get(from + way + way);
    if (!first.z_measured || !last.z_measured) return if_unknown;
    return std::clamp((first.z - last.z) / (2 * rules_.cell), 0.0F, rules_.max_slope);
  };
  float worst = 0;
  bool surrounded = true;
  for (const Cell way : kSides) {
    Cell beyond = cell;
    int tested = 0;
    // The face of a step may have a cell of its own, so the cell after the next is tested too.
    for (int gap = 0; gap < kWidestShadowCells && (gap < 2 || tested == 0); ++gap) {
      beyond = beyond + way;
      const Ground& bottom = layer.Get(beyond);
      if (!is_comparable(bottom)) {
        // An older height cannot show a drop, but it can show that the ground goes on.
        if (gap >= 2 && bottom.z_measured && bottom.support > 0 && top.z - bottom.z < rules_.step)
          break;
        continue;
      }
      ++tested;
      if (look_up && gap < 2 && bottom.z - top.z > rules_.step) TestLedge(beyond, false, layer);
      const Ground& next = layer.Get(cell + way);
      if (gap == 1 && next.z_measured && top.z - next.z < rules_.step / 3) continue;
      if (top.z - bottom.z < rules_.step || !is_seconded(cell) || !is_seconded(beyond)) continue;
      const float run = static_cast<float>(gap + 1) * rules_.cell;
      const float gentle = rules_.max_slope / 4;
      const float slope = std::max(fall_from(cell - way - way, way, gentle),
                                   fall_from(beyond, way, gap < 2 ? gentle : rules_.max_slope));
      // A long shadow has room for a drivable ramp, however level the ground on its sides.
      const float explained =
          slope * (run + rules_.cell) +
          rules_.max_slope * std::max(run - kShortShadowCells * rules_.cell, 0.0F);
      const float error = layer.PlantErrorAt(cell) + layer.TiltErrorBetween(top, bottom);
      float share = (top.z - bottom.z - explained - error) / rules_.step;
      if (share > kLikelyLedge && share <= 1 && IsNearALedge(layer, cell))
        share = Tally::kPlainShare;
      if (gap < 2) {
        worst = std::max(worst, share);
      } else if (share > 1 && top.range < bottom.range + run / 2) {
        // The occupancy layer has the face of a step that rises towards the sensor. This one falls
        // away, anywhere in the shadow.
        for (Cell shadow = cell + way; shadow != beyond; shadow = shadow + way)
          layer.AddHollow(shadow);
      }
    }
    surrounded &= tested > 1;
  }
  // Without neighbours a cell cannot show that it is no ledge, so it keeps the verdict that it has.
  if (worst > 1 || (surrounded && worst < 0.5F)) layer.At(cell).ledge.Add(worst);
}

double GroundTests::WorstUnevenness(const GroundLayer& layer, Cell cell) const {
  double most = kSagShare * max_unevenness_;
  std::optional<Cell> bend;
  for (const Cell span : half_spans_) {
    const std::optional<float> ahead = layer.NearHeight(cell + span);
    const std::optional<float> behind = layer.NearHeight(cell - span);
    const double sag = ahead && behind ? std::abs((*ahead + *behind) / 2 - layer.Get(cell).z) : 0;
    if (sag <= most) continue;
    most = sag;
    bend = span;
  }
  // A body that crosses a bend obliquely has a corner farthest from its plane.
  double worst = 0;
  for (int skew = -2; bend && worst <= max_unevenness_ && skew <= 2; ++skew) {
    const double heading = std::atan2(bend->j, bend->i) + skew * kPi / 8;
    worst = std::max(worst, UnevennessAt(layer, Frame({lattice_.Centre(cell), heading})));
  }
  return worst;
}

double GroundTests::UnevennessAt(const GroundLayer& layer, const Frame& middle) const {
  constexpr int kSamples = kSamplesAlong * kSamplesAcross;
  std::array<std::pair<Vec2, double>, kSamples> samples;
  int count = 0;
  PlaneFit fit;
  for (int k = 0; k < kSamples; ++k) {
    const int along = k / kSamplesAcross;
    const int across = k % kSamplesAcross;
    const Vec2 offset{(along / (kSamplesAlong - 1.0) - 0.5) * (body_.front + body_.rear),
                      (across / (kSamplesAcross - 1.0) - 0.5) * 2 * body_.half_width};
    const Cell cell = lattice_.CellAt(middle.ToWorld(offset));
    // The body cannot stand there anyway, and the other heights may be from beyond a cliff.
    if (layer.Get(cell).support <= 0 || layer.Get(cell).steep.failed() ||
        layer.Get(cell).ledge.failed())
      return 0;
    const std::optional<float> z = layer.NearHeight(cell);
    if (!z) continue;
    samples[count] = {lattice_.Centre(cell) - middle.origin(), *z};
    // A sample on an edge stands for half as much ground.
    fit.Add(samples[count++].first, *z,
            (along % (kSamplesAlong - 1) == 0 ? 0.5 : 1) *
                (across % (kSamplesAcross - 1) == 0 ? 0.5 : 1));
  }
  if (2 * count < kSamples) return 0;
  const Eigen::Vector3d plane = fit.Solve();
  double worst = 0;
  for (const auto& [place, z] : std::span(samples).first(count)) {
    worst = std::max(worst, std::abs(z - plane.dot(PlaneFit::TermsOf(place))));
  }
  return worst;
}

}  // namespace screeway
