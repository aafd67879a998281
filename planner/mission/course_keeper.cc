#include "planner/mission/course_keeper.h"

#include <fmt/core.h>

#include "common/conversions.h"
#include "common/mission_state.h"

namespace screeway {
namespace {

constexpr int kEntries = 8;
// The cost of each metre of the course that a later entry leaves out. Above 1, a detour rejoins as
// soon as it can.
constexpr double kLateCost = 1.5;
constexpr double kLongestObstacleHorizons = 2;
constexpr int kShownPoints = 400;
// Saved progress is older than the stop that followed it, the more so on a busy disk.
constexpr double kUnsavedSeconds = 5;

double DistanceToLine(const Polyline& line, Vec2 point) {
  double least = line.empty() ? kInfinity : Distance(line[0], point);
  for (std::size_t k = 1; k < line.size(); ++k)
    least = std::min(least, Segment{line[k - 1], line[k]}.DistanceTo(point));
  return least;
}

}  // namespace

CourseKeeper::CourseKeeper(const Config& config, const Task& task, const Course& course,
                           Progress progress, Site& site, Pilot& pilot)
    : config_(config),
      course_(course),
      site_(site),
      pilot_(pilot),
      covers_(task.has_cover()),
      corridor_(task.has_corridor_m() ? task.corridor_m()
                : task.has_route()    ? config.mission().corridor_m()
                                      : kInfinity),
      radius_(GoalRadius(config, task.radius_m())),
      lead_(1.5 * TurnRules(config).radius + 2 * config.manoeuvres().step_m()),
      least_lead_(0.7 * TurnRules(config).radius + 0.7 * config.manoeuvres().step_m()),
      progress_(std::move(progress)) {
  progress_.set_length_m(course.length());
  progress_.set_work_m(course.LengthFor(Purpose::kWork, 0, course.length()));
  progress_.set_done_m(std::min(progress_.done_m(), course.length()));
  farthest_ = rejoin_from_ = progress_.done_m();
  resumes_ = progress_.done_m() > 0;
}

std::optional<CourseKeeper::Detour> CourseKeeper::Update(const Pose& pose,
                                                         const Surroundings& surroundings,
                                                         double free_s) {
  const CourseView view(config_, course_, surroundings, site_.given().fence());
  Path path = CatchUp(view, pose, surroundings, free_s);
  const std::optional<double> blocked = Extend(view, path);
  const bool on_course = !path.empty() && IsOnCourse(path.back());
  if (on_course && (!blocked || (*blocked > not_before_ && EndsAt(view, *blocked)))) {
    finished_ = AtRest(pose) && IsOnCourse(path[0]) &&
                LengthOf(path, 0, path.size() - 1) < 0.3 * config_.manoeuvres().step_m() &&
                (path.size() == 1 || path.back().turn == 0);
    if (finished_)
      progress_.set_missed_work_m(
          progress_.missed_work_m() +
          course_.LengthFor(Purpose::kWork, *path.back().station, course_.length()));
    confined_ = leaves_early_ = false;
    aims_from_ = 0;
    if (away_.empty() && std::ranges::all_of(path, IsOnCourse)) blockages_.clear();
    pilot_.Amend(std::move(path));
    return std::nullopt;
  }

  if (blocked) {
    rejoin_from_ = *blocked;
    const double leaves = DepartureBefore(view, *blocked, std::abs(pose.speed_m_s()));
    while (!path.empty() && path.back().station > leaves) path.pop_back();
  }
  const Vec2 from = blocked && !path.empty() ? path.back().pose.position : ToPose2(pose).position;
  pilot_.Amend(std::move(path));
  return PlanDetour(view, pose, from, free_s > kSettleSeconds);
}

Path CourseKeeper::CatchUp(const CourseView& view, const Pose& pose,
                           const Surroundings& surroundings, double free_s) {
  const Pose2 here = ToPose2(pose);
  advanced_ = false;
  if (std::exchange(resumes_, false)) AddUnsavedProgress(view, here.position);
  pilot_.FollowPath(pose);
  for (const PathPoint& point : pilot_.passed()) {
    if (point.station) {
      Reach(*point.station);
    } else {
      away_.push_back(point.pose.position);
    }
  }
  Path path = SoundPath(view, surroundings, free_s);
  if (HasCleared(view, path)) {
    path.clear();
    cut_short_ = true;
    rejoin_from_ = progress_.done_m() + LengthOf(away_);
  }
  if (path.empty()) {
    const auto station = view.Find(here, progress_.done_m(), lead_ + std::abs(pose.speed_m_s()));
    if (station && *station >= not_before_ && !pilot_.changes_gear()) {
      Reach(*station);
      path.push_back(view.PointAt(*station));
    } else if (away_.empty() || Distance(away_.back(), here.position) > 0.1 * lead_) {
      away_.push_back(here.position);
    }
  }
  return path;
}

void CourseKeeper::AddUnsavedProgress(const CourseView& view, Vec2 vehicle) {
  const double last =
      std::min(progress_.done_m() + kUnsavedSeconds * config_.controller().cruise_speed_m_s(),
               course_.length());
  // A course may pass a place twice, and then the first pass counts.
  double nearest = config_.manoeuvres().margin_m() + config_.vehicle().width_m() / 2;
  bool is_found = false;
  for (double next = progress_.done_m(); next < last;) {
    const double station = std::exchange(next, view.After(next));
    const double offset = Distance(course_.At(station).position, vehicle);
    if (is_found && offset >= nearest) return;
    if (offset >= nearest) continue;
    is_found = true;
    nearest = offset;
    progress_.set_done_m(farthest_ = rejoin_from_ = station);
  }
}

double CourseKeeper::DepartureBefore(const CourseView& view, double blocked, double speed) {
  double leaves = blocked;
  if (NoteBlockage(view, blocked)) leaves -= leaves_early_ ? lead_ : least_lead_;
  // A row is driven to its end before the way to the next one begins.
  while (!IsOrdered(course_.PieceAt(blocked).purpose) && leaves < blocked &&
         IsOrdered(course_.PieceAt(leaves).purpose))
    leaves = view.After(leaves);
  return std::max(leaves, progress_.done_m() + kHandoverSeconds * speed);
}

bool CourseKeeper::NoteBlockage(const CourseView& view, double station) {
  const PathPoint point = view.PointAt(station);
  const char* what = view.WhatBlocks(point);
  if (what == nullptr || course_.PieceAt(station).purpose == Purpose::kGap) return false;
  const Vec2 bumper =
      Frame(point.pose).ToWorld({point.reverse ? 0 : config_.vehicle().front_m(), 0});
  // A blockage that was noted further on, or just before, is an earlier view of this one.
  blockages_.erase(blockages_.lower_bound(station - lead_), blockages_.end());
  blockages_[station] = fmt::format("{} blocks the way at {:.1f},{:.1f}", what, bumper.x, bumper.y);
  return true;
}

Path CourseKeeper::SoundPath(const CourseView& view, const Surroundings& surroundings,
                             double free_s) {
  Path path = pilot_.Ahead();
  for (std::size_t k = 1; k < path.size(); ++k) {
    if (IsOnCourse(path[k]) ? view.WhatBlocks(path[k]) == nullptr
                            : pilot_.HasRoom(surroundings, path[k], free_s)) {
      continue;
    }
    path.resize(k);
    DropDetourAtEnd(path);
  }
  if (path.empty() || !IsOnCourse(path[0]) || (path.size() > 1 && !IsOnCourse(path[1])))
    return path;
  // A detour that has not begun is kept only if it is whole, and the course is still blocked.
  const auto departure = std::ranges::find_if_not(path, IsOnCourse);
  if (departure == path.end()) return path;
  Path straight_on(path.begin(), departure);
  const double through = LengthOf(path, 0, path.size() - 1);
  if (IsOnCourse(path.back()) && (skipping_ || view.Extend(straight_on, through))) return path;
  path.erase(departure, path.end());
  return path;
}

bool CourseKeeper::HasCleared(const CourseView& view, const Path& path) const {
  if (away_.empty() || blockages_.empty() || skipping_ || cut_short_) return false;
  const auto joins = std::ranges::find_if(path, IsOnCourse);
  if (joins == path.end()) return false;
  const double left_out = joins->station.value_or(0) - progress_.done_m();
  Path straight_on{view.PointAt(progress_.done_m())};
  return LengthOf(away_) < left_out / 2 && !view.Extend(straight_on, left_out);
}

std::optional<double> CourseKeeper::Extend(const CourseView& view, Path& path) const {
  while (!path.empty() && IsOnCourse(path.back())) {
    if (*path.back().station < not_before_) return *path.back().station;
    const auto detour_end = std::find_if_not(path.rbegin(), path.rend(), IsOnCourse);
    const auto joins = static_cast<std::size_t>(path.rend() - detour_end);
    const std::optional<double> blocked = view.Extend(path, config_.manoeuvres().horizon_m());
    // A detour that ends just before the next obstacle gives way to one round both.
    if (!blocked || joins == 0 || *blocked - path[joins].station.value_or(0) > 0.9 * lead_ ||
        course_.PieceAt(*blocked).purpose == Purpose::kGap || EndsAt(view, *blocked)) {
      return blocked;
    }
    path.resize(joins);
    DropDetourAtEnd(path);
  }
  return std::nullopt;
}

bool CourseKeeper::EndsAt(const CourseView& view, double blocked) const {
  if (course_.PieceAt(blocked).purpose == Purpose::kGap) return false;
  if (course_.length() - blocked <
      kGoalShare * radius_ - config_.manoeuvres().step_m() / kPointsPerStep)
    return true;
  return covers_ && course_.length() - blocked < 2 * lead_ &&
         !view.OpeningFrom(blocked, lead_, 0, false);
}

double CourseKeeper::EarliestRejoin() const {
  return std::max({rejoin_from_, not_before_, progress_.done_m()});
}

CourseKeeper::Detour CourseKeeper::PlanDetour(const CourseView& view, const Pose& pose, Vec2 from,
                                              bool settled) {
  const double wanted = EarliestRejoin();
  // The way to a route or a row leads to its very beginning.
  const double first = course_.NextOrdered(wanted);
  const double span = first > wanted ? config_.manoeuvres().step_m() : 2 * lead_;
  // The lidar may have its back to a route that the vehicle has yet to come to.
  const bool unseen_blocks = settled && joined_ && first == wanted;
  auto opening = not_before_ > course_.length()
                     ? std::nullopt
                     : view.OpeningFrom(first, lead_, span, unseen_blocks);
  confined_ = false;
  for (double station = first; blockages_.empty() && opening && station < opening->first;)
    NoteBlockage(view, station = view.After(station));
  if (!opening) return {from, course_.At(course_.length()).position, std::nullopt};
  // What is out of sight counts as clear, so a stretch that has been passed must not be checked
  // again.
  if (!away_.empty() && !AtRest(pose)) rejoin_from_ = opening->first;
  first_opening_ = opening->first;
  if (aims_from_ > first_opening_)
    opening = view.OpeningFrom(aims_from_, lead_, span, unseen_blocks).value_or(*opening);

  Path entries;
  for (int k = 0; k < (opening->last > opening->first ? kEntries : 1); ++k) {
    const double late = (opening->last - opening->first) * k / kEntries;
    PathPoint& entry = entries.emplace_back(view.PointAt(opening->first + late));
    const Piece& onward = course_.PieceAt(opening->first + late + 1e-6);
    entry.curvature = onward.curvature();
    entry.reverse = onward.reverse;
    entry.turn = 0;
    entry.cost = (kLateCost - 1) * late;
  }
  const Vec2 goal = entries[entries.size() / 4].pose.position;
  Detour detour{from, goal, Rejoin(std::move(entries), 2 * lead_)};
  if (joined_ && !skipping_ && course_.PieceAt(wanted).purpose < Purpose::kLead)
    Confine(view, ToPose2(pose).position, opening->last, detour);
  return detour;
}

void CourseKeeper::Confine(const CourseView& view, Vec2 vehicle, double last, Detour& detour) {
  Polyline line;
  for (double station = std::max(progress_.done_m() - lead_, 0.0); station < last;) {
    station = view.After(station);
    const Vec2 point = course_.At(station).position;
    if (Distance(point, vehicle) < 2 * pilot_.PlanningRadius()) line.push_back(point);
  }
  const double width = config_.vehicle().width_m();
  const double offset = DistanceToLine(line, vehicle);
  // An operator may have driven the vehicle far away.
  if (line.empty() || offset > corridor_ + width || !detour.rejoin) return;
  const GlobalMap& map = site_.map();
  const double corridor = std::max(corridor_, offset + map.fine().size());
  detour.rejoin->KeepNear(map.fine(), line, corridor, width);
  confined_ = corridor < kInfinity;
  if (!confined_) return;
  const PlannerConfig& planner = config_.planner();
  detour.wall = CellsAround(map.fine(), line,
                            std::max(corridor, planner.cell_size_m()) + planner.cspace_radius_m());
}

bool CourseKeeper::AimLater() {
  aims_from_ = std::max(aims_from_, first_opening_) + lead_;
  if (aims_from_ < first_opening_ + kLongestObstacleHorizons * config_.manoeuvres().horizon_m())
    return true;
  aims_from_ = 0;
  return false;
}

void CourseKeeper::Skip(const std::string& reason, bool far) {
  const double from = EarliestRejoin();
  if (!skipping_) skip_reason_ = reason;
  not_before_ =
      confined_ ? from
                : course_.NextOrdered(from) + std::max(lead_, far ? from - progress_.done_m() : 0);
  aims_from_ = 0;
  skipping_ = true;
}

void CourseKeeper::Abandon(const std::string& reason) {
  if (!skipping_) skip_reason_ = reason;
  skipping_ = true;
  Account(course_.length());
}

void CourseKeeper::Reach(double station) {
  if (!away_.empty() || (skipping_ && station >= not_before_)) {
    away_.push_back(course_.At(station).position);
    if (station >= not_before_) Account(station);
    away_.clear();
    rejoin_from_ = station;
  }
  joined_ = true;
  progress_.set_done_m(station);
  if (station < farthest_ + config_.manoeuvres().step_m()) return;
  farthest_ = station;
  advanced_ = true;
}

void CourseKeeper::Account(double station) {
  const double from = course_.NextOrdered(progress_.done_m());
  progress_.set_missed_work_m(progress_.missed_work_m() +
                              course_.LengthFor(Purpose::kWork, from, station));
  // Whatever the cause, a part of the route that the vehicle never came near was not driven.
  bool missed = skipping_;
  const double near =
      std::max(corridor_, 2 * config_.manoeuvres().margin_m()) + config_.vehicle().width_m() / 2;
  // A vehicle that starts at the first point needs some way to settle on the line.
  const double first = from == 0 && !joined_ ? 2 * lead_ : from;
  for (int k = 0; first + k * near / 2 < station && !missed && near < kInfinity; ++k) {
    const double passed = first + k * near / 2;
    missed = IsOrdered(course_.PieceAt(passed).purpose) &&
             DistanceToLine(away_, course_.At(passed).position) > near;
  }
  if (missed && from < station) {
    Stretch& stretch = skipped_.emplace_back();
    *stretch.mutable_from() = ToPoint(course_.At(from).position);
    *stretch.mutable_to() = ToPoint(course_.At(station).position);
    stretch.set_length_m(
        course_.LengthFor(covers_ ? Purpose::kWork : Purpose::kLine, from, station));
    stretch.set_reason(skipping_            ? skip_reason_
                       : blockages_.empty() ? "the vehicle could not turn onto it"
                                            : blockage());
  }
  skipping_ = cut_short_ = false;
  not_before_ = 0;
  blockages_.erase(blockages_.begin(), blockages_.upper_bound(station));
}

bool CourseKeeper::IsWorking(Vec2 position, double spacing) const {
  const PathPoint* point = pilot_.PointNear(position);
  if (point == nullptr || !point->station) return false;
  const Vec2 error = Frame(point->pose).ToLocal(position);
  return course_.PieceAt(*point->station + (point->reverse ? -error.x : error.x)).purpose ==
             Purpose::kWork &&
         std::abs(error.y) < std::max(spacing / 2, config_.manoeuvres().margin_m());
}

Polyline CourseKeeper::Ahead() const {
  Polyline line;
  for (int k = 0; k < kShownPoints; ++k) {
    const double station = progress_.done_m() + k * config_.manoeuvres().step_m() / 2;
    line.push_back(course_.At(station).position);
    if (station >= course_.length()) break;
  }
  return line;
}

}  // namespace screeway
