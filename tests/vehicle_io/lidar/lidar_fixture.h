#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "vehicle_io/lidar/lidar_capture.h"

namespace screeway {

struct Decoded {
  std::vector<LidarSweep> sweeps;
  std::vector<CapturedSentence> sentences;
  PacketCounts counts;
  std::vector<std::string> warnings;
};

Decoded DecodeFile(const std::filesystem::path& file, const std::string& model = "",
                   const std::filesystem::path& metadata = {});
// The packets arrive a millisecond apart, and the decoder is flushed.
std::vector<LidarSweep> DecodeAll(LidarDecoder& decoder, const std::vector<std::string>& packets);

std::vector<int> PointCounts(const std::vector<LidarSweep>& sweeps);
std::vector<std::uint32_t> FrameIds(const std::vector<LidarSweep>& sweeps);
// Checks all that sensors.proto asks of a range image.
void ExpectSoundScan(const Scan& scan);
int ColumnNear(const Scan& scan, double azimuth_deg);
float RangeNear(const Scan& scan, double azimuth_deg, int row);

}  // namespace screeway
