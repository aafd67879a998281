#include "perception/tracking/target.h"

#include "common/conversions.h"

namespace screeway {
namespace {

// The standard deviation of a new target's velocity, in m/s.
constexpr double kUnknownSpeed = 3;
constexpr double kGateDeviations = 3;
constexpr double kWidestGateMetres = 1.5;
constexpr double kRememberedSeconds = 2.5;
// A mover has paused once it has been slower than kWalkingSpeed for kPauseSeconds.
constexpr double kWalkingSpeed = 0.35;
constexpr double kPauseSeconds = 1;
// The share of a size that is kept when a sweep shows less.
constexpr double kSizeKept = 0.9;
// A thing that is at least this broad is no thin post.
constexpr double kThinPostMetres = 0.15;

// The centroid of what is visible wanders over a large thing, and over the gap between two rays.
double CentroidError(const Detection& detection, double range) {
  return 0.05 + 0.004 * range + 0.08 * detection.outline.longest();
}

}  // namespace

Target::Target(const Detection& detection, double now_s, double range)
    : filter(detection.centroid, {}, CentroidError(detection, range), kUnknownSpeed),
      seen_s(now_s),
      sightings{{now_s, range, detection.centroid, detection.witness}},
      first_place(detection.centroid),
      outline{{{}, detection.outline.frame.forward()},
              detection.outline.length,
              detection.outline.width},
      height(detection.height),
      breadth(detection.outline.width),
      time_s(now_s) {}

Target::Target(const Track& track, double now_s)
    : filter(ToVec2(track.position()), VelocityOf(track), 0, 0),
      seen_s(now_s),
      id(track.id()),
      first_place(filter.position()),
      outline{Frame({{}, track.heading_rad()}), track.length_m(), track.width_m()},
      height(track.height_m()),
      breadth(track.certainty() < kPersonShapedCertainty ? 0 : outline.longest()),
      could_be_person(true),
      has_moved(HasMoved(track)),
      time_s(now_s),
      reach(track.reach_m()),
      hidden(track.hidden()) {}

void Target::Correct(const Detection& detection, double now_s, double range, bool whole) {
  filter.Correct(detection.centroid, CentroidError(detection, range));
  seen_s = now_s;
  ++detections;
  hidden = false;
  reach = pace = 0;
  sightings.push_back({now_s, range, detection.centroid, detection.witness});
  while (sightings.front().time_s < now_s - kRememberedSeconds) sightings.pop_front();
  if (speed() > kWalkingSpeed) moved_s = now_s;

  const auto follow = [kept = whole ? kSizeKept : 1](double size, double measured) {
    return std::max(measured, std::lerp(measured, size, kept));
  };
  const Outline& seen = detection.outline;
  const bool heads = has_moved && moved_s == now_s;
  outline = {{seen.frame.origin() - detection.centroid,
              heads ? 1 / speed() * filter.velocity() : seen.frame.forward()},
             follow(outline.length, seen.length),
             follow(outline.width, seen.width)};
  if (heads) largest = {std::max(largest.x, outline.length), std::max(largest.y, outline.width)};
  height = follow(height, detection.height);
  breadth = follow(breadth, seen.width);
}

double Target::Slack() const {
  return std::min(kGateDeviations * filter.position_error(), kWidestGateMetres);
}

Outline Target::Predicted() const {
  return {{filter.position() + outline.frame.origin(), outline.frame.forward()},
          outline.length,
          outline.width};
}

bool Target::MayBeThinPost() const { return breadth < kThinPostMetres; }

bool Target::IsPieceOf(const Target& whole) const {
  return whole.has_moved && !whole.hidden && !hidden && whole.speed() > kWalkingSpeed &&
         whole.outline.longest() > std::max(outline.longest(), kShortestVehicleMetres) &&
         whole.Predicted().DistanceTo(filter.position()) < kWidestGateMetres &&
         Distance(filter.velocity(), whole.filter.velocity()) <
             whole.speed() / 2 + filter.velocity_error();
}

Track Target::ToTrack(const Outline& box) const {
  const bool moving = has_moved && !hidden && seen_s < moved_s + kPauseSeconds;
  const Vec2 velocity = moving ? filter.velocity() : Vec2();
  Track track;
  track.set_id(id);
  track.set_state(moving ? TRACK_MOVING : has_moved ? TRACK_PAUSED : TRACK_STILL);
  *track.mutable_position() = ToPoint(box.frame.origin());
  track.set_velocity_x_m_s(velocity.x);
  track.set_velocity_y_m_s(velocity.y);
  track.set_heading_rad(Bearing(box.frame.forward()));
  track.set_length_m(box.length);
  track.set_width_m(box.width);
  track.set_height_m(height);
  track.set_certainty(has_moved ? 1 : kPersonShapedCertainty / (MayBeThinPost() ? 2 : 1));
  track.set_position_error_m(filter.position_error());
  track.set_velocity_error_m_s(filter.velocity_error());
  track.set_hidden(hidden);
  track.set_reach_m(reach);
  return track;
}

}  // namespace screeway
