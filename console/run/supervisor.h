#pragma once

#include <chrono>
#include <functional>
#include <map>

#include "common/event_loop.h"
#include "console/run/launcher.h"

namespace screeway {

// A program in this executable's folder, with its arguments.
struct Launch {
  enum Role {
    kNeeded,
    kOptional,       // If the program cannot be restarted, the run goes on without it.
    kIrreplaceable,  // The program runs a simulation or a replay, which a restart would reset.
  };

  std::string program;
  std::vector<std::string> arguments;
  Role role = kNeeded;
  std::function<void()> before_restart = {};
};

// Restarts daemons that die or freeze, after a pause that doubles. Its times are the wall clock's.
class Supervisor {
 public:
  static constexpr const char* kBus = "screeway-bus";

  explicit Supervisor(EventLoop& loop);

  void Start(Launch launch);
  // Whether every daemon has joined the bus since it was started.
  bool AllJoined() const;
  // Call often. Returns why the run cannot go on, as when a daemon dies at its first start, or an
  // empty text.
  const std::string& Tend();

  // The cause of each restart, oldest first.
  const std::vector<std::string>& restarts() const { return restarts_; }
  void StopAll() { launcher_.StopAll(); }

 private:
  using WallClock = std::chrono::steady_clock;
  struct Daemon {
    Launch launch;
    WallClock::time_point started = {};
    WallClock::time_point heard = {};
    bool running = false;
    bool joined = false;
    bool ever_joined = false;
    bool frozen = false;
    int failures = 0;  // How many came in quick succession.
    std::optional<WallClock::time_point> restart_at = {};
  };

  void Run(Daemon& daemon);
  void Mourn(const Launcher::Death& death, WallClock::time_point now);
  void KillTheFrozen(WallClock::time_point now);

  Launcher launcher_;
  std::map<std::string, Daemon> daemons_;
  WallClock::time_point tended_ = WallClock::now();
  std::vector<std::string> restarts_;
  std::string failure_;
};

}  // namespace screeway
