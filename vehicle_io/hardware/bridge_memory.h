#pragma once

#include <filesystem>

#include "proto/bridge.pb.h"

namespace screeway {

class Config;

// The file from which a restarted bridge carries on in the time and the frame that the other
// daemons know. The file is valid only until the computer restarts.
class BridgeMemoryFile {
 public:
  // With no file, nothing is remembered. Throws InputError.
  explicit BridgeMemoryFile(std::filesystem::path file);

  // What the previous bridge's clock would read now; 0 if there was none.
  double ClockReading() const;
  // Puts the remembered origin into `config`. Throws InputError if the frame is lost, as it is
  // without GNSS.
  void PinFrame(Config& config) const;
  // Rewrites the file only when `memory` has gained a part. All parts are known before the vehicle
  // can be armed.
  void Keep(const BridgeMemory& memory);

 private:
  std::filesystem::path file_;
  BridgeMemory kept_;
};

}  // namespace screeway
