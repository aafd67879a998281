#pragma once

#include <filesystem>
#include <vector>

#include "common/io/files.h"
#include "common/io/log.h"
#include "vehicle_io/positioning/nmea.h"

namespace screeway {

// The log's sentences, of which the damaged ones are counted in a warning. Throws InputError.
inline std::vector<NmeaReport> ReadNmeaLog(const std::filesystem::path& file) {
  constexpr std::size_t kMaxBytes = 1 << 30;
  NmeaDecoder decoder;
  std::vector<NmeaReport> sentences = decoder.Feed(ReadFile(file, kMaxBytes));
  if (decoder.counts().damaged > 0) {
    LogWarning(fmt::format("{}: {} damaged sentences are left out", file.string(),
                           decoder.counts().damaged));
  }
  return sentences;
}

}  // namespace screeway
