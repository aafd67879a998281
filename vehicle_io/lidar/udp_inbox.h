#pragma once

#include <string>
#include <vector>

#include "common/bus/steady_time.h"
#include "vehicle_io/lidar/datagram.h"

namespace screeway {

// A UDP socket that takes many datagrams at a time, each with the time at which the kernel had it.
class UdpInbox {
 public:
  // `address` is one of this computer's addresses, or 0.0.0.0 for all of them and for broadcasts.
  // With port 0 the system picks one. Throws InputError.
  UdpInbox(const std::string& address, int port);
  UdpInbox(const UdpInbox&) = delete;
  UdpInbox& operator=(const UdpInbox&) = delete;
  ~UdpInbox();

  int port() const { return port_; }
  int buffer_bytes() const { return buffer_bytes_; }

  // Waits at most `wait_s` for the first datagram. Times are by SteadyTime; payloads are valid
  // until the next call.
  std::vector<Datagram> Receive(double wait_s);

 private:
  int socket_ = -1;
  int port_ = 0;
  int buffer_bytes_ = 0;
  // When the socket was last empty; no waiting datagram is older.
  double empty_at_s_ = SteadyTime();
  std::vector<char> payloads_;
};

}  // namespace screeway
