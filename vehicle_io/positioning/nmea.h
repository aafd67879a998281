// Streams and logs of NMEA 0183, of UBX, or of both mixed.
#pragma once

#include <vector>

#include "vehicle_io/positioning/nmea_sentence.h"
#include "vehicle_io/positioning/ubx.h"

namespace screeway {

struct NmeaCounts {
  std::size_t sentences = 0;  // Intact sentences of any type.
  std::size_t damaged = 0;    // Cut short, or with a bad field, or a bad or missing checksum.
};

// Finds the sentences in a stream that comes in pieces of any size, among any other bytes.
class NmeaDecoder {
 public:
  // A report for each sentence or message of a known NmeaType, but ZDA, that ends in these bytes. A
  // report with a time of day has a device's time, in seconds from the midnight before the stream
  // began, and has the date once an RMC or a ZDA has given it.
  std::vector<NmeaReport> Feed(std::string_view bytes);

  const NmeaCounts& counts() const { return counts_; }

 private:
  std::optional<NmeaReport> Finish();
  void KeepTime(NmeaReport& report);
  void KeepQuality(NmeaReport& report);

  std::string line_;  // From the $ on; empty between sentences.
  char previous_ = '\n';
  bool in_comment_ = false;  // A line that begins with #.
  UbxDecoder ubx_;
  NmeaCounts counts_;
  int day_ = 0;
  std::optional<double> time_of_day_s_;
  std::optional<std::chrono::sys_days> first_date_;
  Fix last_gga_;
};

// One report for each moment that the sentences speak of. A sentence that has no time goes with
// the one before it. Where two disagree, GGA, VTG and NAV-PVT win, and otherwise the first.
std::vector<NmeaReport> MergeEpochs(const std::vector<NmeaReport>& sentences);

// Whether an intact sentence of any type is in the first 64 KiB.
bool LooksLikeNmea(std::string_view bytes);

}  // namespace screeway
