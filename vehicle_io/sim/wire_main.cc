// screeway-wire-sim: a simulated vehicle in real time, for the hardware back end to drive.
#include <csignal>
#include <thread>

#include "common/bus/signals.h"
#include "common/bus/steady_time.h"
#include "common/bus/zmq_loop.h"
#include "common/daemon.h"
#include "vehicle_io/sim/wired_simulator.h"

namespace screeway {
namespace {

constexpr const char* kName = "screeway-wire-sim";

volatile std::sig_atomic_t driver_brakes = 0;

void Simulate(const DaemonSetup& setup) {
  static_cast<void>(std::signal(SIGUSR1, [](int /*signal*/) { driver_brakes = 1; }));
  static_cast<void>(std::signal(SIGUSR2, [](int /*signal*/) { driver_brakes = 0; }));
  WiredSimulator simulator(setup.config, ScenarioOf(setup));
  // The bus carries only the true motion, for the run folder. The simulator also runs without a
  // bus.
  ZmqLoop loop(setup.bus);
  if (setup.bus.IsServed()) loop.Join(kName, StopRequested);
  bool braking = false;
  for (const double start_s = SteadyTime(); !StopRequested();) {
    if (braking != (driver_brakes != 0)) {
      braking = !braking;
      simulator.Override(braking ? std::optional(Movement()) : std::nullopt);
    }
    for (const SimTruth& truth : simulator.RunTo(SteadyTime() - start_s))
      loop.Publish(topics::kSimTruth, truth);
    loop.ReportHealthIfDue();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

}  // namespace
}  // namespace screeway

int main(int argc, char** argv) {
  return screeway::RunProgram(
      argc, argv,
      {screeway::kName,
       "Simulates the configured devices. On SIGUSR1 a driver brakes, and on SIGUSR2 lets go.",
       screeway::ScenarioFlags()},
      screeway::Simulate);
}
