#pragma once

#include <memory>

#include "vehicle_io/links/link.h"
#include "vehicle_io/positioning/nmea.h"

namespace screeway {

// A GNSS/INS that speaks NMEA 0183, UBX or both.
class NmeaDevice {
 public:
  struct Heard {
    std::vector<Fix> sentences;  // Each sentence, as soon as it comes.
    std::vector<Fix> epochs;     // The sentences of each finished epoch, merged as in a log.
  };

  // Throws InputError.
  explicit NmeaDevice(const std::string& address) : link_(OpenLink(address)) {}

  Heard Poll(double now_s);
  // Queues corrections for the receiver. They leave at a pace that a line of 38400 baud carries.
  void Send(std::string_view bytes);
  // Why no sentences come; empty while they do.
  std::string Trouble(double now_s) const;
  const NmeaCounts& counts() const { return decoder_.counts(); }

 private:
  void EndEpoch(Heard& heard);

  std::unique_ptr<Link> link_;
  NmeaDecoder decoder_;
  std::vector<NmeaReport> epoch_;
  std::optional<double> epoch_time_s_;
  std::string unsent_;
  double sent_s_ = 0;
  std::optional<double> byte_s_;
  std::optional<double> sentence_s_;
};

}  // namespace screeway
