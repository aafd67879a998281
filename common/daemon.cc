#include "common/daemon.h"

#include <CLI/CLI.hpp>
#include <csignal>

#include "common/bus/journalled_loop.h"
#include "common/bus/signals.h"
#include "common/bus/zmq_loop.h"
#include "common/config.h"
#include "common/input_error.h"
#include "common/io/log.h"

namespace screeway {
namespace {

// A daemon is killed this long after a request to stop, so a hung one does not outlive its
// launcher.
constexpr unsigned kTidyingSeconds = 15;

// An impossible file name is bad input too: even std::filesystem::exists throws on it.
bool IsBadInput(const std::exception& error) {
  const auto* of_file = dynamic_cast<const std::filesystem::filesystem_error*>(&error);
  if (of_file == nullptr) return dynamic_cast<const InputError*>(&error) != nullptr;
  return of_file->code() == std::errc::filename_too_long ||
         of_file->code() == std::errc::too_many_symbolic_link_levels;
}

}  // namespace

int ExitStatusOf(const std::string& program, const std::function<int()>& job) {
  try {
    return job();
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}: {}\n", program, error.what());
    LogOnlyToFile(error.what());
    return IsBadInput(error) ? 2 : 1;
  }
}

int RunProgram(int argc, char** argv, const DaemonInfo& info,
               const std::function<void(const DaemonSetup&)>& body) {
  return ExitStatusOf(info.name, [&] {
    ConfigChoice choice;
    DaemonSetup setup;
    BusChoice bus;
    bool quiet = false;
    std::string log_file;
    CLI::App app(info.purpose, info.name);
    app.set_version_flag("--version", SCREEWAY_VERSION);
    app.add_option("--config", choice.name_or_file, "A shipped configuration's name, or a file");
    app.add_option("--set", choice.overrides, "KEY=VALUE")->allow_extra_args(false);
    app.add_option("--bus", bus.address, kBusHelp);
    app.add_option("--key", bus.key_file, kKeyHelp);
    app.add_flag("--quiet", quiet, "Log only warnings");
    app.add_option("--also-log-to", log_file, "Also append the log to that file");
    for (const DaemonFlag& flag : info.flags) {
      if (flag.kind == DaemonFlag::kSwitch) {
        app.add_flag(flag.name, setup.flags[flag.name], flag.help)->disable_flag_override();
        continue;
      }
      app.add_option(flag.name, setup.flags[flag.name], flag.help)
          ->expected(1, flag.kind == DaemonFlag::kRepeatable ? -1 : 1)
          ->allow_extra_args(false);
    }
    try {
      app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      return app.exit(error) == 0 ? 0 : 2;
    }
    StartLogging(info.name, quiet);
    if (!log_file.empty()) LogToFile(log_file);
    CatchStopSignals();
    LimitTidyingUp(kTidyingSeconds);
    // Neither a log that nobody reads nor a limit on the size of files is to end a daemon.
    for (const int ignored : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(ignored, SIG_IGN));
    setup.config = LoadConfig(choice);
    setup.bus = BusAddress::Parse(bus);
    LogInfo(fmt::format("on {}", setup.bus.text));
    try {
      body(setup);
    } catch (const UnavailableError& error) {
      throw std::runtime_error(error.what());
    }
    return 0;
  });
}

int RunDaemon(int argc, char** argv, const DaemonInfo& info,
              const std::function<std::unique_ptr<Node>(EventLoop&, const DaemonSetup&)>& make) {
  return RunProgram(argc, argv, info, [&](const DaemonSetup& setup) {
    ZmqLoop loop(setup.bus);
    JournalledLoop journalled(loop, info.name);
    const std::unique_ptr<Node> node = make(journalled, setup);
    loop.OnHealth([&](Health& health) {
      health.set_dropped(health.dropped() + journalled.dropped());
      health.set_drives(true);
    });
    loop.KeepStep();
    if (loop.Join(info.name, StopRequested)) {
      loop.RunUntil(StopRequested);
      loop.Drain();
    }
    journalled.Flush();
    node->Finish();
  });
}

}  // namespace screeway
