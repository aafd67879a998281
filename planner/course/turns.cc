#include "planner/course/turns.h"

#include <array>

#include "common/vehicle/vehicle_model.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

// The time of a turn on the spot costs as much as driving at this share of the cruising speed.
constexpr double kTurnSpeedShare = 0.5;
constexpr double kNegligible = 1e-6;

struct Move {
  double distance = 0;  // Negative in reverse.
  double angle = 0;
};

struct Candidate {
  std::array<Move, 3> moves;
  double cost;
};

bool IsNothing(const Move& move) { return std::abs(move.distance) + std::abs(move.angle) < 1e-3; }

Vec2 CentreBeside(const Pose2& pose, double side, double radius) {
  return Frame(pose).ToWorld({0, side * radius});
}

class Candidates {
 public:
  Candidates(const TurnRules& rules, const Pose2& from, const Pose2& to, Gears gears, double bound)
      : rules_(rules), from_(from), to_(to), gears_(gears), bound_(bound) {
    for (const double first : {-1, 1}) {
      for (const double last : {-1, 1}) AddTangents(first, last);
      AddThreeArcs(first);
    }
    if (rules.spot_cost < kInfinity) AddTurnsOnTheSpot();
    std::ranges::stable_sort(found_, {}, &Candidate::cost);
  }

  const std::vector<Candidate>& found() const { return found_; }

 private:
  // An arc, a straight line and an arc. A side is 1 for a circle to the left.
  void AddTangents(double first, double last) {
    const Vec2 between =
        CentreBeside(to_, last, rules_.radius) - CentreBeside(from_, first, rules_.radius);
    const double aside = (last - first) * rules_.radius;
    const double square = Dot(between, between) - aside * aside;
    if (square < -kNegligible) return;
    for (const double gear : {1, -1}) {
      const double straight = gear * std::sqrt(std::max(square, 0.0));
      const double heading = Norm(between) < kNegligible
                                 ? from_.heading
                                 : Bearing(between) - std::atan2(aside, straight);
      for (const Move& one : Arcs(first, heading - from_.heading)) {
        for (const Move& other : Arcs(last, to_.heading - heading))
          Add({one, Move{straight, 0}, other});
      }
    }
  }

  void AddThreeArcs(double side) {
    const Vec2 first = CentreBeside(from_, side, rules_.radius);
    const Vec2 last = CentreBeside(to_, side, rules_.radius);
    const double apart = Distance(first, last);
    if (apart > 4 * rules_.radius) return;
    for (const double way : {-1, 1}) {
      const double bearing = Bearing(last - first) + way * std::acos(apart / (4 * rules_.radius));
      const Vec2 middle = first + 2 * rules_.radius * Direction(bearing);
      const double enters = bearing + side * kPi / 2;
      const double leaves = Bearing(middle - last) + side * kPi / 2;
      for (const Move& one : Arcs(side, enters - from_.heading)) {
        for (const Move& two : Arcs(-side, leaves - enters)) {
          for (const Move& three : Arcs(side, to_.heading - leaves)) Add({one, two, three});
        }
      }
    }
  }

  void AddTurnsOnTheSpot() {
    const Vec2 way = to_.position - from_.position;
    const double heading = Norm(way) < kNegligible ? from_.heading : Bearing(way);
    Add({Move{0, WrapAngle(heading - from_.heading)}, Move{Norm(way), 0},
         Move{0, WrapAngle(to_.heading - heading)}});
  }

  // Forward and in reverse round a circle on that side, until the heading has changed by `angle`.
  std::array<Move, 2> Arcs(double side, double angle) const {
    double ahead = WrapAngle(side * angle);
    if (ahead < -kNegligible) ahead += 2 * kPi;
    const double back = ahead - 2 * kPi;
    return {Move{ahead * rules_.radius, side * ahead}, Move{back * rules_.radius, side * back}};
  }

  void Add(const std::array<Move, 3>& moves) {
    double cost = 0;
    bool reverse = gears_.before;
    for (const auto& [distance, angle] : moves) {
      if (IsNothing({distance, angle})) continue;
      if (distance == 0) {
        cost += rules_.stop_cost + rules_.spot_cost * std::abs(angle);
        continue;
      }
      if (reverse != (distance < 0)) cost += rules_.gear_change_cost;
      reverse = distance < 0;
      cost += reverse ? -distance * rules_.reverse_cost : distance;
    }
    if (reverse != gears_.after) cost += rules_.gear_change_cost;
    if (cost < bound_) found_.push_back({moves, cost});
  }

  const TurnRules& rules_;
  Pose2 from_;
  Pose2 to_;
  Gears gears_;
  double bound_;
  std::vector<Candidate> found_;
};

}  // namespace

TurnRules::TurnRules(const Config& config)
    : radius(1 / (config.manoeuvres().steering_share() * config.vehicle().max_curvature_per_m())),
      reverse_cost(config.arcs().reverse() ? config.manoeuvres().reverse_cost() : kInfinity),
      gear_change_cost(config.manoeuvres().gear_change_cost_m()),
      spot_cost(kTurnSpeedShare * config.controller().cruise_speed_m_s() /
                VehicleModel(config.vehicle()).max_turn_rate()),
      stop_cost(gear_change_cost / 2) {}

std::optional<Turn> FindTurn(const TurnRules& rules, const Pose2& from, const Pose2& to,
                             Gears gears, double bound, const FitTest& fits) {
  if (Distance(from.position, to.position) >= bound) return std::nullopt;
  const Candidates candidates(rules, from, to, gears, bound);
  for (const Candidate& candidate : candidates.found()) {
    Turn turn{{}, candidate.cost};
    Pose2 pose = from;
    for (const Move& move : candidate.moves) {
      if (IsNothing(move)) continue;
      turn.pieces.push_back(
          {pose, std::abs(move.distance), move.angle, move.distance < 0, Purpose::kLink});
      pose = turn.pieces.back().At(1);
    }
    if (!fits || fits(turn.pieces)) return turn;
  }
  return std::nullopt;
}

FenceRoom::FenceRoom(const Config& config, FenceLines lines)
    : lines_(std::move(lines)),
      body_(BodyOf(config.vehicle())),
      clearance_(1.15 * LeastClearance(config)) {}

double FenceRoom::LeastClearance(const Config& config) {
  return std::lerp(config.mission().fence_margin_m(), config.manoeuvres().margin_m(), 0.4);
}

bool FenceRoom::Fits(const Pieces& pieces) const {
  // Rounded corners are drawn as chords, which cut into the clearance a little.
  const double least = 0.93 * clearance_;
  for (const Piece& piece : pieces) {
    const std::vector<Segment> edges =
        lines_.EdgesNear(piece.At(0.5).position, piece.length / 2 + body_.Reach() + clearance_);
    // No point of the body moves farther than this along the piece.
    const double sweep = piece.length + body_.Reach() * std::abs(piece.angle);
    for (double share = 0; !edges.empty();) {
      const Frame pose(piece.At(share));
      double room = kInfinity;
      for (const Segment& edge : edges) room = std::min(room, edge.DistanceTo(body_, pose) - least);
      if (room < 0) return false;
      if (share == 1) break;
      share = std::min(share + std::max(room, clearance_) / sweep, 1.0);
    }
  }
  return true;
}

}  // namespace screeway
