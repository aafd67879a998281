#include "planner/course/coverage.h"

#include <map>
#include <tuple>

#include "common/arcs.h"
#include "planner/course/route_fit.h"
#include "proto/config.pb.h"
#include "proto/missions.pb.h"

namespace screeway {
namespace {

// The headland's depth beyond the outermost pass, in turning radii. A turn at an edge that is 15
// degrees from square to the rows needs this much.
constexpr double kHeadlandDepth = 1.26;
// The headland's depth round a hole, which the vehicle more often swerves past than turns back at.
constexpr double kHoleDepth = 0.6;
// A turn that is this many turning radii longer than the straight line is not worth making.
constexpr double kWorstTurn = 16;
// Along a straight edge, the outermost pass moves out by this share of the body's swing.
constexpr double kShiftShare = 0.8;
// The best angle for the rows is that of one of the field's edges. This many of the longest are
// tried.
constexpr std::size_t kAnglesTried = 64;
// The turns are a large part of a small field, so several tours of its rows are tried, with up to
// this many rows in all.
constexpr std::size_t kRowsTried = 600;
constexpr std::size_t kMostTours = 8;
// Of the passes that begin nearest, this many are tried for the next one.
constexpr std::size_t kPassesTried = 12;

std::vector<Polyline> RingsOf(const Region& region) {
  std::vector<Polyline> rings;
  for (Region::Part& part : region.Parts()) {
    rings.push_back(std::move(part.outline));
    std::ranges::move(part.holes, back_inserter(rings));
  }
  return rings;
}

std::vector<Segment> EdgesOf(const Region& region) {
  std::vector<Segment> edges;
  for (const Polyline& ring : RingsOf(region)) {
    for (std::size_t k = 0; k < ring.size(); ++k)
      edges.push_back({ring[k], ring[(k + 1) % ring.size()]});
  }
  return edges;
}

// Each row that an edge crosses ends there, so the fewest crossings give the fewest turns.
double BestAngle(const std::vector<Segment>& edges) {
  std::vector<Vec2> ways;
  ways.reserve(edges.size());
  for (const auto& [from, to] : edges) ways.push_back(to - from);
  std::ranges::stable_sort(ways, std::greater(), Norm);
  std::pair<double, double> best{kInfinity, 0};
  for (std::size_t k = 0; k < std::min(ways.size(), kAnglesTried); ++k) {
    double crossings = 0;
    for (const Vec2 way : ways) crossings += std::abs(Cross(ways[k], way)) / Norm(ways[k]);
    best = std::min(best, {crossings, Bearing(ways[k])});
  }
  return best.second;
}

// The rows that are not yet driven, by the number of the line that they lie on.
using Rows = std::multimap<int, Segment>;

// The outermost rows lie less than a spacing inside the edges, which a headland pass drives.
Rows RowsWithin(const std::vector<Segment>& edges, double angle, double spacing) {
  const Frame frame({{}, angle});
  double low = kInfinity;
  double high = -kInfinity;
  for (const Segment& edge : edges) {
    low = std::min(low, frame.ToLocal(edge.from).y);
    high = std::max(high, frame.ToLocal(edge.from).y);
  }
  const double first = (low + high - (std::ceil((high - low) / spacing) - 2) * spacing) / 2;
  std::map<int, std::vector<double>> crossings;
  for (const Segment& edge : edges) {
    const Vec2 from = frame.ToLocal(edge.from);
    const Vec2 to = frame.ToLocal(edge.to);
    const auto line_above = [&](double y) {
      return static_cast<int>(std::ceil((y - first) / spacing));
    };
    for (int line = line_above(std::min(from.y, to.y)); line < line_above(std::max(from.y, to.y));
         ++line) {
      const double share = (first + line * spacing - from.y) / (to.y - from.y);
      crossings[line].push_back(std::lerp(from.x, to.x, share));
    }
  }
  Rows rows;
  for (auto& [line, ends] : crossings) {
    std::ranges::sort(ends);
    const double y = first + line * spacing;
    if (y < low + spacing / 4 || y > high - spacing / 4) continue;
    for (std::size_t k = 1; k < ends.size(); k += 2) {
      // The headland pass covers half a spacing at each end.
      if (ends[k] - ends[k - 1] > spacing)
        rows.emplace(line, Segment{frame.ToWorld({ends[k - 1], y}), frame.ToWorld({ends[k], y})});
    }
  }
  return rows;
}

// Strings the passes together, each time taking the one that the cheapest turn leads to.
class Tour {
 public:
  Tour(const Config& config, const FenceRoom& room, const Pose2& start)
      : rules_(config), room_(room), pose_(start) {}

