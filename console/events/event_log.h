#pragma once

#include <functional>
#include <map>
#include <optional>

#include "common/topics.h"
#include "proto/bridge.pb.h"
#include "proto/daemons.pb.h"
#include "proto/operator.pb.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"
#include "proto/viewing.pb.h"

namespace screeway {

// Fills in `ended_count` and `task`, which a mission recorded by release 0.1 lacks.
Mission WithCounts(Mission mission);

// `newest` is the tail of a list of `count` entries. Returns those after the list's first `known`.
template <class Entry>
std::vector<Entry> NewestOf(const google::protobuf::RepeatedPtrField<Entry>& newest,
                            std::uint64_t count, std::uint64_t known) {
  const std::uint64_t fresh =
      std::min<std::uint64_t>(count - std::min(known, count), newest.size());
  return {newest.end() - static_cast<int>(fresh), newest.end()};
}

// Finds the events of a run among the states that the daemons keep repeating. The run folder and
// the dashboard both use it, so they list the same events.
class EventLog {
 public:
  static constexpr std::array<TopicInfo, 7> kTopics{
      topics::kPose,   topics::kController, topics::kMission, topics::kVehicle,
      topics::kHealth, topics::kSimTruth,   topics::kEnding};

  explicit EventLog(std::function<void(const Event&)> tell) : tell_(std::move(tell)) {}

  // A message of another topic, or a bad one, is ignored. `now_s` is by the bridge's clock.
  void Take(double now_s, std::string_view topic, std::string_view bytes);

 private:
  void Hear(const Pose& pose) { pose_ = pose; }
  void Hear(const ControllerState& controller);
  void Hear(const Mission& heard);
  void Hear(const VehicleState& vehicle);
  void Hear(const Health& health);
  void Hear(const SimTruth& truth);
  void Hear(const RunEnding& ending);
  void WatchForWaits(const ControllerState& controller);
  // Stores the subject's state, and returns whether it changed in more than its figures.
  bool IsNews(const std::string& subject, const std::string& state);
  void Tell(const char* kind, const std::string& what, const std::string& reason);

  std::function<void(const Event&)> tell_;
  double now_s_ = 0;
  std::optional<Pose> pose_;
  Mission mission_;
  std::map<std::string, std::string> states_;
  std::map<std::string, std::uint64_t> lives_;
  double hold_began_s_ = 0;
};

}  // namespace screeway
