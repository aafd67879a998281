#include "perception/voting/sector_watch.h"

#include "common/arcs.h"

namespace screeway {
namespace {

// A sector is measured when this share of the rays that point into it come back.
constexpr double kLeastEchoShare = 0.02;

}  // namespace

SectorWatch::SectorWatch(const Config& config)
    : max_age_s_(config.obstacle_voter().max_scan_age_s()) {
  const RangefinderConfig& sensor = config.rangefinder();
  const double rays = sensor.rows() * std::min(sensor.columns(), 512U) * 360.0 / kSectors /
                      sensor.horizontal_fov_deg();
  fewest_echoes_ = std::max(static_cast<int>(kLeastEchoShare * rays), 2);
  measured_s_.fill(-kInfinity);
  const FieldOfView field(sensor);
  // A direction in which only the lowest beam grazes far ground is dark on any slope.
  const double far =
      std::max(config.perception().ground_range_m() / 2, 1.1 * BlindRadiusOf(sensor));
  const Footprint body = BodyOf(config.vehicle());
  for (const int reverse : {0, 1}) {
    for (const double curvature : ArcCurvatures(config)) {
      auto& sectors = sectors_of_arcs_[reverse].emplace_back();
      for (int k = 1; k <= kPointsOnAnArc; ++k) {
        const double run = config.arcs().length_m() * k / kPointsOnAnArc;
        const Vec2 bumper = Frame(AlongArc({}, curvature, reverse != 0 ? -run : run))
                                .ToWorld({reverse != 0 ? -body.rear : body.front, 0});
        const Vec2 direction = bumper - field.mount();
        // A lidar that looks down steeply covers the near ground, and one that looks level the far.
        const bool covered =
            field.Holds(bumper, 0, kPi / kSectors) ||
            field.Holds(field.mount() + far * Direction(Bearing(direction)), 0, kPi / kSectors);
        sectors[k - 1] = covered ? SectorOf(direction) : kNotCovered;
      }
    }
  }
}

void SectorWatch::Add(double time_s, const Sweep& sweep, const Pose2& vehicle) {
  std::array<int, kSectors> echoes{};
  const Frame frame({{}, vehicle.heading});
  for (const Sweep::Sector& part : sweep.sectors()) {
    echoes[SectorOf(frame.ToLocal({part.direction.x(), part.direction.y()}))] += part.echoes;
  }
  for (int sector = 0; sector < kSectors; ++sector) {
    if (echoes[sector] >= fewest_echoes_) measured_s_[sector] = time_s;
  }
}

// Votes stay in force for max_age_s_ after their scan, so a sector counts as dark after only half
// that time without echoes.
bool SectorWatch::IsDark(int sector, double time_s) const {
  return std::abs(time_s - measured_s_[sector]) > max_age_s_ / 2;
}

bool SectorWatch::Works(double time_s) const {
  return !IsDark(static_cast<int>(std::ranges::max_element(measured_s_) - measured_s_.begin()),
                 time_s);
}

void SectorWatch::Restrict(std::span<const SectorWatch* const> lidars, double time_s,
                           Votes& votes) {
  bool may_turn = true;
  for (const int reverse : {0, 1}) {
    ArcVotes& arcs = reverse != 0 ? *votes.mutable_reverse() : *votes.mutable_forward();
    for (int arc = 0; arc < arcs.speed_limits_m_s_size(); ++arc) {
      for (int point = 0; point < kPointsOnAnArc; ++point) {
        bool covered = false;
        bool measured = false;
        bool watched = false;
        for (const SectorWatch* lidar : lidars) {
          const int sector = lidar->sectors_of_arcs_[reverse][arc][point];
          if (sector == kNotCovered) continue;
          covered = true;
          measured |= !lidar->IsDark(sector, time_s);
          watched |= measured || lidar->Works(time_s);
        }
        if (!covered || measured) continue;
        may_turn &= watched;
        arcs.set_speed_limits_m_s(arc, 0);
        votes.set_reason(watched || lidars.size() == 1
                             ? "the lidar measures nothing in the direction of travel"
                             : "the lidar that covers the direction of travel is silent");
      }
    }
  }
  if (!may_turn && votes.has_turn())
    std::ranges::fill(*votes.mutable_turn()->mutable_speed_limits_m_s(), 0);
}

int SectorWatch::SectorOf(Vec2 direction) {
  return static_cast<int>(std::lround(Bearing(direction) / (2 * kPi) * kSectors) + kSectors) %
         kSectors;
}

}  // namespace screeway
