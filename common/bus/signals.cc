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

// The last words are not safe in a handler, but the process is lost anyway, and the alarm ends a
// deadlock.
void Crash(int signal) {
  if (const auto* last_words = on_crash.exchange(nullptr)) {
    alarm(1);
    (*last_words)();
  }
  static_cast<void>(raise(signal));
}

}  // namespace

void CatchStopSignals() { Catch({SIGINT, SIGTERM, SIGHUP}, RequestStop, SA_RESTART); }

bool StopRequested() { return stop_requested; }

void LimitTidyingUp(unsigned seconds) { tidying_seconds = seconds; }

SignalNet::SignalNet(std::function<void()> last_words) : last_words_(std::move(last_words)) {
  on_crash = &last_words_;
  // For a crash that is a full stack.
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
  // A line of log from the background would freeze the process.
  Catch({SIGTTOU}, SIG_IGN, 0);
}

SignalNet::~SignalNet() { on_crash = nullptr; }

}  // namespace screeway
