#include "planner/map/movers.h"

#include "common/conversions.h"

namespace screeway {
namespace {

// Paths keep this much more room than perception asks for, so that they can be driven.
constexpr double kSpareMetres = 0.3;
// A mover is overtaken when it is slower than this share of the cruising speed, and heads the
// vehicle's way to within kSameWay. Once begun, overtaking goes on to within kStillSameWay.
constexpr double kOvertakenSpeedShare = 0.5;
constexpr double kSameWay = Radians(30);
constexpr double kStillSameWay = Radians(70);
// The vehicle keeps clear of where an overtaken mover will be for this many seconds, with a berth
// that is kOvertakingBerthMetres wider than a standing mover's.
constexpr int kOvertakingSeconds = 4;
constexpr double kOvertakingBerthMetres = 1.2;
constexpr double kBetweenAttemptsSeconds = 20;

}  // namespace

Movers::Movers(const Config& config, GlobalMap& map, Aging& aging)
    : map_(map),
      aging_(aging),
      sight_m_(config.perception().ground_range_m()),
      rear_m_(config.vehicle().rear_m()),
      cruise_m_s_(config.controller().cruise_speed_m_s()),
      overtakes_from_s_(config.manoeuvres().enabled() ? 0 : kInfinity) {
  const PeopleRules rules(config);
  const double room = std::max(rules.slow_within_m, rules.stop_within_m) + kSpareMetres;
  berth_m_ = std::max(room - config.manoeuvres().margin_m(), map.fine().size());
  memory_s_ = rules.wait_for_movers_s;
}

void Movers::Draw(const Tracks& tracks, const Pose2& vehicle, std::uint32_t leader) {
  now_s_ = tracks.time_s();
  std::set<Cell> cells;
  std::set<std::uint32_t> overtaken;
  for (const Track& track : tracks.tracks()) {
    if (track.id() != leader && track.state() != TRACK_MOVING && track.reach_m() == 0 &&
        track.certainty() >= kPersonShapedCertainty) {
      standing_[track.id()].track = track;
      standing_[track.id()].heard_s = now_s_;
      continue;
    }
    standing_.erase(track.id());
    if (track.id() == leader || !MayOvertake(track, vehicle)) continue;
    overtaken.insert(track.id());
    for (int second = 0; second <= kOvertakingSeconds; ++second)
      Cover(track, second * VelocityOf(track), berth_m_ + kOvertakingBerthMetres, cells);
  }
  overtaken_ = std::move(overtaken);

  const auto is_near = [&](const Standing& one) {
    return Distance(ToVec2(one.track.position()), vehicle.position) < sight_m_;
  };
  std::erase_if(standing_, [&](const auto& entry) {
    return std::abs(now_s_ - entry.second.heard_s) > (is_near(entry.second) ? 0 : memory_s_);
  });
  for (auto& [id, one] : standing_) {
    one.sought &= !is_near(one);
    if (HasMoved(one.track) && !one.sought) Cover(one.track, {}, berth_m_, cells);
  }
  for (const Cell cell : drawn_) {
    if (!cells.contains(cell)) map_.Alter(cell, [](auto& fine) { fine.mover = false; });
  }
  for (const Cell cell : cells) map_.Alter(cell, [](auto& fine) { fine.mover = true; });
  drawn_ = std::move(cells);
}

const Track* Movers::At(Vec2 hazard) const {
  for (const auto& [id, one] : standing_) {
    if (Distance(hazard, ToVec2(one.track.position())) < RadiusOf(one.track)) return &one.track;
  }
  return nullptr;
}

double Movers::RadiusOf(const Track& track) const {
  return Norm({track.length_m(), track.width_m()}) / 2 + (HasMoved(track) ? berth_m_ : 0) +
         std::max(1.5 * map_.fine().size(), kSpareMetres);
}

bool Movers::Seek(std::uint32_t id, Vec2 vehicle) {
  Standing& one = standing_.at(id);
  if (Distance(ToVec2(one.track.position()), vehicle) < sight_m_) return false;
  one.sought = true;
  aging_.DoubtAround(ToVec2(one.track.position()), RadiusOf(one.track));
  return true;
}

void Movers::StopOvertaking() { overtakes_from_s_ = now_s_ + kBetweenAttemptsSeconds; }

bool Movers::MayOvertake(const Track& track, const Pose2& vehicle) const {
  const Vec2 velocity = VelocityOf(track);
  const double astray = std::abs(WrapAngle(Bearing(velocity) - vehicle.heading));
  return track.state() == TRACK_MOVING && now_s_ >= overtakes_from_s_ &&
         Norm(velocity) < kOvertakenSpeedShare * cruise_m_s_ &&
         astray < (overtaken_.contains(track.id()) ? kStillSameWay : kSameWay) &&
         Frame(vehicle).ToLocal(ToVec2(track.position())).x > -rear_m_;
}

void Movers::Cover(const Track& track, Vec2 shift, double berth, std::set<Cell>& cells) const {
  const Lattice& fine = map_.fine();
  for (const auto& [centre, radius] : DiscsOf(track)) {
    const Vec2 middle = centre + shift;
    const double reach = radius + berth;
    CellBox::Around(fine.CellAt(middle), fine.CellsIn(reach)).ForEach([&](Cell cell) {
      if (Distance(fine.Centre(cell), middle) < reach) cells.insert(cell);
    });
  }
}

}  // namespace screeway
