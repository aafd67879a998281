#include <fmt/core.h>
#include <google/protobuf/empty.pb.h>
#include <sys/stat.h>

#include <regex>

#include "common/bus/random_token.h"
#include "common/bus/signals.h"
#include "common/bus/zmq_loop.h"
#include "common/daemon.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "console/dashboard/errands.h"
#include "console/dashboard/web_server.h"

namespace screeway {
namespace {

using google::protobuf::Empty;

constexpr const char* kName = "screeway-dashboard";

struct Link {
  ListenAddress address;
  std::string token = fmt::format("{:016x}{:016x}", RandomToken(), RandomToken());

  // The token is in the fragment, which a browser sends to nobody.
  std::string Text() const { return fmt::format("{}#{}\n", address.Url(), token); }

  // So that open pages find a dashboard that has been restarted.
  void Recall(const std::filesystem::path& file) {
    if (file.empty() || !exists(file)) return;
    const std::string text = ReadFile(file, 1024);
    std::smatch parts;
    if (!std::regex_match(text, parts, std::regex(R"(http://.*:(\d{1,5})/#([0-9a-f]{32})\s*)")))
      throw InputError(file.string() + ": it holds something other than a dashboard's link");
    address.port = std::stoi(parts[1]);
    token = parts[2];
  }
};

void AddRoutes(WebServer& server, const Config& config, const Board& board, Errands& errands) {
  server.Route<Empty>("config", [&](const Empty&) { return config; });
  server.Route<DashboardState::Track>("state", [&](const DashboardState::Track& known) {
    errands.SendHeartbeat();
    return board.State(known.edition(), known.first());
  });
  server.Route<Empty>("scan", [&](const Empty&) { return board.LatestScan(); });
  server.Route<Empty>("local_map", [&](const Empty&) { return board.LocalMap(); });
  server.Route<MapViewRequest>("map_view", [&](const MapViewRequest& request) {
    return errands.Ask(request).value_or(MapView());
  });
  server.Route<Request>("request", [&](const Request& request) {
    if (request.action_case() == Request::ACTION_NOT_SET)
      throw InputError("a request needs a mode, a goal or orders");
    return errands.Ask(request);
  });
  const auto pass_on = [&](const auto& message) {
    errands.Send(message);
    return Empty();
  };
  server.Route<ManualDrive>("manual_drive", pass_on);
  server.Route<PlaybackRequest>("playback_request", pass_on);
}

void Serve(const DaemonSetup& setup) {
  const std::string link_file = setup.Flag("--link-file");
  Link link{ListenAddress::Parse(setup.Flag("--listen"))};
  link.Recall(link_file);
  ZmqLoop loop(setup.bus);
  Board board(loop, setup.config);
  Errands errands(loop, board);
  WebServer server(link.token);
  AddRoutes(server, setup.config, board, errands);
  link.address = server.Start(link.address);
  if (link_file.empty()) {
    fmt::print(stderr, "The dashboard is at {}", link.Text());
  } else {
    umask(S_IRWXO | S_IWGRP);
    WriteFileAtomically(link_file, link.Text());
  }
  if (!loop.Join(kName, StopRequested)) return;
  loop.RunUntil([&] {
    board.ListenOnceWatched();
    errands.PublishWaiting();
    return StopRequested();
  });
}

}  // namespace
}  // namespace screeway

int main(int argc, char** argv) {
  return screeway::RunProgram(
      argc, argv,
      {screeway::kName,
       "Serves the operator's page.",
       {{"--listen", screeway::kListenHelp},
        {"--link-file", "Keep the link there, and not in the log; the next start reuses it"}}},
      screeway::Serve);
}
