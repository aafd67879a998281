#pragma once

#include <filesystem>
#include <memory>

#include "vehicle_io/clouds/bag_file.h"
#include "vehicle_io/clouds/ros_messages.h"

namespace screeway {

// Whether the path is a bag file of ROS 1 or ROS 2, a folder of them, or a rosbag2 folder's
// metadata.yaml. Also true for a bag whose files are compressed whole, so that BagReader can say
// how to unpack them.
bool IsBag(const std::filesystem::path& path);

// A bag's messages in the order of its files, with one chunk in memory at a time.
class BagReader {
 public:
  // Reads only `topic`, if it is named. Throws InputError.
  explicit BagReader(const std::filesystem::path& bag, std::string topic = "");

  // Nothing at the end. A message that cannot be decoded is counted and skipped.
  std::optional<RosMessage> Next();

  std::size_t damaged() const { return damaged_; }
  // The file, topic, time and cause for the first damaged message.
  const std::string& first_damage() const { return first_damage_; }

 private:
  std::vector<std::filesystem::path> files_;
  std::string topic_;
  std::size_t file_ = 0;
  std::unique_ptr<BagFile> reader_;
  std::size_t damaged_ = 0;
  std::string first_damage_;
};

}  // namespace screeway
