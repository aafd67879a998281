#include "common/bus/signals.h"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>

namespace screeway {
namespace {

std::atomic<bool> stop_requested = false;
std::atomic<unsigned> tidying_seconds = 0;
std::atomic<const std::function<void()>*> on_crash = nullptr;

void Catch(std::initializer_list<int> signals, void (*handler)(int), int flags) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = flags;
  for (const int signal : signals) sigaction(signal, &action, nullptr);
}

void RequestStop(int /*signal*/) {
  if (!stop_requested.exchange(true)) alarm(tidying_seconds);
}

// The callback is not async-signal-safe, but the process is lost anyway, and the alarm ends a
// deadlock.
void Crash(int signal) {
  if (const auto* before_crash = on_crash.exchange(nullptr)) {
    alarm(1);
    (*before_crash)();
  }
  static_cast<void>(raise(signal));
}

}  // namespace

void CatchStopSignals() { Catch({SIGINT, SIGTERM, SIGHUP}, RequestStop, SA_RESTART); }

bool StopRequested() { return stop_requested; }

void LimitTidyingUp(unsigned seconds) { tidying_seconds = seconds; }

SignalNet::SignalNet(std::function<void()> before_crash) : before_crash_(std::move(before_crash)) {
  on_crash = &before_crash_;
  // The handler needs a stack of its own to run after a stack overflow.
  static std::array<char, 256 << 10> spare_stack;
  const stack_t stack{spare_stack.data(), 0, spare_stack.size()};
  sigaltstack(&stack, nullptr);
  Catch({SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGSYS}, Crash,
        static_cast<int>(SA_RESETHAND | SA_ONSTACK));
  Catch({SIGQUIT, SIGTSTP, SIGTTIN, SIGUSR1, SIGUSR2, SIGXCPU, SIGPWR, SIGVTALRM, SIGPROF, SIGIO,
         SIGSTKFLT},
        RequestStop, SA_RESTART);
  for (int signal = SIGRTMIN; signal <= SIGRTMAX; ++signal)
    Catch({signal}, RequestStop, SA_RESTART);
  // Otherwise a background process that logs to its terminal could be suspended.
  Catch({SIGTTOU}, SIG_IGN, 0);
}

SignalNet::~SignalNet() { on_crash = nullptr; }

}  // namespace screeway