  // The tour begins near the line with that number, or without one near the vehicle.
  void DriveRows(Rows rows, double spacing, std::optional<int> line) {
    // A turn skips the rows that are nearer than its diameter.
    const int near_lines = static_cast<int>(4 * rules_.radius / spacing) + 2;
    while (!rows.empty()) {
      std::vector<Rows::iterator> choices;
      std::vector<Pose2> entries;
      const auto offer = [&](Rows::iterator first, Rows::iterator last) {
        for (auto row = first; row != last; ++row) {
          const auto& [from, to] = row->second;
          choices.insert(choices.end(), 2, row);
          entries.insert(entries.end(), {{from, Bearing(to - from)}, {to, Bearing(from - to)}});
        }
      };
      if (line) offer(rows.lower_bound(*line - near_lines), rows.upper_bound(*line + near_lines));
      if (choices.empty()) offer(rows.begin(), rows.end());
      const std::size_t next = TurnToOneOf(entries);
      const auto& [from, to] = choices[next]->second;
      Drive({.from = entries[next], .length = Distance(from, to), .purpose = Purpose::kWork});
      line = choices[next]->first;
      rows.erase(choices[next]);
    }
  }

  // Each ring is a course that ends where it begins, and may be entered anywhere.
  void DriveRings(std::vector<Course> rings) {
    std::vector<std::vector<Pose2>> entries_of(rings.size());
    for (std::size_t ring = 0; ring < rings.size(); ++ring) {
      for (int k = 0; k * rules_.radius < rings[ring].length(); ++k)
        entries_of[ring].push_back(rings[ring].At(k * rules_.radius));
    }
    for (std::size_t driven = 0; driven < rings.size(); ++driven) {
      std::vector<std::pair<std::size_t, double>> choices;
      std::vector<Pose2> entries;
      for (double reach = 4 * rules_.radius; entries.empty(); reach *= 4) {
        for (std::size_t ring = 0; ring < rings.size(); ++ring) {
          for (std::size_t k = 0; k < entries_of[ring].size(); ++k) {
            // Entries are a radius apart along the ring, so the next few are out of reach too.
            const double beyond = Distance(entries_of[ring][k].position, pose_.position) - reach;
            if (beyond > 0) {
              k += static_cast<std::size_t>(beyond / rules_.radius);
              continue;
            }
            choices.emplace_back(ring, static_cast<double>(k) * rules_.radius);
            entries.push_back(entries_of[ring][k]);
          }
        }
      }
      const auto [ring, station] = choices[TurnToOneOf(entries)];
      course_.Add(rings[ring], station, rings[ring].length());
      course_.Add(rings[ring], 0, station);
      pose_ = rings[ring].At(station);
      entries_of[ring].clear();
    }
  }

  double cost() const { return cost_; }
  Course Take() { return std::move(course_); }

 private:
  void Drive(const Piece& piece) {
    course_.Add(piece);
    pose_ = piece.At(1);
  }

  // Adds the cheapest turn to one of the entries, or a gap if no turn fits. Returns that entry's
  // index.
  std::size_t TurnToOneOf(const std::vector<Pose2>& entries) {
    // The entries are sorted by what each turn would cost without the fence, which is a lower
    // bound.
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t k = 0; k < entries.size(); ++k)
      order.emplace_back(Distance(pose_.position, entries[k].position), k);
    std::ranges::sort(order);
    const double far = order[0].first + kWorstTurn * rules_.radius;
    for (auto& [cost, k] : order) {
      const auto turn = FindTurn(rules_, pose_, entries[k], {}, far, nullptr);
      cost = turn ? turn->cost : far + cost;
    }
    std::ranges::sort(order);
    order.resize(std::min(order.size(), kPassesTried));

    std::optional<Turn> best;
    std::size_t chosen = order[0].second;
    for (const auto& [least, k] : order) {
      if (best && least >= best->cost) break;
      auto turn = FindTurn(rules_, pose_, entries[k], {}, best ? best->cost : far,
                           [this](const Pieces& pieces) { return room_.Fits(pieces); });
      if (turn) std::tie(best, chosen) = std::pair(std::move(turn), k);
    }
    cost_ += best ? best->cost : far;
    if (!best) course_.AddGap(pose_.position, entries[chosen].position);
    for (const Piece& piece : best.value_or(Turn()).pieces) course_.Add(piece);
    return chosen;
  }

