#include "console/remote/status_command.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "common/arcs.h"
#include "common/io/words.h"
#include "common/places/local_frame.h"
#include "common/tracks.h"
#include "console/remote/bus_client.h"
#include "console/remote/status_text.h"
#include "proto/bridge.pb.h"
#include "proto/daemons.pb.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

using Json = nlohmann::ordered_json;
using WallClock = std::chrono::steady_clock;

constexpr double kJoinSeconds = 2;
constexpr double kListenSeconds = 1;
// These daemons are listed even when silent; any other only while it is heard.
constexpr std::array kUsualDaemons{"bus",        "vehicle-io", "perception", "planner",
                                   "goal-voter", "arbiter",    "controller"};

struct Traffic {
  int count = 0;
  std::optional<WallClock::time_point> last;
};

// By the wall clock, since the vehicle's may have stopped. Null if nothing was heard.
Json AgeOf(const Traffic& traffic) {
  if (!traffic.last) return nullptr;
  return std::chrono::duration<double>(WallClock::now() - *traffic.last).count();
}

std::string WhyNotMoving(const Json& status) {
  const auto silent = [&](const char* daemon) {
    return status["daemons"][daemon]["state"] == "silent";
  };
  if (silent("screeway-bus")) return "the bus is silent, or does not allow this --key";
  if (silent("screeway-vehicle-io")) return "screeway-vehicle-io is silent";
  if (!status.contains("motion_reason")) return "the controller is silent";
  if (std::abs(status.value("/pose/speed"_json_pointer, 0.0)) > kRestSpeed) return "";
  const std::string reason = status["motion_reason"];
  return reason.empty() ? "it is setting off" : reason;
}

Json MissionEntry(const Mission& mission) {
  Json entry{{"state", PlainName(MissionState_Name(mission.state()))},
             {"reason", mission.reason()}};
  if (const Fence& fence = mission.fence(); fence.keep_in_size() + fence.keep_out_size() > 0) {
    entry["fence"] = {{"keep_in", fence.keep_in_size()}, {"keep_out", fence.keep_out_size()}};
  }
  if (const int zones = mission.fence().speed_zones_size(); zones > 0) entry["speed_zones"] = zones;
  if (mission.has_home())
    entry["home"] = {{"x", mission.home().x_m()}, {"y", mission.home().y_m()}};
  if (!mission.has_goal()) return entry;
  entry["outlook"] = mission.outlook();
  entry["paused"] = mission.paused();
  entry["skipped"] = mission.skipped_count();
  const int number = static_cast<int>(mission.task()) + 1;
  entry["goal"] = {{"x", mission.goal().x_m()}, {"y", mission.goal().y_m()}};
  entry["goal_number"] = number;
  entry["goal_count"] = number + mission.later_goals_size();
  entry["distance_to_go_m"] = mission.distance_to_go_m();
  entry["laps"] = std::max(mission.laps(), 1U);
  entry["lap"] = std::min(mission.lap() + 1, std::max(mission.laps(), 1U));
  return entry;
}

Json TracksEntry(const Tracks& tracks) {
  Json entries = Json::array();
  for (const Track& track : tracks.tracks()) {
    entries.push_back({{"id", track.id()},
                       {"text", Describe(track)},
                       {"x", track.position().x_m()},
                       {"y", track.position().y_m()},
                       {"speed", Norm(VelocityOf(track))},
                       {"hidden", track.hidden()}});
  }
  return entries;
}

void AddDegrees(const LocalFrame& frame, Json& place) {
  const Geodetic position = frame.ToGeodetic({place["x"], place["y"]});
  place["lat"] = position.lat_deg;
  place["lon"] = position.lon_deg;
}

Json Listen(BusClient& client) {
  EventLoop& loop = client.loop();
  Json status{{"bus", client.address().text}, {"mode", "unknown"}};
  std::map<std::string_view, Traffic> traffic;
  std::optional<LocalFrame> frame;
  for (const TopicInfo& topic : topics::kAll) {
    loop.SubscribeBytes(topic, [&heard = traffic[topic.name]](std::string_view) {
      heard = {heard.count + 1, WallClock::now()};
    });
  }
  for (const char* name : kUsualDaemons)
    status["daemons"][fmt::format("screeway-{}", name)] = {{"state", "silent"}};
  loop.Subscribe(topics::kHealth, [&](const Health& health) {
    status["daemons"][health.daemon()] = {
        {"state", "running"}, {"dropped", health.dropped()}, {"trouble", health.trouble()}};
  });
  loop.Subscribe(topics::kController, [&](const ControllerState& state) {
    status["mode"] = PlainName(Mode_Name(state.mode()));
    status["mode_reason"] = state.mode_reason();
    status["motion_reason"] = state.motion_reason();
    status["hindrance"] = state.hindrance();
  });
  loop.Subscribe(topics::kPose, [&](const Pose& pose) {
    status["pose"] = {{"x", pose.x_m()},
                      {"y", pose.y_m()},
                      {"heading", pose.heading_rad()},
                      {"speed", pose.speed_m_s()}};
    if (!pose.has_localization()) return;
    const Localization& localization = pose.localization();
    status["pose"].update({{"uncertainty_m", pose.uncertainty_m()},
                           {"source", PlainName(Localization::Source_Name(localization.source()))},
                           {"warning", localization.warning()}});
  });
  loop.Subscribe(topics::kVehicle, [&](const VehicleState& vehicle) {
    if (vehicle.has_origin()) frame.emplace(ToGeodetic(vehicle.origin()));
    for (const DeviceState& device : vehicle.devices())
      status["devices"][device.name()] = {{"trouble", device.trouble()}};
  });
  loop.Subscribe(topics::kMission,
                 [&](const Mission& mission) { status["mission"] = MissionEntry(mission); });
  loop.Subscribe(topics::kTracks,
                 [&](const Tracks& tracks) { status["tracks"] = TracksEntry(tracks); });
  client.WaitUntil(kJoinSeconds, [&] { return loop.Now() > 0; });
  for (auto& [name, heard] : traffic) heard.count = 0;
  const double began_s = loop.Now();
  client.WaitUntil(kListenSeconds, [] { return false; });
  const double seconds = loop.Now() > began_s ? loop.Now() - began_s : kListenSeconds;
  for (const auto& place :
       {"/pose"_json_pointer, "/mission/goal"_json_pointer, "/mission/home"_json_pointer}) {
    if (frame && status.contains(place)) AddDegrees(*frame, status[place]);
  }
  status["time_s"] = loop.Now();
  for (const TopicInfo& topic : topics::kAll) {
    if (topic.rate_hz == 0) continue;
    status["topics"][std::string(topic.name)] = {{"rate_hz", traffic[topic.name].count / seconds},
                                                 {"age_s", AgeOf(traffic[topic.name])}};
  }
  status["why_not_moving"] = WhyNotMoving(status);
  return status;
}

int RunStatus(const BusChoice& bus, bool as_json) {
  BusClient client(bus);
  const Json status = Listen(client);
  if (as_json) {
    fmt::print("{}\n", status.dump(-1, ' ', false, Json::error_handler_t::replace));
  } else {
    PrintStatus(status);
  }
  return status.contains("mode_reason") ? 0 : 1;
}

}  // namespace

Verb StatusVerb() {
  const auto json = std::make_shared<bool>();
  return {"status",
          "Show the mode, the mission, each daemon and topic, and why the vehicle stands",
          "status --json",
          {{"--json", json.get(), "Print the status as one JSON object"}},
          [json](const CommonFlags& flags) { return RunStatus(flags.bus, *json); },
          true};
}

}  // namespace screeway
