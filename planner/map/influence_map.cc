#include "planner/map/influence_map.h"

#include "common/arcs.h"
#include "common/conversions.h"

namespace screeway {
namespace {

constexpr std::size_t kMostSetbacks = 1000;
constexpr double kLongestPauseSeconds = 3;
// In radii of a setback: how far away the vehicle has left it, and how near it drives through it.
constexpr double kLeftBehind = 3;
constexpr double kDrivenThrough = 0.4;

}  // namespace

InfluenceMap::InfluenceMap(const Config& config, GlobalMap& map)
    : map_(map),
      cost_(config.planner().setback_cost()),
      nose_m_(config.vehicle().front_m()),
      radius_m_(1 / config.vehicle().max_curvature_per_m()) {}

void InfluenceMap::Follow(const Pose& pose, bool driving) {
  const Frame frame(ToPose2(pose));
  const Vec2 nose = frame.ToWorld({nose_m_, 0});
  const bool forward = pose.speed_m_s() > kRestSpeed;
  if (!driving) {
    last_forward_s_.reset();
  } else if (forward) {
    last_forward_s_ = pose.time_s();
  } else if (last_forward_s_ && (pose.speed_m_s() < -kRestSpeed ||
                                 pose.time_s() > *last_forward_s_ + kLongestPauseSeconds)) {
    last_forward_s_.reset();
    const auto is_here = [&](Vec2 other) { return Distance(other, nose) < radius_m_; };
    if (std::ranges::none_of(recent_, is_here)) recent_.push_back(nose);
  }

  std::erase_if(recent_, [&](Vec2 setback) {
    const bool left = Distance(setback, frame.origin()) > kLeftBehind * radius_m_;
    if (left) Add(setback);
    return left;
  });
  const auto passed = std::ranges::find_if(setbacks_, [&](Vec2 setback) {
    const Vec2 local = frame.ToLocal(setback);
    return forward && local.x < 0 && Norm(local) < kDrivenThrough * radius_m_;
  });
  if (passed == setbacks_.end()) return;
  const Vec2 place = *passed;
  setbacks_.erase(passed);
  Redraw(place);
}

void InfluenceMap::Add(Vec2 setback) {
  setbacks_.push_back(setback);
  Redraw(setback);
  if (setbacks_.size() <= kMostSetbacks) return;
  const Vec2 oldest = setbacks_.front();
  setbacks_.pop_front();
  Redraw(oldest);
}

std::vector<Vec2> InfluenceMap::Setbacks() const {
  std::vector<Vec2> all(setbacks_.begin(), setbacks_.end());
  all.insert(all.end(), recent_.begin(), recent_.end());
  return all;
}

void InfluenceMap::Redraw(Vec2 around) {
  std::vector<Vec2> near;
  std::ranges::copy_if(setbacks_, back_inserter(near),
                       [&](Vec2 setback) { return Distance(setback, around) < 3 * radius_m_; });
  const Lattice& coarse = map_.coarse();
  CellBox::Around(coarse.CellAt(around), coarse.CellsIn(radius_m_)).ForEach([&](Cell cell) {
    double factor = 1;
    for (const Vec2 setback : near) {
      factor += (cost_ - 1) * std::max(1 - Distance(setback, coarse.Centre(cell)) / radius_m_, 0.0);
    }
    map_.costs().Set(Layer::kInfluence, cell, CostByte(factor));
  });
}

}  // namespace screeway
