#include "planner/route/route_guide.h"

namespace screeway {
namespace {

// The planned route's direction is taken over this share of the turning radius, and at least over
// the body's length.
constexpr double kLookShare = 0.7;

}  // namespace

RouteGuide::RouteGuide(const Config& config, const Router& router, Vec2 centre, double radius)
    : router_(router),
      config_(config.manoeuvres()),
      blocked_factor_(config.planner().buffer_cost()),
      turns_(config),
      look_m_(std::max(kLookShare * turns_.radius,
                       config.vehicle().front_m() + config.vehicle().rear_m())),
      box_(CellBox::Around(router.lattice().CellAt(centre), router.lattice().CellsIn(radius))),
      signposts_(box_.Grown(1).area()) {}

RouteGuide::Advice RouteGuide::AdviceAt(const Frame& pose, bool reverse) {
  const Lattice& lattice = router_.lattice();
  const Cell own = lattice.CellAt(pose.origin());
  if (!box_.Contains(own)) return {};
  Advice advice;
  Vec2 direction;
  // The body may fit in a cell that the coarse C-space blocks, so a neighbour may stand in.
  CellBox::Around(own, SignpostAt(own).cost == kInfinity ? 1 : 0).ForEach([&](Cell cell) {
    const Signpost& signpost = SignpostAt(cell);
    const Vec2 offset = lattice.Centre(cell) - pose.origin();
    const double cost =
        signpost.cost +
        FactorAt(pose.origin()) * (cell == own ? Dot(offset, signpost.direction) : Norm(offset));
    if (cost >= advice.route) return;
    advice.route = std::max(cost, 0.0);
    advice.exact = signpost.exact;
    direction = signpost.direction;
  });
  if (advice.route == kInfinity) return advice;

  // Turning through an angle at the tightest radius is this much longer than going straight.
  const double sine = std::abs(Cross(pose.forward(), direction));
  const double angle = advice.exact ? std::atan2(sine, Dot(pose.forward(), direction)) : 0;
  const double gear_change = config_.gear_change_cost_m();
  const double forward = turns_.radius * (angle - sine) + (reverse ? gear_change : 0);
  const double backward = (config_.reverse_cost() - 1) * advice.route +
                          config_.reverse_cost() * turns_.radius * (kPi - angle - sine) +
                          (reverse ? 0 : gear_change);
  const double on_the_spot =
      turns_.spot_cost < kInfinity ? turns_.stop_cost + turns_.spot_cost * angle : kInfinity;
  advice.total = advice.route + std::min({forward, backward, on_the_spot});
  return advice;
}

double RouteGuide::FactorAt(Vec2 point) const {
  const double factor = router_.FactorAt(router_.lattice().CellAt(point));
  return factor == kInfinity ? blocked_factor_ : factor;
}

const RouteGuide::Signpost& RouteGuide::SignpostAt(Cell cell) {
  Signpost& signpost = signposts_[box_.Grown(1).IndexOf(cell)];
  if (signpost.cost >= 0) return signpost;
  const auto [cost, exact] = router_.CostFrom(cell);
  const std::vector<Vec2> route = router_.RouteFrom(cell, look_m_);
  const Vec2 way = route.back() - route.front();
  return signpost = {static_cast<float>(cost), exact, 1 / std::max(Norm(way), 1e-9) * way};
}

}  // namespace screeway
