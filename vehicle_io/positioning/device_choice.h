#pragma once

#include "proto/positioning.pb.h"
#include "vehicle_io/positioning/fix.h"

namespace screeway {

// Decides which device gives each part of the pose. Unless the configuration names one, it is the
// first in the order of PositioningConfig::Device that has ever reported that part. A device that
// falls silent is not replaced, since the pose would jump by another device's errors.
class DeviceChoice {
 public:
  using Device = PositioningConfig::Device;

  explicit DeviceChoice(const PositioningConfig& config);

  // Removes from the report what another device gives.
  void Filter(Device device, Fix& fix);
  bool GivesHeading(Device device) const { return heading_.device == device; }

 private:
  struct Part {
    // Notes whether `from` has reported the part, and returns whether `from` is the chosen device.
    bool Offer(Device from, bool reported);

    Device device;
    bool named = device != PositioningConfig::DEVICE_AUTO;
  };

  Part position_;
  Part heading_;
  Part attitude_;
  Part yaw_rate_;
};

}  // namespace screeway
