#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <string>

#include "vehicle_io/clouds/ros_messages.h"

namespace screeway {

struct Fix;
class GnssFix;
struct ImuSample;
struct NmeaReport;

// Prints the JSON lines of `screeway decode`.
class DecodeLines {
 public:
  using Json = nlohmann::ordered_json;

  // Sweeps are also written into `out`, unless it is empty. `input` is never overwritten.
  DecodeLines(std::filesystem::path input, std::filesystem::path out);

  // `cloud` is called only if the sweep is to be written to a file.
  void Sweep(std::size_t points, const Json& more, const std::function<Cloud()>& cloud);
  static void Fix(const NmeaReport& report);
  static void Fix(const GnssFix& fix);
  static void Fix(const RosFix& fix, const Json& more);
  // An autopilot's report of the attitude, or else of the position.
  static void Autopilot(const screeway::Fix& fix);
  static void Imu(const ImuSample& sample);
  static void Imu(const RosImu& imu, const Json& more);
  static void Transform(const char* kind, const std::string& topic, const RosTransform& transform);
  static void Topic(const std::string& topic, const std::string& type, std::size_t messages);

 private:
  std::filesystem::path input_;
  std::filesystem::path out_;
  std::size_t sweeps_ = 0;
};

}  // namespace screeway
