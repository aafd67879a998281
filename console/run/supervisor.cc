#include "console/run/supervisor.h"

#include "common/io/log.h"
#include "proto/daemons.pb.h"

namespace screeway {
namespace {

using namespace std::chrono_literals;

constexpr auto kTendingPeriod = 20ms;
// The pause before a restart and the patience with a silent daemon double with each failure, so
// that a daemon which is merely slow gets its time in the end.
constexpr auto kFirstPause = 250ms;
constexpr auto kFirstPatience = 3s;
constexpr auto kJoiningPatience = 60s;
// After the bus or this process has stalled for this long, no other daemon counts as frozen.
constexpr auto kLongestGap = 1s;
constexpr auto kHealthyLife = 120s;
constexpr int kMostFailures = 5;

}  // namespace

Supervisor::Supervisor(EventLoop& loop) {
  loop.Subscribe(topics::kHealth, [this](const Health& health) {
    const auto found = daemons_.find(health.daemon());
    if (found == daemons_.end() || !found->second.running) return;
    found->second.heard = WallClock::now();
    found->second.joined = found->second.ever_joined = true;
  });
}

void Supervisor::Start(Launch launch) {
  Daemon& daemon = daemons_[launch.program];
  daemon.launch = std::move(launch);
  Run(daemon);
}

bool Supervisor::AllJoined() const {
  return std::ranges::all_of(daemons_, [](const auto& entry) { return entry.second.joined; });
}

const std::string& Supervisor::Tend() {
  const WallClock::time_point now = WallClock::now();
  if (now - tended_ < kTendingPeriod || !failure_.empty()) return failure_;
  while (const auto death = launcher_.FindDeath()) Mourn(*death, now);
  KillTheFrozen(now);
  for (auto& [name, daemon] : daemons_) {
    if (!daemon.restart_at || now < *daemon.restart_at) continue;
    if (daemon.launch.before_restart) daemon.launch.before_restart();
    Run(daemon);
  }
  tended_ = now;
  return failure_;
}

void Supervisor::Run(Daemon& daemon) {
  launcher_.Start(daemon.launch.program, daemon.launch.arguments);
  daemon.started = daemon.heard = WallClock::now();
  daemon.running = true;
  daemon.joined = daemon.frozen = false;
  daemon.restart_at.reset();
}

void Supervisor::Mourn(const Launcher::Death& death, WallClock::time_point now) {
  Daemon& daemon = daemons_.at(death.program);
  daemon.running = false;
  if (now - daemon.started > kHealthyLife) daemon.failures = 0;
  const std::string event = death.program + " " + (daemon.frozen ? "froze" : death.how);
  const Launch::Role role = daemon.launch.role;
  if (!daemon.ever_joined || role == Launch::kIrreplaceable) {
    failure_ = event;
  } else if (!death.refused_input && daemon.failures < kMostFailures) {
    daemon.restart_at = now + kFirstPause * (1 << daemon.failures++);
    restarts_.push_back(event);
    LogWarning(event + ", and is restarted");
  } else if (role == Launch::kOptional) {
    LogWarning(event + "; the run goes on without it");
  } else {
    failure_ = event + ", and restarting does not help";
  }
}

void Supervisor::KillTheFrozen(WallClock::time_point now) {
  const bool deaf = now - tended_ > kLongestGap;
  const bool bus_silent = now - daemons_.at(kBus).heard > kLongestGap || !daemons_.at(kBus).joined;
  for (auto& [name, daemon] : daemons_) {
    if (deaf || (bus_silent && name != kBus)) daemon.heard = now;
    const auto patience =
        daemon.joined ? kFirstPatience * (1 << daemon.failures) : kJoiningPatience;
    if (!daemon.running || daemon.launch.role == Launch::kIrreplaceable ||
        now - daemon.heard < patience)
      continue;
    daemon.frozen = true;
    launcher_.Kill(name);
  }
}

}  // namespace screeway
