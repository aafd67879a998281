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

  // Keeps references to the course, the site and the pilot. Resumes from `progress`.
  CourseKeeper(const Config& config, const Task& task, const Course& course, Progress progress,
               Site& site, Pilot& pilot);

  // Called in each cycle. Returns the detour to search for, or nothing while the course ahead is
  // clear.
  std::optional<Detour> Update(const Pose& pose, const Surroundings& surroundings, double free_s);
  // Aims the detour a little later on the course, because the place where it was to end is cut off,
  // as the inside of a large obstacle is. Once the aim has moved far enough, resets it and returns
  // false.
  bool AimLater();
  // Gives up the blocked stretch. A detour that was confined is freed from the corridor; any other
  // is aimed at a later station: much later if `far`.
  void Skip(const std::string& reason, bool far);
  // Makes the next detour begin farther from the blockage, after none was found from near it.
  void LeaveEarlier() { leaves_early_ = true; }
  // Gives up all that is left of the course.
  void Abandon(const std::string& reason);

  // The vehicle is at rest at the end, or at the last place before the end that it can get to.
  bool finished() const { return finished_; }
  // Whether the present detour must stay inside the corridor.
  bool confined() const { return confined_; }
  // Whether a stretch that is cut off is skipped at once, without waiting for the way to clear.
  bool hurries() const { return !confined_ && (skipping_ || covers_); }
  // Whether the last Update found the vehicle further along than ever.
  bool advanced() const { return advanced_; }
  // The first blockage, such as "an obstacle blocks the way at 27.0,13.0"; empty if there is none.
  std::string blockage() const { return blockages_.empty() ? "" : blockages_.begin()->second; }
  double corridor() const { return corridor_; }
  const Progress& progress() const { return progress_; }
  double speed_limit() const { return course_.PieceAt(progress_.done_m()).speed; }
  bool IsWorking(Vec2 position, double spacing) const;
  // The next few hundred metres of the course, for display.
  Polyline Ahead() const;
  std::vector<Stretch> TakeSkipped() { return std::exchange(skipped_, {}); }

 private:
  // Updates the progress from the pose. Returns what is left of the pilot's path; without one, the
  // vehicle's point on the course if it is on the course.
  Path CatchUp(const CourseView& view, const Pose& pose, const Surroundings& surroundings,
               double free_s);
  // Moves the saved progress on to the vehicle, if the vehicle stands on the course a little
  // further on.
  void AddUnsavedProgress(const CourseView& view, Vec2 vehicle);
  // The station at which a detour round the station `blocked` begins.
  double DepartureBefore(const CourseView& view, double blocked, double speed);
  void Reach(double station);
  // Accounts for the part that a detour left out, from the last station reached to `station`: as
  // missed work, and as a skipped stretch if the vehicle never came near it.
  void Account(double station);
  // Remembers what blocks the course at that station. False if nothing does, or the course has a
  // gap there.
  bool NoteBlockage(const CourseView& view, double station);
  // The pilot's path for as far as it is still good.
  Path SoundPath(const CourseView& view, const Surroundings& surroundings, double free_s);
  // Whether the obstacle that the vehicle is going round has gone.
  bool HasCleared(const CourseView& view, const Path& path) const;
  std::optional<double> Extend(const CourseView& view, Path& path) const;
  // Whether a blockage at that station is so near the course's end that the task ends there.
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
  double radius_;  // The radius of arrival.
  // The room along the course that the vehicle needs to swerve off it, or to settle on it.
  double lead_;
  // A detour is first tried from only this far before a blockage, because what looks like a ditch
  // from afar is often none.
  double least_lead_;
  bool leaves_early_ = false;

  Progress progress_;
  double farthest_ = 0;
  bool resumes_ = false;  // The progress was restored from a saved map, and no pose has come since.
  bool advanced_ = false;
  bool finished_ = false;
  bool joined_ = false;  // The vehicle has been on the course.
  Polyline away_;        // The vehicle's trajectory since it left the course.
  double rejoin_from_ = 0;
  double first_opening_ = 0;
  double aims_from_ = 0;    // The station aimed at while the first opening is cut off.
  double not_before_ = 0;   // Earlier stations have been given up.
  bool cut_short_ = false;  // The detour was dropped, because its obstacle had gone.
  bool skipping_ = false;
  bool confined_ = false;
  std::map<double, std::string> blockages_;  // By their stations, until the vehicle is past them.
  std::string skip_reason_;
  std::vector<Stretch> skipped_;
};

}  // namespace screeway
