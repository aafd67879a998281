#pragma once

#include <optional>
#include <string>
#include <vector>

#include "planner/mission/closure.h"
#include "planner/mission/course_keeper.h"
#include "planner/mission/mission_keeper.h"
#include "planner/mission/recovery_policy.h"
#include "planner/mission/shortcut.h"

namespace screeway {

// Carries out the mission's present task: plans the way to the goal, recovers when the way is
// closed, and keeps the path for the body.
class Navigator {
 public:
  struct Moment {
    const Pose& pose;
    const Tracks& tracks;
    double now_s;
    bool free_to_move;
    double free_s;  // For how long nothing but the planner has held the vehicle.
  };

  // Keeps references to all its arguments.
  Navigator(const Config& config, Site& site, MissionKeeper& keeper);

  // Sets up for the mission's present task, if the task has changed since the last call.
  void KeepUp(Vec2 vehicle);
  void NoteFence(Vec2 vehicle);
  // Call Drive and then Steer in each cycle. Drive brings the mission up to date.
  void Drive(const Moment& moment);
  Manoeuvre Steer(const Moment& moment);

  // The cost of the way to the goal from each point; negative where there is no way.
  std::vector<float> CostsFrom(Vec2 vehicle, const std::vector<Vec2>& points);
  // Adds the course or the planned route ahead, and the distance to go.
  void AddRoute(Mission& mission) const;
  // As in Mission.outlook.
  std::string Outlook() const;
  bool IsWorking(Vec2 position) const;

 private:
  // Resets the recovery, and undoes what it did to the margins and the map.
  void StartAfresh();
  void ResetRecovery();
  void FollowCorrection(const Pose& pose);
  // Moves the goal within a task. A radius of 0 is the configured one.
  void MoveGoal(Vec2 goal, double radius);
  // Whether no place is left at which a detour could rejoin the course.
  bool IsBlockedToEnd() const { return detour_ && !detour_->rejoin; }
  // Whether the router has to find the way in this cycle.
  bool Searches() const { return keeper_.drives() && (!course_ || detour_); }
  // Moves the goal with the track that is followed. True while the vehicle is near enough to the
  // track.
  bool Pursue(const Moment& moment);
  void KeepToCourse(const Moment& moment);
  void DrawCorridor(std::vector<Cell> wall);
  void FindRoute();
  void DrawMovers(const Moment& moment);
  // Finds a track that closes or lengthens the way and is worth waiting for. Stops overtaking where
  // there is no room for it.
  void MindMovers(const Moment& moment);
  // Applies the remedy that the policy names.
  void Recover(const Moment& moment);
  // On a course, turns giving up into waiting longer, skipping a stretch or abandoning the rest.
  // Adds the course's progress to the report.
  void MindCourse(const Moment& moment, TaskReport& report);
  // Brings closure_ up to date.
  void Explain(double now_s);
  // Why the vehicle cannot drive on; empty if it can.
  std::string WhyClosed(const Tracks& tracks) const;
  std::string WithWidenedFence(const std::string& reason) const;
  void UseMargins(bool narrow);

  const Config& config_;
  Site& site_;
  MissionKeeper& keeper_;
  Router router_;
  Pilot pilot_;
  RecoveryPolicy recovery_;
  SpeedZones zones_;
  std::uint64_t task_serial_ = 0;
  // Where the planned route begins: at the vehicle, or where it is to leave its course.
  Vec2 from_;
  RouteStatus route_status_ = RouteStatus::kNoGoal;
  std::optional<Closure> closure_;
  // The shortcut that is waited for. Its saving is infinite if there is no other way.
  std::optional<Shortcut> awaited_;
  double last_cost_m_ = kInfinity;  // The planned route's cost in the cycle before.
  double explained_s_ = 0;
  std::optional<CourseKeeper> course_;
  std::optional<Surroundings> surroundings_;
  std::optional<CourseKeeper::Detour> detour_;
  std::vector<Cell> wall_;
};

}  // namespace screeway
