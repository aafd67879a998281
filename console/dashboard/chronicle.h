#pragma once

#include <filesystem>
#include <fstream>

#include "common/geometry.h"
#include "console/events/event_log.h"
#include "proto/config.pb.h"
#include "proto/dashboard.pb.h"

namespace screeway {

// What has happened in a run so far: the vehicle's track, with the ground that it covered, and the
// events.
class Chronicle {
 public:
  explicit Chronicle(const Config& config);
  Chronicle(const Chronicle&) = delete;
  Chronicle& operator=(const Chronicle&) = delete;

  // Takes the track from the file, if there is one, and keeps it there, for a dashboard that is
  // restarted.
  void Remember(const std::filesystem::path& file);
  // It needs `work`, and the topics of the EventLog.
  void Take(double now_s, std::string_view topic, std::string_view bytes);

  // Sets the count of events, and the track up to the state's time: from the point `known.first()`
  // on, or from its start if that is of another edition.
  void AddTo(DashboardState& state, const DashboardState::Track& known,
             double until_s = kInfinity) const;
  Events EventsFrom(std::uint32_t first) const;

 private:
  // As it is stored in the file.
  struct TrackPoint {
    double time_s;
    float x_m;
    float y_m;
    float swath_m;
    std::uint32_t reverse;
  };

  void Follow(const Pose& pose);
  void Extend(const TrackPoint& point);

  EventLog log_;
  std::vector<Event> events_;
  Work work_;
  std::vector<TrackPoint> track_;
  std::uint32_t edition_;
  double step_m_;
  std::filesystem::path memory_file_;
  std::ofstream memory_;
};

}  // namespace screeway
