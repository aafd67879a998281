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
  std::optional<RosEncoding> encoding;  // Absent if it is not that of either ROS.
  std::string_view bytes;               // Valid until the next record is read.
};

// One file. If it is damaged or cut short, a warning is logged, and it gives what can be read.
class BagFile {
 public:
  virtual ~BagFile() = default;
  // Nothing at the end.
  virtual std::optional<BagRecord> Next() = 0;
};

// Whether the file begins as one of those containers. An MCAP file must also be from ROS.
bool IsBagFile(const std::filesystem::path& file);

// These throw InputError. The records of other topics than `topic` may be left out, if it is named.
std::unique_ptr<BagFile> OpenBagFile(const std::filesystem::path& file, const std::string& topic);
std::unique_ptr<BagFile> OpenSqliteBag(const std::filesystem::path& file, const std::string& topic);
std::unique_ptr<BagFile> OpenRos1Bag(const std::filesystem::path& file);

}  // namespace screeway
