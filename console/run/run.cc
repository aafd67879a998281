#include "console/run/run.h"

#include <fmt/core.h>

#include <deque>

#include "common/bus/journalled_loop.h"
#include "common/bus/random_token.h"
#include "common/bus/signals.h"
#include "common/bus/zmq_loop.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/log.h"
#include "common/io/recording.h"
#include "common/mission_state.h"
#include "common/simulated_loop.h"
#include "console/maps/basemap.h"
#include "console/maps/start_map.h"
#include "console/nodes.h"
#include "console/recording/recorder.h"
#include "console/run/recorded_run.h"
#include "console/run/run_checks.h"
#include "planner/route/router.h"
#include "planner/store/map_file.h"
#include "planner/store/map_store.h"
#include "vehicle_io/bridge_node.h"

namespace screeway {
namespace {

constexpr const char* kDefaultFolder = "run";
constexpr const char* kLinkFile = "link";

bool IsHopeless(Supervisor& supervisor) { return StopRequested() || !supervisor.Tend().empty(); }

}  // namespace

Run::Run(const CommonFlags& flags, Config config, RunOptions options, Duties duties)
    : config_(std::move(config)), options_(std::move(options)), duties_(std::move(duties)) {
  CheckAlgorithm(config_.planner().algorithm());
  if (duties_.vehicle != Vehicle::kReplayed) CheckVoters(config_, options_);
  if (options_.in_process && !options_.dashboard.empty() && options_.dashboard != "off")
    throw InputError("--in-process excludes a dashboard; leave --dashboard out, or give 'off'");
  if (!options_.in_process) bus_ = FreeBus(flags.bus);
  has_dashboard_ = !options_.in_process && CanServeDashboard(options_.dashboard);
  if (!options_.basemap.empty() && !has_dashboard_)
    throw InputError("--basemap is for the dashboard, and this run has none");
  if (!options_.basemap.empty()) Basemap{options_.basemap};
  duties_.stays = options_.stay;
  if (!options_.in_process) duties_.request_id_base = RandomToken() / 2;
  CheckElsewhere(options_.elsewhere, config_, duties_.vehicle);
  // A daemon that is restarted must get the configuration that the others have, even if the user's
  // file has been edited since.
  if (!options_.in_process) config_file_ = scratch_.Write("config.yaml", RecordedConfig(config_));
  if (options_.out.empty() && (options_.record || options_.resume)) options_.out = kDefaultFolder;
  if (options_.resume) options_.map = std::filesystem::path(options_.out) / "map.pb";
  const StartMap start = PrepareStartMap();
  if (!options_.out.empty()) OpenFolder(start, flags.config.name_or_file);
}

StartMap Run::PrepareStartMap() {
  StartMap start =
      MakeStartMap(config_, {options_.map, options_.costs, options_.world, options_.resume});
  duties_.resumes = start.map && IsUnderWay(start.map->mission());
  if (options_.resume && !duties_.resumes)
    throw InputError(fmt::format("--resume: {} holds no mission that is under way", options_.map));
  if (start.map) {
    if (options_.IsElsewhere("planner")) {
      throw InputError("a planner that runs elsewhere takes its map there, with its own --map");
    }
    start_map_file_ = scratch_.Path("start.pb");
    SaveMapFile(start_map_file_, *start.map);
  }
  return start;
}

void Run::OpenFolder(const StartMap& start, const std::string& config_name) {
  if (std::error_code ignored;
      !options_.recording.empty() &&
      equivalent(std::filesystem::canonical(options_.recording).parent_path(), options_.out,
                 ignored)) {
    throw InputError(
        fmt::format("--out {}: the replay would replace the summary, trajectory and map of the run "
                    "that it plays; "
                    "choose another folder",
                    options_.out));
  }
  std::vector<std::filesystem::path> inputs = start.other_files;
  inputs.insert(inputs.end(), {options_.mission, options_.fence, options_.basemap});
  if (!options_.mission.empty())
    inputs.push_back(std::filesystem::path(options_.mission) / "trajectory.csv");
  folder_ = std::make_unique<RunFolder>(options_.out, start.saved_map, config_name, inputs);
  folder_->Begin(config_);
  for (const std::string& note : options_.notes) LogOnlyToFile(note);
  // A planner carries on from the folder's map, which must not hold the last run's mission.
  if (start.map && exists(folder_->map_file())) SaveMapFile(folder_->map_file(), *start.map);
}

Launch Run::HardwareBridge() const {
  return {"screeway-vehicle-io",
          {"--hardware", "--odometry", "--memory=" + scratch_.Path("bridge.pb")}};
}

int Run::InProcess(std::unique_ptr<BackEnd> back_end) {
  SimulatedLoop loop;
  std::deque<JournalledLoop> journals;
  std::vector<std::unique_ptr<Node>> nodes;
  nodes.push_back(std::make_unique<BridgeNode>(loop, config_, std::move(back_end),
                                               BridgeNode::Sends::kOdometry));
  for (const NodeKind& kind :
       NodesOf(config_, {start_map_file_, folder_ ? folder_->map_file() : "", options_.resume})) {
    nodes.push_back(options_.record ? kind.make(journals.emplace_back(loop, kind.daemon))
                                    : kind.make(loop));
  }
  if (options_.record) {
    nodes.push_back(
        std::make_unique<Recorder>(loop, config_, folder_->recording_file(), start_map_file_));
  }
  RunWatch watch(loop, config_, duties_, folder_.get());
  if (folder_) folder_->RecordTrajectory(loop, duties_.vehicle);
  watch.RunToTheEnd([] { return std::string(); });
  // Time stands still while the last messages, and then the last journals, are delivered.
  loop.RunFor(0);
  for (JournalledLoop& journal : journals) journal.Flush();
  loop.RunFor(0);
  for (const auto& node : nodes) node->Finish();
  return watch.Report({});
}

int Run::OnBus(const std::vector<Launch>& vehicle) {
  ZmqLoop loop(bus_);
  Supervisor supervisor(loop);
  StartBus(supervisor);
  RunWatch watch(loop, config_, duties_, folder_.get());
  // A simulator writes the trajectory itself, which then has no gap while the bus is down.
  if (folder_ && duties_.vehicle != Vehicle::kSimulated)
    folder_->RecordTrajectory(loop, duties_.vehicle);
  // A bridge in lock-step is held back until all the daemons are there.
  bool all_started = false;
  loop.KeepStep([&] { return all_started; });
  loop.Join("screeway", [&] { return IsHopeless(supervisor); });
  std::vector<std::vector<Launch>> stages = StagesBeforeTheVehicle();
  for (const Launch& launch : vehicle) stages.push_back({launch});
  StartInStages(loop, supervisor, stages);
  all_started = true;
  PrintLink();
  watch.RunToTheEnd([&] { return supervisor.Tend(); });
  Close(supervisor);
  return watch.Report(supervisor.restarts());
}

int Run::AsRecorded(const Launch& player) {
  RecordedRun recorded(config_, *folder_);
  Ending ending = SourceEnded();
  if (options_.in_process) {
    recorded.Read(options_.recording, start_map_file_);
    return recorded.Report(StopRequested() ? Interrupted() : ending);
  }
  ZmqLoop loop(bus_);
  Supervisor supervisor(loop);
  StartBus(supervisor);
  bool ended = false;
  loop.Subscribe(topics::kPlayback, [&](const Playback& playback) { ended = playback.ended(); });
  loop.Join("screeway", [&] { return IsHopeless(supervisor); });
  // The dashboard reads the recording meanwhile, and gives its link when it has done so.
  Launch dashboard = Dashboard();
  dashboard.arguments.push_back("--recording=" + options_.recording);
  if (has_dashboard_) StartInStages(loop, supervisor, {{dashboard}});
  recorded.Read(options_.recording, start_map_file_);
  const bool is_whole = !StopRequested();
  loop.RunUntil([&] {
    return !has_dashboard_ || std::filesystem::exists(scratch_.Path(kLinkFile)) ||
           IsHopeless(supervisor);
  });
  StartInStages(loop, supervisor, {{player}});
  PrintLink();
  loop.RunUntil([&] { return (ended && !options_.stay) || IsHopeless(supervisor); });
  if (StopRequested() && !(is_whole && options_.stay)) ending = Interrupted();
  if (const std::string failure = supervisor.Tend(); !failure.empty())
    ending = {Outcome::kFault, failure};
  Close(supervisor);
  return recorded.Report(ending);
}

Launch Run::OnOurBus(Launch launch) const {
  auto& arguments = launch.arguments;
  arguments.insert(arguments.begin(), {"--quiet", "--bus", bus_.text, "--config", config_file_});
  if (!bus_.key_file.empty()) arguments.push_back("--key=" + bus_.key_file.string());
  if (folder_) arguments.push_back("--also-log-to=" + folder_->log_file().string());
  return launch;
}

void Run::StartBus(Supervisor& supervisor) const {
  supervisor.Start(OnOurBus({Supervisor::kBus, {}}));
  fmt::print(stderr, "The daemons are on --bus {}\n", bus_.text);
}

void Run::StartInStages(ZmqLoop& loop, Supervisor& supervisor,
                        const std::vector<std::vector<Launch>>& stages) const {
  for (const std::vector<Launch>& stage : stages) {
    if (IsHopeless(supervisor)) break;
    for (const Launch& launch : stage) supervisor.Start(OnOurBus(launch));
    loop.RunUntil([&] { return supervisor.AllJoined() || IsHopeless(supervisor); });
  }
}

void Run::PrintLink() const {
  const std::string link = scratch_.Path(kLinkFile);
  if (!std::filesystem::exists(link)) return;
  fmt::print(stderr, "\nWatch {} at\n\n    {}\n",
             duties_.vehicle == Vehicle::kReplayed ? "the replay" : "and command the vehicle",
             ReadFile(link, 1024));
}

void Run::Close(Supervisor& supervisor) const {
  supervisor.StopAll();
  if (!bus_.IsServed()) bus_.RemoveSocketFiles();
}

Launch Run::Dashboard() const {
  Launch launch{
      "screeway-dashboard", {"--link-file=" + scratch_.Path(kLinkFile)}, Launch::kOptional};
  launch.arguments.push_back(
      duties_.vehicle == Vehicle::kReplayed ? "--replay" : "--memory=" + scratch_.Path("track"));
  if (!options_.dashboard.empty()) launch.arguments.push_back("--listen=" + options_.dashboard);
  if (!options_.basemap.empty()) launch.arguments.push_back("--basemap=" + options_.basemap);
  for (const std::string& note : options_.notes) launch.arguments.push_back("--note=" + note);
  return launch;
}

// The recorder starts first, so that it records every node's first message. Daemons stop in the
// reverse order, so that each receives the last messages of those that feed it.
std::vector<std::vector<Launch>> Run::StagesBeforeTheVehicle() const {
  std::vector<std::string> prior_map;
  if (!start_map_file_.empty()) prior_map.push_back("--map=" + start_map_file_);
  std::vector<std::vector<Launch>> stages(2);
  if (options_.record) {
    stages[0].push_back(
        {"screeway-recorder", prior_map, Launch::kOptional, [this] { folder_->KeepRecording(); }});
    stages[0][0].arguments.push_back("--out=" + folder_->recording_file().string());
  }
  if (has_dashboard_) stages[1].push_back(Dashboard());
  for (const NodeKind& kind : NodesOf(config_, {})) {
    if (options_.IsElsewhere(kind.ShortName())) continue;
    Launch& launch = *stages[1].insert(stages[1].begin(), {kind.daemon, {}});
    if (kind.daemon != "screeway-planner") continue;
    launch.arguments = prior_map;
    // Even without a folder, a restarted planner needs the saved map.
    launch.arguments.push_back("--save-map=" +
                               (folder_ ? folder_->map_file().string() : scratch_.Path("map.pb")));
  }
  return stages;
}

}  // namespace screeway
