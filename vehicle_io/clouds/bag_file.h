// The containers of ROS messages: MCAP, rosbag2's SQLite, and ROS 1's .bag.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "vehicle_io/clouds/cdr_reader.h"

namespace screeway {

struct BagRecord {
  std::string topic;
  std::string type;
  double log_time_s = 0;
  std::optional<RosEncoding> encoding;  // Absent for an encoding of neither ROS 1 nor ROS 2.
  std::string_view bytes;               // Valid until the next record is read.
};

// Reads one bag file. If the file is damaged or cut short, a warning is logged, and the readable
// records are given.
class BagFile {
 public:
  virtual ~BagFile() = default;
  // The next record; nothing at the end.
  virtual std::optional<BagRecord> Next() = 0;
};

// Whether the file begins as an MCAP, SQLite or ROS 1 bag. An MCAP file must also be from ROS.
bool IsBagFile(const std::filesystem::path& file);

// These functions throw InputError. If `topic` is named, the records of other topics may be left
// out.
std::unique_ptr<BagFile> OpenBagFile(const std::filesystem::path& file, const std::string& topic);
std::unique_ptr<BagFile> OpenSqliteBag(const std::filesystem::path& file, const std::string& topic);
std::unique_ptr<BagFile> OpenRos1Bag(const std::filesystem::path& file);

}  // namespace screeway
