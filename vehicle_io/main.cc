#include "common/bus/signals.h"
#include "common/bus/zmq_loop.h"
#include "common/daemon.h"
#include "common/input_error.h"
#include "vehicle_io/bridge_node.h"
#include "vehicle_io/hardware/bridge_memory.h"
#include "vehicle_io/hardware/hardware.h"
#include "vehicle_io/hardware/speed_limit.h"
#include "vehicle_io/replay/daemon_feed.h"
#include "vehicle_io/replay/open_source.h"
#include "vehicle_io/replay/recording_feed.h"
#include "vehicle_io/replay/source_kind.h"
#include "vehicle_io/ros2/ros_names.h"
#include "vehicle_io/ros2/ros_views.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {
namespace {

constexpr const char* kName = "screeway-vehicle-io";

BridgeNode::Sends WhatToSend(const DaemonSetup& setup) {
  return setup.Flag("--odometry").empty() ? BridgeNode::Sends::kPose : BridgeNode::Sends::kOdometry;
}

void Simulate(const DaemonSetup& setup) {
  const double speed = ParseSpeed(setup.Flag("--speed", "1"));
  ZmqLoop loop(setup.bus);
  BridgeNode bridge(loop, setup.config, MakeSimulator(setup.config, ScenarioOf(setup)),
                    WhatToSend(setup));
  if (!loop.Join(kName, StopRequested)) return;
  loop.LeadClock(speed);
  loop.RunUntil(StopRequested);
  bridge.Finish();
}

void Play(const DaemonSetup& setup, ZmqLoop& loop, Feed& feed) {
  Player player(loop, feed, ParseSpeed(setup.Flag("--speed", "1")));
  if (!loop.Join(kName, StopRequested)) return;
  loop.RunUntil([&] {
    player.Tend();
    return StopRequested();
  });
}

void ReplayAsRecorded(const DaemonSetup& setup) {
  ZmqLoop loop(setup.bus);
  RecordingFeed feed(loop, IdentifySource(setup.Flag("--replay")).path);
  Play(setup, loop, feed);
}

void Replay(const DaemonSetup& setup) {
  // The clock runs on until the last batch of cells is sent and the launcher has heard of the end.
  const double linger_s = setup.config.perception().batch_period_s() + 0.5;
  const SourceOptions source{setup.Flag("--replay"),
                             setup.Flag("--nmea"),
                             setup.Flag("--metadata"),
                             setup.Flag("--model"),
                             setup.Flag("--topic"),
                             ParseClockOffset(setup.Flag("--clock-offset")),
                             setup.Flag("--no-requests").empty()};
  const auto open = [&] { return OpenSource(source, setup.config); };
  auto back_end = std::make_unique<ReplayBackEnd>(open());
  ZmqLoop loop(setup.bus);
  DaemonFeed feed(loop, *back_end, open, linger_s);
  const BridgeNode bridge(loop, setup.config, std::move(back_end));
  Play(setup, loop, feed);
}

// The configuration with the previous bridge's origin. If resuming fails, a base on ROS 2 is
// stopped first, since it may still follow that bridge's last command.
Config ResumedConfig(Config config, const BridgeMemoryFile& memory) {
  config.mutable_positioning()->set_use_gnss(UsesGnss(config));
  try {
    memory.PinFrame(config);
  } catch (const InputError&) {
    if (config.actuation().has_ros2()) Hardware(config, Hardware::Use::kDrive).Read(0);
    throw;
  }
  return config;
}

void Drive(const DaemonSetup& setup) {
  BridgeMemoryFile memory(setup.Flag("--memory"));
  const Config config = ResumedConfig(setup.config, memory);
  auto owned = std::make_unique<Hardware>(config, Hardware::Use::kDrive, memory.ClockReading());
  Hardware& hardware = *owned;
  RefuseTooFast(FindSpeedLimit(config, OpticsOf(config.rangefinder()), hardware.actuator()));
  ZmqLoop loop(setup.bus);
  BridgeNode bridge(loop, config, std::move(owned), WhatToSend(setup));
  std::optional<RosMapFrame> frame;
  std::optional<RosGoals> goals;
  std::optional<RosViews> views;
  if (const RosRobot* ros = hardware.ros()) {
    frame.emplace(loop, *ros);
    if (config.ros2().accept_goals()) goals.emplace(loop, *ros, *frame);
    if (PublishesOnRos(config)) views.emplace(loop, *ros, *frame, goals ? &*goals : nullptr);
  }
  const SignalNet net([&] { hardware.StopAtOnce(); });
  if (!loop.Join(kName, StopRequested)) return;
  const bool is_simulated = config.ros2().use_sim_time();
  is_simulated ? loop.LeadClockByHand(hardware.now_s()) : loop.LeadRealClock(memory.ClockReading());
  loop.RunUntil([&] {
    hardware.Listen();
    if (is_simulated) loop.AdvanceClockTo(hardware.now_s());
    if (hardware.HasSweeps()) bridge.PublishReadings();
    memory.Keep(hardware.Memory());
    return StopRequested();
  });
  bridge.Finish();
}

void Bridge(const DaemonSetup& setup) {
  const auto given = [&](const char* flag) { return static_cast<int>(!setup.Flag(flag).empty()); };
  if (given("--world") + given("--replay") + given("--hardware") != 1) {
    throw InputError("give one of --world, --replay and --hardware");
  }
  if (given("--hardware") != 0) return Drive(setup);
  if (given("--world") != 0) return Simulate(setup);
  if (given("--as-recorded") != 0) return ReplayAsRecorded(setup);
  Replay(setup);
}

}  // namespace
}  // namespace screeway

int main(int argc, char** argv) {
  using screeway::DaemonFlag;
  std::vector<DaemonFlag> flags = screeway::ScenarioFlags();
  flags.insert(flags.end(),
               {{"--replay", "The recording, capture, bag or KITTI sequence to play"},
                {"--nmea", "An NMEA log of the motion during a replayed capture"},
                {"--metadata", "The metadata file of the Ouster in a replayed capture"},
                {"--model", "The model of the Velodyne in a replayed capture"},
                {"--topic", "The topic of the clouds in a replayed bag"},
                {"--clock-offset", "Seconds to add to the stamps of the replayed sweeps"},
                {"--no-requests", "Leave out the recorded goals and modes", DaemonFlag::kSwitch},
                {"--as-recorded", "Publish all of a recording's messages, for no daemons to run",
                 DaemonFlag::kSwitch},
                {"--speed", "The pace of a world or a replay, times real time"},
                {"--memory", "A file from which the hardware's bridge carries on after a restart"},
                {"--odometry", "Send odometry for screeway-localizer, in place of the pose",
                 DaemonFlag::kSwitch},
                {"--hardware", "Drive the configured devices", DaemonFlag::kSwitch}});
  return screeway::RunProgram(
      argc, argv, {screeway::kName, "The bridge to the vehicle, and the source of time.", flags},
      screeway::Bridge);
}
