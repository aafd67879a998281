#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "planner/course/course.h"
#include "planner/manoeuvre/course_view.h"
#include "planner/manoeuvre/pilot.h"
#include "proto/missions.pb.h"

namespace screeway {

// Keeps the vehicle on the course of one task. It gives the pilot the course as its path for as far
// as that is clear, says where a detour must lead, and accounts for what the vehicle leaves out.
class CourseKeeper {
 public:
  struct Detour {
    Vec2 from;
    Vec2 goal;
    std::optional<Rejoin> rejoin;  // None if the course is blocked up to its end.
    std::vector<Cell> wall = {};   // The fine cells that bound the corridor, if there is one.
  };

  // Keeps references to the course, the site and the pilot. It goes on from `progress`.
  CourseKeeper(const Config& config, const Task& task, const Course& course, Progress progress,
               Site& site, Pilot& pilot);

  // Call it in each cycle. Gives nothing while the pilot's path needs no search.
  std::optional<Detour> Update(const Pose& pose, const Surroundings& surroundings, double free_s);
  // The place where the detour was to end is cut off, as the inside of a large obstacle is, so it
  // aims a little later. False once it has tried far enough, and then it starts again.
  bool AimLater();
  // Gives up the blocked stretch. At first that frees the detour from the corridor, and after that
  // it aims the detour at a later station: much later if `far`.
  void Skip(const std::string& reason, bool far);
  // No detour was found from so near the blockage, so the next one begins farther from it.
  void LeaveEarlier() { leaves_early_ = true; }
  // Gives up all that is left of the course.
  void Abandon(const std::string& reason);

  // The vehicle is at rest at the end, or at the last place before the end that it can get to.
  bool finished() const { return finished_; }
  bool confined() const { return confined_; }
  // Whether the vehicle goes for a later station at once, when the next is cut off.
  bool hurries() const { return !confined_ && (skipping_ || covers_); }
  // Whether the last Update found the vehicle further along than ever.
  bool advanced() const { return advanced_; }
  // Such as "an obstacle blocks the route at 27.0,13.0"; empty if nothing does.
  std::string blockage() const { return blockages_.empty() ? "" : blockages_.begin()->second; }
  double corridor() const { return corridor_; }
  const Progress& progress() const { return progress_; }
  double speed_limit() const { return course_.PieceAt(progress_.done_m()).speed; }
  bool IsWorking(Vec2 position, double spacing) const;
  // The next few hundred metres.
  Polyline Ahead() const;
  std::vector<Stretch> TakeSkipped() { return std::exchange(skipped_, {}); }

 private:
  // Takes in where the vehicle has got to. Gives the path that it still has, or a point of the
  // course if it has none and is on the course.
  Path CatchUp(const CourseView& view, const Pose& pose, const Surroundings& surroundings,
               double free_s);
  // Moves the saved progress on to the vehicle, if that stands on the course a little beyond it.
  void AddUnsavedProgress(const CourseView& view, Vec2 vehicle);
  // The station at which a detour round the blocked one begins.
  double DepartureBefore(const CourseView& view, double blocked, double speed);
  void Reach(double station);
  // For the part from the last station reached to that one, which the vehicle has not driven.
  void Account(double station);
  // False if nothing blocks the course there, or it has a gap.
  bool NoteBlockage(const CourseView& view, double station);
  // The pilot's path for as far as it is still good.
  Path SoundPath(const CourseView& view, const Surroundings& surroundings, double free_s);
  // Whether what a detour under way goes round has gone.
  bool HasCleared(const CourseView& view, const Path& path) const;
  std::optional<double> Extend(const CourseView& view, Path& path) const;
  bool EndsAt(const CourseView& view, double blocked) const;
  // The first station at which a detour may end.
  double EarliestRejoin() const;
  Detour PlanDetour(const CourseView& view, const Pose& pose, Vec2 from, bool settled);
  void Confine(const CourseView& view, Vec2 vehicle, double last, Detour& detour);

  const Config& config_;
  const Course& course_;
  Site& site_;
  Pilot& pilot_;
  bool covers_;
  double corridor_;
  double radius_;  // Of arrival.
  // The room along the course that the vehicle needs to swerve off it, or to settle on it.
  double lead_;
  // It tries first to leave this late, because what looks like a ditch from afar is often none.
  double least_lead_;
  bool leaves_early_ = false;

  Progress progress_;
  double farthest_ = 0;
  bool resumes_ = false;  // The progress is a saved one, and no pose has come since.
  bool advanced_ = false;
  bool finished_ = false;
  bool joined_ = false;  // The vehicle has been on the course.
  Polyline away_;        // Where it has been since it left the course.
  double rejoin_from_ = 0;
  double first_opening_ = 0;
  double aims_from_ = 0;    // Beyond the first opening, while that is cut off.
  double not_before_ = 0;   // Earlier stations have been given up.
  bool cut_short_ = false;  // The detour was, because what it went round had gone.
  bool skipping_ = false;
  bool confined_ = false;
  std::map<double, std::string> blockages_;  // By their stations, until the vehicle is past them.
  std::string skip_reason_;
  std::vector<Stretch> skipped_;
};

}  // namespace screeway
