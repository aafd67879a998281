#pragma once

#include <map>
#include <string>
#include <vector>

#include "proto/config.pb.h"
#include "proto/driving.pb.h"

namespace screeway {

// DAMN (Stentz and Hebert, section 2.4), with vetoes, reverse arcs and speed limits.
class Arbiter {
 public:
  explicit Arbiter(const Config& config);

  // Replaces the sender's earlier votes. Returns why the votes are unusable; empty if they are
  // taken.
  std::string Accept(const Votes& votes);

  // The best arc, at the lowest speed that any voter allows on it; or a stop, with its reason.
  // While a required voter is silent the command has no expiry, so nothing can move on it.
  DriveCommand Decide(double now_s);

 private:
  struct Tally {
    double vote = 0;
    double speed_limit = 0;
    const Votes* slowest = nullptr;  // The votes that set speed_limit.
    bool vetoed = false;
  };

  std::string WhyNoArc() const;
  const VoterConfig& RulesFor(const std::string& voter) const;
  // Tallies each choice over all voters. `ballot` picks from a voter's votes those that are
  // counted: one gear's arcs, or the turns on the spot.
  template <class Ballot>
  std::vector<Tally> Count(std::size_t choices, double top_speed, Ballot ballot) const;
  // Replaces the command's arc by a turn on the spot, if a voter asks for one that beats `best`.
  void ConsiderTurns(double best, DriveCommand& command);

  ArbiterConfig config_;
  std::map<std::string, VoterConfig> rules_;
  std::vector<double> curvatures_;
  bool may_reverse_;
  double top_speed_;
  double top_turn_rate_;
  std::map<std::string, Votes> votes_;
  std::size_t last_arc_;
  bool last_reverse_ = false;
};

}  // namespace screeway
