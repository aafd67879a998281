// Writes small ROS 2 bags.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "common/geometry.h"
#include "common/io/bytes.h"
#include "vehicle_io/positioning/fix.h"

namespace screeway {

class CdrWriter {
 public:
  explicit CdrWriter(bool big_endian = false)
      : big_endian_(big_endian), bytes_{'\0', big_endian ? '\0' : '\1', '\0', '\0'} {}

  template <class... Numbers>
  CdrWriter& Put(Numbers... numbers) {
    (PutOne(numbers), ...);
    return *this;
  }
  CdrWriter& Bytes(const std::string& bytes);
  CdrWriter& Text(const std::string& text) { return Bytes(text + '\0'); }
  CdrWriter& Header(double stamp_s, const std::string& frame);
  const std::string& bytes() const { return bytes_; }

 private:
  template <class Number>
  void PutOne(Number number) {
    while ((bytes_.size() - 4) % sizeof number != 0) bytes_ += '\0';
    Append(bytes_, number);
    if (big_endian_) std::reverse(bytes_.end() - sizeof number, bytes_.end());
  }

  bool big_endian_;
  std::string bytes_;
};

struct BagEntry {
  std::string topic;
  std::string type;
  double log_time_s;
  std::string cdr;
};

struct Joint {
  std::string parent;
  std::string child;
  Pose2 pose;
  double z_m = 0;
};

struct TimedPoint {
  double x, y, z, time;
};

BagEntry CloudEntry(const std::string& topic, double stamp_s, const std::string& frame,
                    const std::vector<TimedPoint>& points);
BagEntry OdometryEntry(const std::string& topic, double stamp_s, const Joint& joint);
BagEntry TfEntry(const std::string& topic, double stamp_s, const std::vector<Joint>& joints);
BagEntry FixEntry(double stamp_s, Geodetic position, int status = 0);

void WriteBag(const std::string& file, const std::vector<BagEntry>& entries,
              const std::string& compression = "zstd");

}  // namespace screeway
