#include "console/remote/mission_commands.h"

#include <fmt/format.h>

#include "common/bus/signals.h"
#include "common/config.h"
#include "common/conversions.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/limits.h"
#include "common/io/words.h"
#include "common/mission_state.h"
#include "console/map_picture.h"
#include "console/missions/locality_watch.h"
#include "console/missions/orders.h"
#include "console/remote/bus_client.h"
#include "console/style_flags.h"
#include "planner/mission/mission_keeper.h"
#include "planner/mission/order_review.h"

namespace screeway {
namespace {

// Long enough for a planner to be restarted.
constexpr double kPlannerPatienceSeconds = 20;

struct GotoOptions {
  std::vector<std::string> words;
  bool metres = false;
  bool lat_lon = false;
  StyleOptions style;
  bool check = false;
  std::string picture = "planned-route.png";
  bool wait = false;
};

struct FenceOptions {
  std::string file;
  bool clear = false;
};

struct FollowOptions {
  std::string track;
  double distance = 0;
};

Orders OrdersFor(BusClient& client, const LocalityWatch& watch, const Itinerary& itinerary) {
  if (!client.WaitUntil(kClockPatienceSeconds, [&] { return watch.locality().has_value(); })) {
    throw std::runtime_error("the vehicle does not know where it is; see 'screeway status'");
  }
  Orders orders = MakeOrders(itinerary, *watch.locality());
  fmt::print(stderr, "{}", DescribeGoals(itinerary, *watch.locality()));
  return orders;
}

// Previews a mission with no running system. The vehicle is taken to stand on the first point, or
// in the middle of the area.
Preview PreviewAlone(const Config& config, const Itinerary& itinerary) {
  const bool has_points = !itinerary.steps.empty() && !itinerary.steps[0].places.empty();
  if (!has_points && itinerary.areas.empty())
    throw std::runtime_error("nothing is running, so it is not known where the vehicle is");
  const std::vector<WrittenPlace>& places =
      (has_points ? itinerary.steps : itinerary.areas)[0].places;
  const std::size_t count = has_points ? 1 : places.size();
  Vec2 start;
  for (std::size_t k = 0; k < count; ++k)
    start = start + 1.0 / static_cast<double>(count) * Vec2{places[k].first, places[k].second};
  Locality locality{std::nullopt, start, config.mission().max_goal_distance_m()};
  if (places[0].units == Units::kDegrees)
    locality = {Geodetic{start.x, start.y}, {}, locality.reach_m};
  // A lone place in metres counts from where the vehicle would start.
  if (places[0].units == Units::kEither && !places[0].many_decimals) locality.vehicle = {};
  const Orders orders = Reviewed(config, MakeOrders(itinerary, locality), {}, locality.vehicle);
  fmt::print(stderr, "Nothing is running, so the vehicle is taken to start {}.\n",
             !has_points                         ? "in the middle of the area"
             : places[0].units == Units::kEither ? "at 0,0"
                                                 : "on the first point");
  return MissionKeeper(config).PreviewOf(orders, {locality.vehicle, 0});
}

void Show(const Config& config, const Preview& preview, const std::string& picture) {
  SavedMap map;
  map.set_cell_size_m(config.perception().cell_size_m());
  *map.mutable_mission()->mutable_fence() = preview.fence();
  std::vector<Pose> poses(preview.points_size());
  for (int k = 0; k < preview.points_size(); ++k) {
    poses[k].set_x_m(preview.points(k).x_m());
    poses[k].set_y_m(preview.points(k).y_m());
  }
  WriteFileAtomically(picture, DrawMap(map, poses, {{ToVec2(*preview.points().rbegin())}}));
  fmt::print(
      "The route is {:.0f} m long, and takes about {:.0f} s on open ground. It is drawn in {}\n",
      preview.length_m(), preview.time_s(), picture);
}

int AwaitOutcome(BusClient& client, std::uint64_t request_id, std::optional<Mission>& latest) {
  // The planner sends the new mission before its reply, so no older one can follow the reply.
  while (client.WaitUntil(kPlannerPatienceSeconds, [&] { return latest.has_value(); })) {
    const Mission mission = std::exchange(latest, std::nullopt).value_or(Mission());
    // A planner that restarts has no mission until it has read its map.
    if (mission.request_id() == 0) continue;
    if (mission.request_id() != request_id)
      throw std::runtime_error("other orders replaced the mission");
    if (IsUnderWay(mission)) continue;
    const bool cancelled = mission.state() == MISSION_IDLE;
    fmt::print("{}{}\n", cancelled ? "" : PlainName(MissionState_Name(mission.state())) + ": ",
               mission.reason());
    return mission.state() == MISSION_ARRIVED ? 0 : 1;
  }
  throw std::runtime_error(StopRequested()
                               ? "the wait was interrupted; the mission goes on"
                               : "the planner is no longer heard, so the outcome is not known");
}

int RunGoto(const CommonFlags& flags, const GotoOptions& options) {
  const Units units = options.metres    ? Units::kMetres
                      : options.lat_lon ? Units::kDegrees
                                        : Units::kEither;
  const Itinerary itinerary = ParseItinerary(options.words, units, StyleOf(options.style));
  const Config config = LoadConfig(flags.config);
  if (options.check) CheckOutput(options.picture, {options.words.begin(), options.words.end()});
  if (options.check && flags.bus.address.empty() && !IsAnyRunning()) {
    Show(config, PreviewAlone(config, itinerary), options.picture);
    return 0;
  }
  BusClient client(flags.bus);
  const LocalityWatch watch(client.loop(), config);
  std::optional<Mission> mission;
  client.loop().Subscribe(topics::kMission, [&](const Mission& heard) { mission = heard; });
  Request request;
  *(options.check ? request.mutable_preview() : request.mutable_orders()) =
      OrdersFor(client, watch, itinerary);
  const Reply reply = AskAndTell(client, request);
  std::fflush(stdout);
  if (reply.accepted() && options.check) Show(config, reply.preview(), options.picture);
  return reply.accepted() && options.wait ? AwaitOutcome(client, reply.id(), mission)
                                          : StatusOf(reply);
}

int RunFence(const CommonFlags& flags, const FenceOptions& options) {
  if (options.clear != options.file.empty()) throw InputError("give either a file or --clear");
  const Itinerary itinerary = ReadItinerary("", options.file);
  const Config config = LoadConfig(flags.config);
  BusClient client(flags.bus);
  const LocalityWatch watch(client.loop(), config);
  Request request;
  if (!options.clear) *request.mutable_orders() = OrdersFor(client, watch, itinerary);
  request.mutable_orders()->mutable_fence();
  return StatusOf(AskAndTell(client, request));
}

int RunFollow(const BusChoice& bus, const FollowOptions& options) {
  const double track = ParseNumber(options.track).value_or(0);
  if (track < 1 || track > UINT32_MAX || track != std::floor(track))
    throw InputError(fmt::format("'{}' is not a track's number; 'screeway status' lists the tracks",
                                 options.track));
  Request request;
  Follow& follow = *request.mutable_orders()->mutable_follow();
  follow.set_track(static_cast<std::uint32_t>(track));
  follow.set_distance_m(options.distance);
  if (const std::string fault = FindBrokenLimit(follow); !fault.empty()) throw InputError(fault);
  BusClient client(bus);
  return StatusOf(AskAndTell(client, request));
}

Verb GotoVerb() {
  const auto options = std::make_shared<GotoOptions>();
  std::vector<Flag> flags{
      {"[PLACE]", &options->words,
       "X,Y in metres east and north; a latitude and longitude; a mission file or a run folder; "
       "home; or back, which is home along its own trajectory"},
      {"--metres", &options->metres, "Two bare numbers are X,Y"},
      {"--lat-lon", &options->lat_lon, "Two bare numbers are degrees", {"--metres"}},
      {"--check", &options->check, "Only draw the route, and give its length and time"},
      {"--picture", &options->picture, "Where to draw it (planned-route.png)", {}, "--check"},
      {"--wait",
       &options->wait,
       "Until the mission ends; exits with 0 only if it arrived",
       {"--check"}}};
  std::ranges::move(StyleFlags(options->style), back_inserter(flags));
  std::ranges::move(GoalFlags(options->style), back_inserter(flags));
  return {"goto",
          "Set the goal, or a file's goals, routes and fence",
          "goto 40.4213,-79.9187",
          flags,
          [options](const CommonFlags& common) { return RunGoto(common, *options); },
          true};
}

Verb FenceVerb() {
  const auto options = std::make_shared<FenceOptions>();
  return {"fence",
          "Set the fence, the keep-out areas and the speed zones",
          "fence field.kml",
          {{"[FILE]", &options->file, "A mission file, of which only the areas are taken"},
           {"--clear", &options->clear, "Lift the fence"}},
          [options](const CommonFlags& flags) { return RunFence(flags, *options); },
          true};
}

Verb FollowVerb() {
  const auto options = std::make_shared<FollowOptions>();
  return {"follow",
          "Keep behind a person or a vehicle, until it is lost",
          "follow 7 --distance 8",
          {{"TRACK", &options->track, "The track's number, as 'status' and the dashboard show it"},
           {"--distance", &options->distance,
            "From the body, in metres; by default just outside the blind zone"}},
          [options](const CommonFlags& flags) { return RunFollow(flags.bus, *options); },
          true};
}

Verb CommandVerb(const std::string& name, const std::string& purpose, MissionCommand command) {
  const auto run = [command](const CommonFlags& flags) {
    Request request;
    request.set_command(command);
    BusClient client(flags.bus);
    return StatusOf(AskAndTell(client, request));
  };
  return {name, purpose, name, {}, run, true};
}

}  // namespace

std::vector<Verb> MissionVerbs() {
  return {GotoVerb(),
          FollowVerb(),
          FenceVerb(),
          CommandVerb("pause", "Halt the mission, and stay armed", MISSION_COMMAND_PAUSE),
          CommandVerb("resume", "Go on with a paused mission", MISSION_COMMAND_RESUME),
          CommandVerb("cancel", "Drop the mission; the fence stays", MISSION_COMMAND_CANCEL),
          CommandVerb("repeat", "Drive the last mission again, from its beginning",
                      MISSION_COMMAND_REPEAT)};
}

}  // namespace screeway
