#pragma once

#include <functional>

namespace screeway {

// Turns SIGINT, SIGTERM and SIGHUP into a request to stop, so that the program can tidy up.
void CatchStopSignals();
bool StopRequested();

// From now on, a process that has not ended so long after a request to stop is killed.
void LimitTidyingUp(unsigned seconds);

// While it lives, every other signal that would end or suspend the process is a request to stop
// too, and a crash first calls `last_words`, which get one second. There can be only one.
class SignalNet {
 public:
  explicit SignalNet(std::function<void()> last_words);
  SignalNet(const SignalNet&) = delete;
  SignalNet& operator=(const SignalNet&) = delete;
  ~SignalNet();

 private:
  std::function<void()> last_words_;
};

}  // namespace screeway
