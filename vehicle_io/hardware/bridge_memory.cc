#include "vehicle_io/hardware/bridge_memory.h"

#include "common/bus/steady_time.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/limits.h"
#include "common/io/log.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

int PartsOf(const BridgeMemory& memory) {
  return static_cast<int>(memory.epoch_s() != 0) + static_cast<int>(memory.has_origin()) +
         static_cast<int>(memory.has_altitude_m());
}

}  // namespace

BridgeMemoryFile::BridgeMemoryFile(std::filesystem::path file) : file_(std::move(file)) {
  if (file_.empty() || !exists(file_)) return;
  if (!kept_.ParseFromString(ReadFile(file_, 1 << 20)) || !FindBrokenLimit(kept_).empty() ||
      kept_.epoch_s() == 0 || kept_.epoch_s() > SteadyTime()) {
    throw InputError(file_.string() + ": no bridge has written it since this computer started");
  }
}

double BridgeMemoryFile::ClockReading() const {
  return kept_.epoch_s() == 0 ? 0 : SteadyTime() - kept_.epoch_s();
}

void BridgeMemoryFile::PinFrame(Config& config) const {
  PositioningConfig& positioning = *config.mutable_positioning();
  if (kept_.epoch_s() != 0 && positioning.has_use_gnss() && !positioning.use_gnss()) {
    throw InputError("without GNSS the position was lost with the bridge; begin a new run");
  }
  if (!kept_.has_origin()) return;
  positioning.mutable_origin()->set_lat(kept_.origin().lat_deg());
  positioning.mutable_origin()->set_lon(kept_.origin().lon_deg());
  if (kept_.has_altitude_m()) positioning.mutable_origin()->set_altitude_m(kept_.altitude_m());
}

void BridgeMemoryFile::Keep(const BridgeMemory& memory) {
  if (file_.empty() || PartsOf(memory) <= PartsOf(kept_)) return;
  kept_ = memory;
  try {
    WriteFileAtomically(file_, kept_.SerializeAsString());
  } catch (const std::system_error& error) {
    LogWarning(error.what());
  }
}

}  // namespace screeway
