#pragma once

#include <functional>

namespace screeway {

// Turns SIGINT, SIGTERM and SIGHUP into a request to stop, so that the program can tidy up.
void CatchStopSignals();
bool StopRequested();

// From now on, a process that has not ended `seconds` after a request to stop is killed.
void LimitTidyingUp(unsigned seconds);

// While a SignalNet exists, every other signal that would end or suspend the process is a request
// to stop too, and a crash first calls `before_crash`, which gets one second. A process can have
// only one.
class SignalNet {
 public:
  explicit SignalNet(std::function<void()> before_crash);
  SignalNet(const SignalNet&) = delete;
  SignalNet& operator=(const SignalNet&) = delete;
  ~SignalNet();

 private:
  std::function<void()> before_crash_;
};

}  // namespace screeway
