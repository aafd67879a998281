#pragma once

#include <filesystem>
#include <fstream>

#include "common/geometry.h"
#include "console/events/event_log.h"
#include "proto/config.pb.h"
#include "proto/dashboard.pb.h"

namespace screeway {

// What has happened in a run so far: the vehicle's trajectory, with the ground that it covered, and
// the events.
class Chronicle {
 public:
  explicit Chronicle(const Config& config);
  Chronicle(const Chronicle&) = delete;
  Chronicle& operator=(const Chronicle&) = delete;

  // Loads the trajectory from `file`, if that exists, and appends new points to the file, so that a
  // restarted dashboard keeps the trajectory.
  void Remember(const std::filesystem::path& file);
  // Pass the messages of the `work` topic and of EventLog::kTopics.
  void Take(double now_s, std::string_view topic, std::string_view bytes);

  // Sets the count of events, and the trajectory up to `until_s`: from the point `known.first()`
  // on, or from the start if `known` is of another edition.
  void AddTo(DashboardState& state, const DashboardState::Track& known,
             double until_s = kInfinity) const;
  Events EventsFrom(std::uint32_t first) const;

 private:
  // Also the layout of a record in the file.
  struct TrajectoryPoint {
    double time_s;
    float x_m;
    float y_m;
    float swath_m;
    std::uint32_t reverse;
  };

  void Follow(const Pose& pose);
  void Extend(const TrajectoryPoint& point);

  EventLog log_;
  std::vector<Event> events_;
  Work work_;
  std::vector<TrajectoryPoint> trajectory_;
  std::uint32_t edition_;
  double first_step_m_;
  double step_m_ = first_step_m_;  // Between points. It doubles when the trajectory is thinned.
  std::filesystem::path memory_file_;
  std::ofstream memory_;
};

}  // namespace screeway
