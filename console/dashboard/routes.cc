#include "console/dashboard/routes.h"

#include <google/protobuf/empty.pb.h>

#include "common/conversions.h"
#include "common/input_error.h"
#include "common/io/temporary_folder.h"
#include "console/missions/orders.h"
#include "console/missions/saved_mission.h"

namespace screeway {
namespace {

using google::protobuf::Empty;

Locality LocalityOf(const Backstage& backstage) {
  const DashboardState state = backstage.board.State(std::nullopt);
  return {state.vehicle().has_origin() ? std::optional(ToGeodetic(state.vehicle().origin()))
                                       : std::nullopt,
          ToPose2(state.pose()).position, backstage.config.mission().max_goal_distance_m()};
}

Orders OpenMission(const MissionFile& file, const Locality& locality) {
  // The file's name comes from the client, so only its extension's letters and digits are used.
  std::string ending = std::filesystem::path(file.name()).extension().string().substr(0, 16);
  std::erase_if(ending, [](unsigned char letter) { return std::isalnum(letter) == 0; });
  const TemporaryFolder folder;
  const std::string copy = folder.Write("mission." + ending, file.content());
  try {
    const Itinerary itinerary = ReadMissionFile(copy);
    if (itinerary.steps.empty() && itinerary.areas.empty())
      throw InputError(copy + ": it holds no goals, routes or areas");
    return MakeOrders(itinerary, locality);
  } catch (const InputError& error) {
    std::string text = error.what();
    if (const std::size_t at = text.find(copy); at != std::string::npos)
      text.replace(at, copy.size(), file.name());
    throw InputError(text);
  }
}

void AddViews(WebServer& server, Backstage& backstage) {
  const Board& board = backstage.board;
  server.Route<Empty>("config", [&](const Empty&) { return backstage.config; });
  server.Route<DashboardState::Track>("state", [&](const DashboardState::Track& known) {
    backstage.errands.SendHeartbeat();
    DashboardState state = board.State(known);
    state.mutable_notes()->Add(backstage.notes.begin(), backstage.notes.end());
    state.set_has_basemap(backstage.basemap.has_value());
    return state;
  });
  server.Route<Empty>("scan", [&](const Empty&) { return board.LatestScan(); });
  server.Route<Empty>("local_map", [&](const Empty&) { return board.LocalMap(); });
  server.Route<Events>("events",
                       [&](const Events& known) { return board.EventsFrom(known.first()); });
  server.Route<MapViewRequest>("map_view", [&](const MapViewRequest& request) {
    return board.IsReplay() ? board.ReplayedMap(request)
                            : backstage.errands.Ask(request).value_or(MapView());
  });
  server.Route<Point>("locate", [&](const Point& place) {
    const std::optional<Geodetic> origin = LocalityOf(backstage).origin;
    if (!origin) throw InputError("the vehicle has no place on the earth");
    const Geodetic position = LocalFrame(*origin).ToGeodetic(ToVec2(place));
    return ToGeoPoint({position.lat_deg, position.lon_deg});
  });
  server.Route<BasemapRequest>("basemap", [&](const BasemapRequest& request) {
    if (!backstage.basemap) throw InputError("no --basemap was given");
    const std::optional<Geodetic> origin = LocalityOf(backstage).origin;
    const std::lock_guard lock(backstage.gdal);
    BasemapView view;
    try {
      view.set_webp(backstage.basemap->Draw(origin, ToVec2(request.south_west()),
                                            ToVec2(request.north_east()),
                                            static_cast<int>(request.width())));
    } catch (const InputError& error) {
      view.set_trouble(error.what());
    }
    return view;
  });
}

void AddCommands(WebServer& server, Backstage& backstage) {
  constexpr auto kLarge = WebServer::Body::kLarge;
  server.Route<Request>(
      "request",
      [&](const Request& request) {
        if (request.action_case() == Request::ACTION_NOT_SET)
          throw InputError("a request needs a mode, a goal or orders");
        return backstage.errands.Ask(request);
      },
      kLarge);
  const auto pass_on = [&](const auto& message) {
    backstage.errands.Send(message);
    return Empty();
  };
  server.Route<ManualDrive>("manual_drive", pass_on);
  server.Route<PlaybackRequest>("playback_request", pass_on);
  server.Route<MissionFile>(
      "open_mission",
      [&](const MissionFile& file) {
        const Locality locality = LocalityOf(backstage);
        const std::lock_guard lock(backstage.gdal);
        return OpenMission(file, locality);
      },
      kLarge);
  server.Route<Orders>(
      "save_mission",
      [&](const Orders& orders) {
        MissionFile file;
        file.set_name("mission.geojson");
        file.set_content(ToSavedMission(orders, LocalityOf(backstage).origin));
        return file;
      },
      kLarge);
}

}  // namespace

void AddRoutes(WebServer& server, Backstage& backstage) {
  AddViews(server, backstage);
  AddCommands(server, backstage);
}

}  // namespace screeway
