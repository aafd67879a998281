#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "vehicle_io/lidar/capture_reader.h"
#include "vehicle_io/lidar/lidar_decoder.h"

namespace screeway {

// A sentence from a Velodyne's position packets. They repeat each sentence many times; it is given
// once.
struct CapturedSentence {
  double arrival_s = 0;
  std::string text;  // NMEA, without its line end. The checksum has not been checked.
};

// The sweeps of the lidar in a capture, on whichever port. Of several lidars it takes the one that
// the metadata fits, or the first Velodyne if a model is given, or else the first.
class LidarCapture {
 public:
  using Item = std::variant<LidarSweep, CapturedSentence>;

  // An empty `model` is found from the packets, and empty `metadata` is looked for beside the
  // capture. Throws InputError.
  explicit LidarCapture(const std::filesystem::path& file, const std::string& model = "",
                        const std::filesystem::path& metadata = {});

  // The next item, in the order of completion. At the end, throws InputError if there was no sweep.
  std::optional<Item> Next();

  // The samples of a Mid-360's IMU that came before the last item.
  std::deque<ImuSample> TakeImu() { return decoder_->TakeImu(); }

  const PacketCounts& counts() const { return decoder_->counts(); }
  // What the user should be told, once Next has reached the end.
  std::vector<std::string> Warnings() const;

 private:
  // Where a lidar's packets come from and go to.
  using Stream = std::pair<std::uint32_t, int>;

  std::string name_;
  CaptureReader reader_;
  Stream stream_;
  std::vector<Stream> other_streams_;
  std::unique_ptr<LidarDecoder> decoder_;
  std::string sentence_;
  bool ended_ = false;
  bool any_sweep_ = false;
};

}  // namespace screeway
