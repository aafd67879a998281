#include "planner/manoeuvre/course_view.h"

#include <tuple>

#include "planner/manoeuvre/pilot.h"

namespace screeway {
namespace {

// Added to a station at the end of a piece, or taken from it, to choose one of the two pieces.
constexpr double kHair = 1e-7;
// The follower brings a vehicle onto its path from within this heading, and this share of the
// margin, without a swerve.
constexpr double kJoinedHeading = 0.15;
constexpr double kJoinedShare = 0.7;
// After this many runs without an opening, the course is checked in strides of a run.
constexpr double kFarRuns = 20;

}  // namespace

CourseView::CourseView(const Config& config, const Course& course, const Surroundings& surroundings,
                       const FenceLines& fence)
    : config_(config), course_(course), surroundings_(surroundings), fence_(fence) {}

PathPoint CourseView::PointAt(double station) const {
  PathPoint point = PointOf(course_.PieceAt(station - kHair), 1);
  point.pose = course_.At(EndsOnGap(station) ? station + kHair : station - kHair);
  point.station = station;
  return point;
}

double CourseView::After(double station) const {
  const std::size_t index = course_.IndexAt(station + kHair);
  const Piece& piece = course_.pieces()[index];
  const double end = course_.EndOf(index);
  const double step =
      piece.span() / SamplesOf(piece, config_.manoeuvres().step_m() / kPointsPerStep);
  return piece.purpose == Purpose::kGap || station + 1.5 * step > end ? end : station + step;
}

const char* CourseView::WhatBlocks(const PathPoint& point, bool unseen_blocks) const {
  const Frame frame(point.pose);
  const double least = -kRoomLossShare * config_.manoeuvres().margin_m();
  if (surroundings_.FenceRoomAt(frame) < 0 || fence_.WhyForbidden(frame.origin()) != nullptr)
    return "the fence";
  if (surroundings_.hazards().RoomAt(frame) < least) return "an obstacle";
  if (unseen_blocks && surroundings_.blind_ground().RoomAt(frame) < least)
    return "ground that the lidar cannot see";
  return nullptr;
}

std::optional<double> CourseView::Extend(Path& path, double length) const {
  double station = path.back().station.value_or(course_.length());
  for (double left = length - LengthOf(path, 0, path.size() - 1);
       left > 0 && station < course_.length();) {
    const double next = After(station);
    if (EndsOnGap(next)) return station + 2 * kHair;
    const PathPoint point = PointAt(next);
    if (WhatBlocks(point) != nullptr) return next;
    left -= Distance(path.back().pose.position, point.pose.position);
    path.push_back(point);
    station = next;
  }
  return std::nullopt;
}

std::optional<double> CourseView::Find(const Pose2& vehicle, double expected, double window) const {
  const double sample = config_.manoeuvres().step_m() / kPointsPerStep;
  const double aside = kJoinedShare * config_.manoeuvres().margin_m();
  std::optional<double> found;
  double least = kInfinity;
  const auto consider = [&](double station) {
    if (course_.PieceAt(station + kHair).purpose == Purpose::kGap) return;
    const Pose2 meant = PointAt(station).pose;
    const Vec2 error = Frame(meant).ToLocal(vehicle.position);
    const double askew = std::abs(WrapAngle(vehicle.heading - meant.heading));
    if (std::abs(error.y) > aside || std::abs(error.x) > sample + aside || askew > kJoinedHeading)
      return;
    // Both legs of a change of gear begin at one pose, and the vehicle is on the later one.
    const double cost = std::abs(error.x) + askew * sample + (station < expected ? sample : 0);
    if (cost < least) std::tie(least, found) = std::pair(cost, station);
  };
  consider(expected);
  for (double station = std::max(expected - window, 0.0); station < expected + window;) {
    consider(station);
    if (station >= course_.length()) break;
    station = After(station);
  }
  return found;
}

std::optional<CourseView::Opening> CourseView::OpeningFrom(double station, double run, double span,
                                                           bool unseen_blocks) const {
  const double far = station + kFarRuns * run;
  double first = kInfinity;  // Of the clear stations since the last blocked one.
  for (station = std::min(station, course_.length());; station = After(station)) {
    const bool at_end = station >= course_.length();
    const bool at_gap = course_.PieceAt(station + kHair).purpose == Purpose::kGap;
    if (first == kInfinity && at_gap && !at_end) continue;
    if (WhatBlocks(PointAt(station), unseen_blocks) != nullptr) {
      if (station - first > run) return Opening{first, std::max(first, station - 1.2 * run)};
      first = kInfinity;
      // A route may go on for kilometres beyond a fence.
      if (station > far && !at_end) station += run;
    } else {
      first = std::min(first, station);
      if (at_end || at_gap || station - first >= run + span)
        return Opening{first, std::min(station, first + span)};
    }
    if (at_end) return std::nullopt;
  }
}

bool CourseView::EndsOnGap(double station) const {
  return course_.PieceAt(station - kHair).purpose == Purpose::kGap;
}

}  // namespace screeway
