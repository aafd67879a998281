#pragma once

#include <memory>

#include "vehicle_io/lidar/livox_packet.h"
#include "vehicle_io/links/link.h"

namespace screeway {

// Tells a Mid-360 where to send its points and its IMU's data, and to start measuring.
class LivoxStarter {
 public:
  // `host` is this computer's IPv4 address, as the lidar reaches it. Throws InputError.
  LivoxStarter(std::unique_ptr<Link> link, const std::string& host, int point_port, int imu_port);

  // Call often. Sends the request once at first, and again each second for as long as no sweeps
  // come, since a lidar that has lost power comes back idle.
  void Tend(double now_s, bool sweeps_come);
  // Why the lidar has not started; empty once it has accepted the request.
  const std::string& trouble() const { return trouble_; }

 private:
  std::unique_ptr<Link> link_;
  LivoxCommand request_;
  std::optional<double> asked_s_;
  bool answered_ = false;
  std::string trouble_;
};

}  // namespace screeway
