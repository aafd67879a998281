#pragma once

#include <cstdint>
#include <string_view>

#include "vehicle_io/clouds/point_layout.h"

namespace screeway {

// ROS 2 writes CDR. ROS 1 writes the same fields in little-endian, with no padding.
enum class RosEncoding { kCdr, kRos1 };

// Takes the fields of a ROS message one after another, in either byte order.
// Throws InputError, with the offset, rather than read past the end.
class CdrReader {
 public:
  CdrReader(std::string_view message, RosEncoding encoding);

  bool is_ros1() const { return prefix_bytes_ == 0; }
  std::uint32_t Unsigned(std::size_t size) { return static_cast<std::uint32_t>(Take('U', size)); }
  std::int32_t Signed(std::size_t size) { return static_cast<std::int32_t>(Take('I', size)); }
  double Long() { return Take('U', 8); }
  double Float() { return Take('F', 4); }
  double Double() { return Take('F', 8); }
  void SkipDoubles(int count);
  // A sequence of bytes, after its length.
  std::string_view Bytes();
  std::string_view Text();

 private:
  double Take(char kind, std::size_t size);
  std::string_view Next(std::size_t size);

  std::string_view body_;
  std::size_t prefix_bytes_ = 0;
  std::size_t at_ = 0;
  bool big_endian_ = false;
  std::size_t max_alignment_ = 1;
};

}  // namespace screeway