  TurnRules rules_;
  const FenceRoom& room_;
  Pose2 pose_;
  Course course_;
  double cost_ = 0;  // The sum of the turns' costs.
};

// The outermost pass leaves room for the bumper to swing out at the end of a turn. Along a long
// edge the pass moves out by most of that `swing`, at a slant that is too slight for the bumper to
// pass beyond the rest. A ring has the field on its left.
Polyline NearerOnStraights(const Polyline& ring, double swing, const Footprint& body,
                           double radius) {
  const double shift = kShiftShare * swing;
  const double slant = shift * std::max(body.front, body.rear) / (swing - shift);
  const double tail_swing =
      std::hypot(radius + body.half_width, body.rear) - radius - body.half_width;
  const auto at = [&](std::size_t k) { return ring[k % ring.size()]; };
  const auto turn_at = [&](std::size_t k) {
    return WrapAngle(Bearing(at(k + 1) - at(k)) - Bearing(at(k) - at(k + ring.size() - 1)));
  };
  const auto corner_length = [&](std::size_t k) {
    return body.half_width + 1.1 * radius * std::tan(std::abs(turn_at(k)) / 2);
  };
  Polyline nearer;
  for (std::size_t k = 0; k < ring.size(); ++k) {
    const Frame edge({at(k), Bearing(at(k + 1) - at(k))});
    const double length = Distance(at(k), at(k + 1));
    const double from = corner_length(k);
    const double to = length - corner_length(k + 1);
    // Into a turn towards the field only the tail swings out, so the pass stays out until then.
    const double turn = turn_at(k + 1);
    const bool stays_out = std::abs(turn - kPi / 2) < kPi / 4 && tail_swing < swing - shift;
    Polyline corners{{length, 0}};
    if (stays_out && to - from > slant) {
      corners = {{from, 0}, {from + slant, -shift}, {length - shift / std::tan(turn), -shift}};
    } else if (to - from > 2.2 * slant) {
      corners = {{from, 0}, {from + slant, -shift}, {to - slant, -shift}, {to, 0}, {length, 0}};
    }
    for (const Vec2 corner : corners) nearer.push_back(edge.ToWorld(corner));
  }
  return nearer;
}

// The course begins in the middle of the longest edge, so that every corner is rounded.
Course FitRing(const RouteFitter& fitter, Polyline ring) {
  const auto edge = [&](std::size_t k) { return ring[(k + 1) % ring.size()] - ring[k]; };
  std::size_t longest = 0;
  for (std::size_t k = 1; k < ring.size(); ++k) {
    if (Norm(edge(k)) > Norm(edge(longest))) longest = k;
  }
  const Vec2 start = ring[longest] + 0.5 * edge(longest);
  std::ranges::rotate(ring, ring.begin() + static_cast<std::ptrdiff_t>(longest) + 1);
  ring.insert(ring.begin(), start);
  ring.push_back(start);
  std::vector<Vertex> vertices;
  for (const Vec2 corner : ring) vertices.push_back({.place = corner, .purpose = Purpose::kWork});
  return fitter.Fit(std::move(vertices));
}

}  // namespace

Course PlanCoverage(const Config& config, const Cover& cover, const Region& field,
                    const FenceRoom& room, const Pose2& start) {
  const double spacing = cover.spacing_m();
  const double radius = TurnRules(config).radius;
  const Footprint body = BodyOf(config.vehicle());
  // In a turn, the outer corner of the body swings out beyond the line of its side.
  const double outer_radius = std::hypot(radius + body.half_width, std::max(body.front, body.rear));
  const double outermost = std::max(room.clearance() + outer_radius - radius, spacing / 2);
  const double swing = std::min(outer_radius - radius - body.half_width, outermost - spacing / 2);
  const auto passes_for = [&](double depth) {
    return static_cast<int>(std::ceil((depth * radius + kShiftShare * swing) / spacing)) + 1;
  };
  const auto depth_of = [&](int pass) {
    return outermost + pass * spacing - (pass > 0 ? kShiftShare * swing : 0);
  };

  const RouteFitter fitter(config, room);
  const Region whole = Region::Inside(field.Parts()[0].outline);
  const Region holes = whole.Without(field);
  std::vector<Course> rings;
  Region inner;
  Region round_holes;
  for (int pass = 0; pass < passes_for(kHeadlandDepth); ++pass) {
    const bool rings_holes = pass < passes_for(kHoleDepth);
    if (rings_holes) round_holes = holes.Grown(depth_of(pass));
    inner = whole.Grown(-depth_of(pass)).Without(round_holes);
    for (Region::Part& part : inner.Parts()) {
      std::vector<Polyline> lines = rings_holes ? std::move(part.holes) : std::vector<Polyline>();
      lines.push_back(std::move(part.outline));
      for (Polyline& line : lines) {
        if (pass == 0 && swing > 0) line = NearerOnStraights(line, swing, body, radius);
        Course ring = FitRing(fitter, std::move(line));
        if (!ring.empty()) rings.push_back(std::move(ring));
      }
    }
  }
  const std::vector<Segment> edges = EdgesOf(inner);
  const double angle = cover.has_angle_rad() ? cover.angle_rad() : BestAngle(edges);
  const Rows rows = RowsWithin(edges, angle, spacing);
  std::vector<Tour> tours(std::clamp<std::size_t>(kRowsTried / (rows.size() + 1), 1, kMostTours),
                          {config, room, start});
  for (std::size_t k = 0; k < tours.size() && !rows.empty(); ++k) {
    const auto first =
        std::next(rows.begin(), static_cast<std::ptrdiff_t>(k * rows.size() / tours.size()));
    tours[k].DriveRows(rows, spacing, k == 0 ? std::nullopt : std::optional(first->first));
  }
  Tour& tour = *std::ranges::min_element(tours, {}, &Tour::cost);
  tour.DriveRings(std::move(rings));
  return tour.Take();
}

}  // namespace screeway
