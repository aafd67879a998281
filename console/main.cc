// The screeway command: its flags, and which function each verb calls.
#include <CLI/CLI.hpp>

#include "common/daemon.h"
#include "common/log.h"
#include "common/signals.h"
#include "console/operator_commands.h"
#include "console/sim_command.h"
#include "console/status_command.h"

namespace screeway {
namespace {

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", SCREEWAY_VERSION);
    app_.require_subcommand(0, 1);
    AddSim();
    AddOperatorVerbs();
    AddWatchingVerbs();
  }

  int Run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? 0 : 2;
    }
    if (!job_) {
      fmt::print(stderr, "{}", app_.help());
      return 2;
    }
    StartLogging("screeway", true);
    CatchStopSignals();
    return job_();
  }

 private:
  CLI::App& Verb(const std::string& name, const std::string& purpose, const std::string& example,
                 const std::function<int()>& job) {
    CLI::App& verb = *app_.add_subcommand(name, purpose);
    verb.footer("Example: screeway " + example);
    verb.callback([this, job] { job_ = job; });
    verb.add_option("--config", config_.name_or_file, "hmmwv (the default), navlab2, or a file");
    verb.add_option("--set", config_.overrides, "KEY=VALUE; may be repeated")
        ->allow_extra_args(false);
    verb.add_option("--bus", bus_, "ipc://PATH or tcp://127.0.0.1:PORT");
    return verb;
  }

  void AddSim() {
    CLI::App& verb = Verb("sim", "Drive a simulated world's goals in order", "sim demo --out run",
                          [this] { return RunSim(config_, bus_, sim_); });
    verb.add_option("WORLD", sim_.world, "A world file, or demo")->required();
    verb.add_option("--seed", sim_.seed, "Of the simulated errors (0)");
    verb.add_option("--out", sim_.out, "The folder for the summary, track, map and picture");
    verb.add_option("--timeout", sim_.timeout_s, "In simulated seconds (1800)");
    verb.add_option("--map", sim_.map, "The map.pb of an earlier run, to start from");
    verb.add_option("--fault", sim_.faults, "NAME[@START_S[+DURATION_S]]; may be repeated")
        ->allow_extra_args(false);
    verb.add_flag("--in-process", sim_.in_process, "In one process, as fast as it goes")
        ->excludes(verb.add_option("--speed", sim_.speed, "Times real time (1)"), "--bus");
  }

  void AddOperatorVerbs() {
    Verb("goto", "Set the goal", "goto 120,-40", [this] { return RunGoto(bus_, place_); })
        .add_option("PLACE", place_, "X,Y in metres east and north")
        ->required();
    Verb("arm", "Let the vehicle drive itself", "arm",
         [this] { return RunSetMode(bus_, MODE_AUTONOMOUS); });
    Verb("stop", "Stop until armed again", "stop",
         [this] { return RunSetMode(bus_, MODE_STOPPED); });
    CLI::App& manual =
        Verb("manual", "Take over, and drive by hand for a while", "manual --speed -1 --seconds 3",
             [this] { return RunManual(bus_, manual_); });
    CLI::Option* seconds = manual.add_option("--seconds", manual_.seconds, "For how long to drive");
    manual.add_option("--speed", manual_.speed, "m/s, negative in reverse")->needs(seconds);
    manual.add_option("--curvature", manual_.curvature, "1/m, positive to the left")
        ->needs(seconds);
  }

  void AddWatchingVerbs() {
    Verb("status", "Show the mode, the goal and each topic's rate", "status --json", [this] {
      return RunStatus(bus_, json_);
    }).add_flag("--json", json_, "As one JSON object");
    CLI::App& watch =
        Verb("watch", "Print a topic's messages as JSON lines", "watch pose --count 1",
             [this] { return RunWatch(bus_, topic_, count_); });
    watch.add_option("TOPIC", topic_, "Such as pose, votes or mission")->required();
    watch.add_option("--count", count_, "Stop after this many")->check(CLI::Range(1, INT_MAX));
  }

  CLI::App app_{"Screeway drives an off-road vehicle to a goal, with no map.", "screeway"};
  std::function<int()> job_;
  ConfigChoice config_;
  std::string bus_;
  SimOptions sim_;
  std::vector<std::string> place_;
  ManualOptions manual_;
  bool json_ = false;
  std::string topic_;
  int count_ = 0;
};

}  // namespace
}  // namespace screeway

int main(int argc, char** argv) {
  return screeway::ExitStatusOf("screeway",
                                [&] { return screeway::CommandLine().Run(argc, argv); });
}
