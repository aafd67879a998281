#pragma once

#include <deque>

#include "common/places/local_frame.h"
#include "proto/config.pb.h"
#include "vehicle_io/actuation/simulated/simulated_actuator.h"
#include "vehicle_io/lidar/lidar_encoder.h"
#include "vehicle_io/sim/simulated_livox.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {

// A simulated vehicle that speaks only its devices' protocols. It plays the far end of each address
// in the configuration: a serial address as a pseudo-terminal, and a UDP address from this
// computer. Beside a Mid-360, the GNSS is a pair of u-blox receivers, which gives no roll or pitch.
class WiredSimulator {
 public:
  // A scan is cast when it ends, so its packets are sent this late.
  static constexpr double kLidarLatencySeconds = 0.04;

  // An Ouster's metadata is written to the configured file, which must not hold another sensor's.
  // Throws InputError.
  WiredSimulator(const Config& config, const SimScenario& scenario);

  // Call every millisecond or so, with the time since the start. Returns the true motion.
  std::vector<SimTruth> RunTo(double time_s);

  // A driver takes over with the given movement, or with nullopt lets go.
  void Override(std::optional<Movement> driver) { actuator_->Override(driver); }

 private:
  Fix Report(Pose pose) const;
  void Step(double time_s, std::vector<SimTruth>& truths);

  PositioningConfig positioning_;
  double rate_hz_;
  std::unique_ptr<SimulatedLivox> livox_;
  std::unique_ptr<LidarEncoder> encoder_;  // Null for a Mid-360.
  std::unique_ptr<Simulator> simulator_;
  LocalFrame frame_;
  std::unique_ptr<Link> lidar_;
  std::unique_ptr<Link> nmea_;  // Null if the autopilot gives the pose.
  std::unique_ptr<SimulatedActuator> actuator_;
  std::deque<TimedPacket> packets_;
  std::int64_t steps_ = 0;
};

}  // namespace screeway
