#pragma once

#include <optional>

#include "common/event_loop.h"
#include "console/missions/itinerary.h"
#include "console/missions/locality_watch.h"
#include "console/run/hold_tally.h"
#include "console/run/outcome.h"
#include "console/run/trajectory.h"
#include "proto/bridge.pb.h"
#include "proto/operator.pb.h"
#include "proto/planning.pb.h"
#include "proto/viewing.pb.h"

namespace screeway {

class Config;

struct Duties {
  Vehicle vehicle = Vehicle::kSimulated;
  bool arms = false;  // Arm at the start, and again once a fault of the vehicle has cleared.
  Orders orders = {};
  // Given in place of `orders` when the vehicle's position is not known until it runs.
  std::optional<Itinerary> itinerary = {};
  bool resumes = false;  // The planner has its mission already.
  double timeout_s = kInfinity;
  bool stays = false;            // After its work is done, the run goes on until it is interrupted.
  bool clock_may_stand = false;  // The clock may stop, as a paused external simulator's does.
  // Request ids count up from this base, since a daemon that outlives a run remembers its ids.
  std::uint64_t request_id_base = 0;
};

// Stands in for the operator: arms the vehicle, gives it its orders, and says how the run ends.
// Goals from elsewhere replace the whole mission. Only a simulation with goals of its own ends with
// the mission; a replay ends with its source.
class RunOperator : public Node {
 public:
  RunOperator(EventLoop& loop, const Config& config, const Duties& duties);

  // The first ending stands, except that a crash overrules any. The vehicle is then stopped.
  void End(const Ending& ending);

  // `closed` means that the run will do nothing more.
  RunEnding EndingMessage(bool closed) const;

  // Whether the run has ended and the vehicle is at rest.
  bool finished() const { return finished_; }
  const std::optional<Ending>& ending() const { return ending_; }
  // Whether the itinerary can still be refused, since it is not yet known where the vehicle is.
  bool awaits_place() const { return duties_.itinerary.has_value(); }
  // Whether the run ended because the itinerary does not fit the place where the vehicle is.
  bool bad_itinerary() const { return bad_itinerary_; }
  // The end points of the goals and routes in the run's own orders.
  std::vector<Vec2> goals() const;
  const std::vector<Stretch>& skipped() const { return skipped_; }
  const std::vector<GoalResult>& results() const { return results_; }

 private:
  void Act();
  void Conclude(const Ending& ending);
  void Arm();
  void PlaceItinerary(const Locality& locality);
  void Hear(const ControllerState& controller);
  void Hear(const Request& request);
  void Hear(const Reply& reply);
  void Hear(const Mission& mission);
  void Hear(const SimTruth& truth);
  void Hear(const VehicleState& vehicle);
  Request& NewRequest();

  EventLoop& loop_;
  Duties duties_;
  LocalityWatch locality_watch_;
  HoldTally holds_;
  // After its source ends, a replay goes on until the last cells have been sent.
  double linger_s_;
  double source_end_s_ = kInfinity;
  std::optional<Request> unanswered_;
  std::uint64_t last_id_ = duties_.request_id_base;
  bool orders_given_ = false;
  bool awaits_fence_;
  bool bad_itinerary_ = false;
  std::uint64_t mission_id_ = 0;
  // How many of that mission's ended goals and skipped stretches have been noted.
  std::uint64_t ended_count_ = 0;
  std::uint64_t skipped_count_ = 0;
  bool overruled_ = false;  // An operator has stopped the vehicle, or taken it over.
  Pose latest_;
  std::optional<Vec2> start_;
  bool mapped_ = false;
  std::string trouble_;  // A device's present trouble, or empty.
  ControllerState controller_;
  std::vector<GoalResult> results_;
  std::vector<Stretch> skipped_;
  // The outcome that a staying run reports if it is interrupted while idle.
  std::optional<Ending> conclusion_;
  std::optional<Ending> ending_;
  int rows_at_rest_ = 0;
  bool finished_ = false;
};

}  // namespace screeway
