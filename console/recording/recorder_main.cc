#include "common/bus/signals.h"
#include "common/bus/zmq_loop.h"
#include "common/daemon.h"
#include "common/input_error.h"
#include "console/recording/recorder.h"
#include "proto/daemons.pb.h"

namespace screeway {
namespace {

constexpr const char* kName = "screeway-recorder";

void Record(const DaemonSetup& setup) {
  if (setup.Flag("--out").empty()) throw InputError("name the recording with --out FILE");
  ZmqLoop loop(setup.bus);
  Recorder recorder(loop, setup.config, setup.Flag("--out"), setup.Flag("--map"));
  loop.OnHealth([&](Health& health) { health.set_trouble(recorder.trouble()); });
  loop.KeepStep();
  if (loop.Join(kName, StopRequested)) {
    auto flushed = std::chrono::steady_clock::now();
    loop.RunUntil([&] {
      const auto now = std::chrono::steady_clock::now();
      if (std::chrono::duration<double>(now - flushed).count() > Recorder::kFlushSeconds) {
        recorder.Flush();
        flushed = now;
      }
      return StopRequested();
    });
    loop.Drain();
  }
  recorder.Finish();
}

}  // namespace
}  // namespace screeway

int main(int argc, char** argv) {
  return screeway::RunProgram(argc, argv,
                              {screeway::kName,
                               "Records every topic as MCAP.",
                               {{"--out", "The file, which must not exist"},
                                {"--map", "The map that the planner starts from"}}},
                              screeway::Record);
}
