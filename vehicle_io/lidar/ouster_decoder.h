#pragma once

#include <vector>

#include "vehicle_io/lidar/lidar_decoder.h"
#include "vehicle_io/lidar/ouster_packet.h"

namespace screeway {

// A sweep is a frame. It is finished as soon as it has every packet of the column window, or else
// when the next one starts. The decoder also reads IMU packets of the LEGACY profile.
class OusterDecoder : public LidarDecoder {
 public:
  explicit OusterDecoder(OusterMetadata metadata);

  void Add(std::string_view packet, double arrival_s) override;
  void Flush() override;

 private:
  bool PassesCrc(std::string_view packet);
  // False for a packet that is late. `place` is the packet's index among the packets of its frame.
  bool FollowSequence(std::uint32_t frame_id, int place);
  void AddColumn(const OusterFormat::Column& column, double arrival_s);

  OusterMetadata metadata_;
  OusterFormat format_;
  std::shared_ptr<const LidarLayout> layout_;
  std::vector<int> places_;     // For each column, its packet's place; -1 outside the window.
  std::vector<bool> received_;  // Whether the packet of each place has come.
  std::optional<std::uint32_t> frame_id_;
  std::int64_t furthest_place_ = 0;
  bool has_crc_ = false;
  std::uint64_t footer_ = 0;
};

}  // namespace screeway
