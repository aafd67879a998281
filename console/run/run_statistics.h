#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "console/run/trajectory.h"

namespace screeway {

// A histogram of durations, with bins of a millisecond.
class Spread {
 public:
  void Add(double seconds);
  // Needs at least one duration.
  double Quantile(double share) const;

 private:
  std::map<std::int64_t, std::int64_t> counts_;
  std::int64_t total_ = 0;
};

// Counts a run's messages and follows its motion. Every time is by the bridge's clock, so
// that a run in one process gives the same figures each time.
class RunStatistics : public Node {
 public:
  struct Fault {
    double time_s;
    std::string reason;
  };

  RunStatistics(EventLoop& loop, Vehicle vehicle);

  // The vehicle's trajectory, thinned out if it is long.
  const std::vector<Pose>& trajectory() const { return trajectory_; }
  double distance() const { return distance_; }
  double seconds() const { return trajectory_.empty() ? 0 : trajectory_.back().time_s(); }
  const std::map<std::string, std::uint64_t>& message_counts() const { return message_counts_; }
  const std::map<std::string, Spread>& latencies() const { return latencies_; }
  // The faults that disarmed the vehicle or kept it disarmed, up to a limit.
  const std::vector<Fault>& faults() const { return faults_; }

 private:
  void Follow(const Pose& pose);

  std::vector<Pose> trajectory_;
  std::int64_t poses_ = 0;
  std::int64_t stride_ = 1;
  std::vector<Fault> faults_;
  // The reasons, without their figures, of the faults since the vehicle was disarmed.
  std::set<std::string> holding_faults_;
  double distance_ = 0;
  double last_scan_s_ = -1;
  double last_command_s_ = -1;
  std::map<std::string, std::uint64_t> message_counts_;
  std::map<std::string, Spread> latencies_;
};

}  // namespace screeway
