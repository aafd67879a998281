#pragma once

#include <string>
#include <vector>

namespace screeway {

enum class Fault {
  kRain,
  kSelfEcho,
  kNan,
  kTilt,
  kDrift,
  kPoseJump,
  kLidarOff,
  kLidarFrozen,
  kPoseOff,
  kSteeringBias,
  kSteeringStuck,
  kBogged,
  kMainLidarOff,
  kOtherLidarsOff,
  kNoGnss,
  kMisplaced,
  kFixWanders,
};

// When each simulated fault is present.
class Faults {
 public:
  // Each text is NAME[@START_S[+DURATION_S]]. Throws InputError.
  explicit Faults(const std::vector<std::string>& texts = {});

  bool Active(Fault fault, double time_s) const;

 private:
  struct Spell {
    Fault fault;
    double start_s;
    double end_s;
  };

  std::vector<Spell> spells_;
};

}  // namespace screeway
