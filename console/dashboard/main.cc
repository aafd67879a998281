#include <fmt/core.h>
#include <sys/stat.h>

#include <regex>

#include "common/bus/random_token.h"
#include "common/bus/signals.h"
#include "common/bus/steady_time.h"
#include "common/bus/zmq_loop.h"
#include "common/daemon.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "console/dashboard/routes.h"

namespace screeway {
namespace {

constexpr const char* kName = "screeway-dashboard";

struct Link {
  ListenAddress address;
  std::string token = fmt::format("{:016x}{:016x}", RandomToken(), RandomToken());

  // The token is in the fragment, which a browser sends to nobody.
  std::string Text() const { return fmt::format("{}#{}\n", address.Url(), token); }

  // Reuses the port and the token in `file`, so that open pages find a restarted dashboard.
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

void Announce(const Link& link, const std::string& link_file) {
  if (link_file.empty()) return fmt::print(stderr, "The dashboard is at {}", link.Text());
  umask(S_IRWXO | S_IWGRP);
  WriteFileAtomically(link_file, link.Text());
}

void Serve(const DaemonSetup& setup) {
  // After a stop signal, an open page is served for this long, so that it learns how the run ended.
  constexpr double kFarewellSeconds = 1;
  const std::string link_file = setup.Flag("--link-file");
  Link link{ListenAddress::Parse(setup.Flag("--listen"))};
  link.Recall(link_file);
  const Board::Options options{setup.Flag("--memory"), !setup.Flag("--replay").empty(),
                               setup.Flag("--recording")};
  ZmqLoop loop(setup.bus);
  Board board(loop, setup.config, options);
  Errands errands(loop, board);
  Backstage backstage{setup.config, board, errands, {}, setup.flags.at("--note")};
  if (!setup.Flag("--basemap").empty()) backstage.basemap.emplace(setup.Flag("--basemap"));
  WebServer server(link.token);
  AddRoutes(server, backstage);
  const auto open = [&] {
    link.address = server.Start(link.address);
    Announce(link, link_file);
  };
  if (options.recording.empty()) open();
  if (options.is_replay) loop.KeepStep();
  if (!loop.Join(kName, StopRequested)) return;
  loop.RunUntil([&] { return board.Tend() || StopRequested(); });
  if (!options.recording.empty() && !StopRequested()) open();
  double end_s = kInfinity;
  loop.RunUntil([&] {
    board.Tend();
    errands.PublishWaiting();
    const double now_s = SteadyTime();
    if (StopRequested())
      end_s = std::min(
          end_s, now_s < board.asked_s() + 2 * kFarewellSeconds ? now_s + kFarewellSeconds : now_s);
    return now_s >= end_s;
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
        {"--link-file", "Keep the link there, and not in the log; the next start reuses it"},
        {"--memory", "Keep the vehicle's trajectory in that file, for the next start"},
        {"--basemap", "An orthophoto or an elevation raster, to show under the map"},
        {"--replay", "The run is a replay, whose every moment is to be kept",
         screeway::DaemonFlag::kSwitch},
        {"--recording", "The recording that the bridge plays with --as-recorded"},
        {"--note", "A remark to show; may be repeated", screeway::DaemonFlag::kRepeatable}}},
      screeway::Serve);
}
