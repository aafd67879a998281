#include "perception/voting/sector_watch.h"

#include "common/arcs.h"

namespace screeway {
namespace {

// A sector is measured when this share of the rays that point into it come back.
constexpr double kLeastEchoShare = 0.02;
constexpr int kPointsOnAnArc = 8;

}  // namespace

SectorWatch::SectorWatch(const Config& config)
    : max_age_s_(config.obstacle_voter().max_scan_age_s()) {
  const RangefinderConfig& sensor = config.rangefinder();
  const double rays = sensor.rows() * std::min(sensor.columns(), 512U) * 360.0 / kSectors /
                      sensor.horizontal_fov_deg();
  fewest_echoes_ = std::max(static_cast<int>(kLeastEchoShare * rays), 2);
  measured_s_.fill(-kInfinity);
  const Footprint body = BodyOf(config.vehicle());
  for (const int reverse : {0, 1}) {
    for (const double curvature : ArcCurvatures(config)) {
      std::vector<int>& sectors = sectors_of_arcs_[reverse].emplace_back();
      for (int k = 1; k <= kPointsOnAnArc; ++k) {
        const double run = config.arcs().length_m() * k / kPointsOnAnArc;
        const Vec2 bumper = Frame(AlongArc({}, curvature, reverse != 0 ? -run : run))
                                .ToWorld({reverse != 0 ? -body.rear : body.front, 0});
        const Vec2 direction = bumper - Vec2{sensor.x_m(), sensor.y_m()};
        const double off_axis = std::abs(WrapAngle(Bearing(direction) - Radians(sensor.yaw_deg())));
        if (sensor.horizontal_fov_deg() == 360 ||
            off_axis < Radians(sensor.horizontal_fov_deg() / 2) - kPi / kSectors) {
          sectors.push_back(SectorOf(direction));
        }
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

void SectorWatch::Restrict(double time_s, Votes& votes) const {
  // Votes stay in force for max_age_s_ after their scan, so a sector counts as dark after only half
  // that time without echoes.
  const auto dark = [&](int sector) {
    return std::abs(time_s - measured_s_[sector]) > max_age_s_ / 2;
  };
  for (const int reverse : {0, 1}) {
    ArcVotes& arcs = reverse != 0 ? *votes.mutable_reverse() : *votes.mutable_forward();
    for (int arc = 0; arc < arcs.speed_limits_m_s_size(); ++arc) {
      if (std::ranges::none_of(sectors_of_arcs_[reverse][arc], dark)) continue;
      arcs.set_speed_limits_m_s(arc, 0);
      votes.set_reason("the lidar measures nothing in the direction of travel");
    }
  }
}

int SectorWatch::SectorOf(Vec2 direction) {
  return static_cast<int>(std::lround(Bearing(direction) / (2 * kPi) * kSectors) + kSectors) %
         kSectors;
}

}  // namespace screeway
