#include "console/remote/status_text.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "common/geometry.h"

namespace screeway {
namespace {

using Json = nlohmann::ordered_json;

std::string PlaceText(const Json& place) {
  const auto number = [&](const char* key) { return place.value(key, 0.0); };
  return fmt::format("{:.1f},{:.1f}", number("x"), number("y")) +
         (place.contains("lat") ? fmt::format(" ({:.6f},{:.6f})", number("lat"), number("lon"))
                                : "");
}

}  // namespace

void PrintStatus(const Json& status) {
  const auto text = [](const Json& entry, const char* key) { return entry.value(key, ""); };
  const auto number = [](const Json& entry, const char* key) { return entry.value(key, 0.0); };
  fmt::print("bus      {}\nmode     {}: {}\n", text(status, "bus"), text(status, "mode"),
             status.value("mode_reason", "the controller is silent"));
  const std::string why_not_moving = text(status, "why_not_moving");
  if (!why_not_moving.empty()) fmt::print("standing {}\n", why_not_moving);
  if (!text(status, "hindrance").empty())
    fmt::print("to arm   not yet: {}\n", text(status, "hindrance"));
  if (status.contains("pose")) {
    const Json& pose = status["pose"];
    const std::string limit = why_not_moving.empty() ? text(status, "motion_reason") : "";
    fmt::print("vehicle  at {}, heading {:.0f} degrees, {:.1f} m/s{}\n", PlaceText(pose),
               Degrees(number(pose, "heading")), number(pose, "speed"),
               limit.empty() ? "" : ": " + limit);
    if (pose.contains("source")) {
      const std::string warning = text(pose, "warning");
      fmt::print("position within {:.1f} m, by {}{}\n", number(pose, "uncertainty_m"),
                 text(pose, "source"), warning.empty() ? "" : "; " + warning);
    }
  }
  if (status.contains("mission")) {
    const Json& mission = status["mission"];
    fmt::print("mission  {}: {}\n", text(mission, "state"), text(mission, "reason"));
    if (!text(mission, "outlook").empty()) fmt::print("next     {}\n", text(mission, "outlook"));
    if (mission.contains("goal")) {
      fmt::print("goal     {} of {} at {}, {:.0f} m to go\n", number(mission, "goal_number"),
                 number(mission, "goal_count"), PlaceText(mission["goal"]),
                 number(mission, "distance_to_go_m"));
    }
    if (number(mission, "laps") > 1)
      fmt::print("lap      {} of {}\n", number(mission, "lap"), number(mission, "laps"));
    if (number(mission, "skipped") > 0)
      fmt::print("skipped  {} stretches\n", number(mission, "skipped"));
    if (mission.contains("home")) fmt::print("home     {}\n", PlaceText(mission["home"]));
    if (mission.contains("fence")) {
      fmt::print("fence    {} to keep in, {} to keep out of\n", number(mission["fence"], "keep_in"),
                 number(mission["fence"], "keep_out"));
    }
    if (mission.contains("speed_zones"))
      fmt::print("zones    {} with a speed limit\n", number(mission, "speed_zones"));
  }
  const Json tracks = status.value("tracks", Json::array());
  if (!tracks.empty()) fmt::print("tracks\n");
  for (const Json& track : tracks)
    fmt::print("  {} at {}, {:.1f} m/s\n", text(track, "text"), PlaceText(track),
               number(track, "speed"));
  const Json devices = status.value("devices", Json::object());
  if (!devices.empty()) fmt::print("devices\n");
  for (const auto& [name, device] : devices.items()) {
    fmt::print("  {:<14}{}\n", name,
               text(device, "trouble").empty() ? "ok" : text(device, "trouble"));
  }
  fmt::print("daemons\n");
  for (const auto& [name, daemon] : status["daemons"].items()) {
    const double dropped = number(daemon, "dropped");
    fmt::print("  {:<24}{}{}\n", name,
               text(daemon, text(daemon, "trouble").empty() ? "state" : "trouble"),
               dropped > 0 ? fmt::format("; it dropped {} bad messages", dropped) : "");
  }
  fmt::print("topics\n");
  for (const auto& [name, topic] : status["topics"].items()) {
    fmt::print(
        "  {:<14}{:>4.0f} Hz  {}\n", name, number(topic, "rate_hz"),
        topic["age_s"].is_null() ? "silent" : fmt::format("{:.2f} s ago", number(topic, "age_s")));
  }
}

}  // namespace screeway
