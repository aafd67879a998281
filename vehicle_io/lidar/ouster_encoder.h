#pragma once

#include <cstdint>

#include "vehicle_io/lidar/lidar_encoder.h"
#include "vehicle_io/lidar/ouster_packet.h"

namespace screeway {

struct OusterDesign {
  std::vector<double> elevations_deg;  // A real sensor's are from the top down.
  std::vector<double> offsets_deg;     // Clockwise, one for each beam; or none.
  int columns = 0;                     // A multiple of 16.
  double rate_hz = 0;
  int port = 0;
};

// RNG19_RFL8_SIG16_NIR16 packets with a CRC, from a sensor whose beams leave from its origin.
class OusterEncoder : public LidarEncoder {
 public:
  // Throws InputError for a design that no Ouster could have.
  explicit OusterEncoder(const OusterDesign& design);

  // The metadata that the sensor would serve, and that the decoder needs.
  const std::string& metadata_json() const { return json_; }

 private:
  OusterEncoder(const OusterDesign& design, const OusterMetadata& metadata);

  std::vector<TimedPacket> Pack(bool follows) override;

  std::string json_;
  OusterMetadata metadata_;
  OusterFormat format_;
  std::uint16_t frame_id_ = 0;
};

}  // namespace screeway
