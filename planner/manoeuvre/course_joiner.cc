#include "planner/manoeuvre/course_joiner.h"

#include <array>

namespace screeway {
namespace {

// A course is joined by a turn of one of these multiples of the turning radius.
constexpr std::array kJoiningRadii{6.0, 2.5, 1.0};
// A joining turn may be at most this many turning radii longer than the straight line.
constexpr double kLongestJoin = 10;
// Joining is tried from this many states, and after that from every tenth.
constexpr int kEagerJoins = 150;
// Of the turns between two poses, only the cheapest few are checked against the surroundings.
constexpr int kTurnsChecked = 3;

}  // namespace

void CourseJoiner::TryFrom(const Origin& from, const Rejoin& rejoin) {
  if (!rejoin.IsNear(from.pose.position) || (++tries_ > kEagerJoins && tries_ % 10 != 0)) return;
  for (const PathPoint& entry : rejoin.entries()) {
    for (const double multiple : kJoiningRadii) {
      TurnRules rules = turns_;
      double bound =
          Distance(from.pose.position, entry.pose.position) + kLongestJoin * rules.radius;
      if (best_) bound = std::min(bound, best_->cost - from.cost - entry.cost);
      rules.radius *= multiple;
      int checked = 0;
      double extra = kInfinity;
      const auto turn = FindTurn(rules, from.pose, entry.pose, {from.reverse, entry.reverse}, bound,
                                 [&](const Pieces& pieces) {
                                   if (++checked > kTurnsChecked) return false;
                                   return (extra = ExtraCostOf(from, pieces, entry)) < kInfinity;
                                 });
      if (!turn) continue;
      const double cost = from.cost + turn->cost + extra + entry.cost;
      if (best_ && cost >= best_->cost) continue;
      best_ = {cost, from.index, {}};
      for (const Piece& piece : turn->pieces) {
        for (int k = 1, samples = SamplesOf(piece, model_.sample()); k <= samples; ++k)
          best_->points.push_back(PointOf(piece, 1.0 * k / samples));
      }
      if (best_->points.empty()) best_->points.push_back(entry);
      best_->points.back().station = entry.station;
    }
  }
}

bool CourseJoiner::CanEnter(const Origin& from, const Piece& piece) const {
  if (from.only_reverse.value_or(piece.reverse) != piece.reverse) return false;
  const double speed = model_.SpeedAfter(from.length);
  if (piece.length == 0 || piece.reverse != from.reverse) return speed == 0;
  const double change = piece.curvature() - from.curvature;
  return speed <= model_.vehicle().SpeedOn(piece.curvature()) &&
         model_.vehicle().SteeringSeconds(change, speed) * speed <= model_.step();
}

double CourseJoiner::ExtraCostOf(const Origin& from, const Pieces& pieces,
                                 const PathPoint& entry) const {
  if (!pieces.empty() && !CanEnter(from, pieces[0])) return kInfinity;
  double cost = 0;
  double curvature = from.curvature;
  const auto steer_to = [&](double next) {
    cost += kJerkCost / 2 * model_.step() * std::abs(next - curvature) / model_.level();
    curvature = next;
  };
  double length = from.length;
  for (const Piece& piece : pieces) {
    const bool needs_rest = piece.reverse != from.reverse || piece.length == 0;
    if (model_.SpeedAfter(length) > (needs_rest ? 0 : model_.vehicle().SpeedOn(piece.curvature())))
      return kInfinity;
    steer_to(piece.curvature());
    length += piece.length;
    const int samples = SamplesOf(piece, model_.sample());
    for (int k = 1; k <= samples && cost < kInfinity; ++k)
      cost += piece.span() / samples * (model_.CostAt(Frame(piece.At(1.0 * k / samples))) - 1);
  }
  steer_to(entry.curvature);
  return cost;
}

}  // namespace screeway
