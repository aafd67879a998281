// The MAVLink messages that driving a Rover takes. Each struct lies in memory as it does on the
// wire, and leaves out the extension fields that are not used.
#pragma once

#include <array>
#include <cstdint>
#include <variant>

namespace screeway::mavlink {

struct Spec {
  const char* name;
  std::uint32_t id;
  std::uint8_t crc_extra;
  std::uint8_t size;
};

struct Heartbeat {
  static constexpr Spec kSpec{"HEARTBEAT", 0, 50, 9};
  std::uint32_t custom_mode = 0;
  std::uint8_t type = 0;
  std::uint8_t autopilot = 0;
  std::uint8_t base_mode = 0;
  std::uint8_t system_status = 0;
  std::uint8_t version = 0;
};

// A name of all 16 letters does not end in a zero.
using ParameterName = std::array<char, 16>;

struct ParameterRequest {
  static constexpr Spec kSpec{"PARAM_REQUEST_READ", 20, 214, 20};
  std::int16_t index = -1;  // -1 asks by name.
  std::uint8_t target_system = 0;
  std::uint8_t target_component = 0;
  ParameterName name{};
};

// ArduPilot converts a whole number to the float, and does not copy its bits.
struct ParameterValue {
  static constexpr Spec kSpec{"PARAM_VALUE", 22, 220, 25};
  float value = 0;
  std::uint16_t count = 0;
  std::uint16_t index = 0;
  ParameterName name{};
  std::uint8_t type = 0;
};

struct GpsRawInt {
  static constexpr Spec kSpec{"GPS_RAW_INT", 24, 24, 30};
  std::uint64_t time_us = 0;
  std::int32_t lat_e7 = 0;
  std::int32_t lon_e7 = 0;
  std::int32_t altitude_mm = 0;
  std::uint16_t hdop_e2 = 0;
  std::uint16_t vdop_e2 = 0;
  std::uint16_t speed_cm_s = 0;
  std::uint16_t course_cdeg = 0;
  std::uint8_t fix_type = 0;
  std::uint8_t satellites = 0;
};

// Radians about forward, right and down; the yaw counts from north.
struct Attitude {
  static constexpr Spec kSpec{"ATTITUDE", 30, 39, 28};
  std::uint32_t boot_ms = 0;
  float roll = 0;
  float pitch = 0;
  float yaw = 0;
  float roll_rate = 0;
  float pitch_rate = 0;
  float yaw_rate = 0;
};

struct GlobalPositionInt {
  static constexpr Spec kSpec{"GLOBAL_POSITION_INT", 33, 104, 28};
  std::uint32_t boot_ms = 0;
  std::int32_t lat_e7 = 0;
  std::int32_t lon_e7 = 0;
  std::int32_t altitude_mm = 0;
  std::int32_t above_home_mm = 0;
  std::int16_t north_cm_s = 0;
  std::int16_t east_cm_s = 0;
  std::int16_t down_cm_s = 0;
  std::uint16_t heading_cdeg = 0;
};

struct CommandLong {
  static constexpr Spec kSpec{"COMMAND_LONG", 76, 152, 33};
  std::array<float, 7> parameters{};
  std::uint16_t command = 0;
  std::uint8_t target_system = 0;
  std::uint8_t target_component = 0;
  std::uint8_t confirmation = 0;  // Counts the retries.
};

struct CommandAck {
  static constexpr Spec kSpec{"COMMAND_ACK", 77, 143, 10};
  std::uint16_t command = 0;
  std::uint8_t result = 0;
  std::uint8_t progress = 0;
  std::int32_t detail = 0;
  std::uint8_t target_system = 0;  // 0 in MAVLink 1.
  std::uint8_t target_component = 0;
};

struct PositionTarget {
  static constexpr Spec kSpec{"SET_POSITION_TARGET_LOCAL_NED", 84, 143, 53};
  std::uint32_t boot_ms = 0;
  std::array<float, 3> position{};
  std::array<float, 3> velocity{};
  std::array<float, 3> acceleration{};
  float yaw = 0;
  float yaw_rate = 0;
  std::uint16_t ignored = 0;
  std::uint8_t target_system = 0;
  std::uint8_t target_component = 0;
  std::uint8_t frame = 0;
};

struct StatusText {
  static constexpr Spec kSpec{"STATUSTEXT", 253, 83, 51};
  std::uint8_t severity = 0;
  std::array<char, 50> text{};  // The text need not end in a zero.
};

using Message =
    std::variant<Heartbeat, GpsRawInt, Attitude, GlobalPositionInt, CommandLong, CommandAck,
                 PositionTarget, StatusText, ParameterRequest, ParameterValue>;

// The values of a heartbeat's fields.
inline constexpr std::uint8_t kGroundRover = 10, kOnboardController = 18;
inline constexpr std::uint8_t kArduPilot = 3, kNoAutopilot = 8;
inline constexpr std::uint8_t kCustomMode = 1, kArmed = 128;
inline constexpr std::uint8_t kStandby = 3, kActive = 4, kCritical = 5;
inline constexpr std::uint32_t kManual = 0, kHold = 4, kGuided = 15;
// Commands and their results.
inline constexpr std::uint16_t kSetMode = 176, kArm = 400, kSetInterval = 511;
inline constexpr std::uint8_t kAccepted = 0, kNotNow = 1, kDenied = 2, kUnsupported = 3,
                              kFailed = 4, kInProgress = 5;
// A target of speed and yaw rate alone, in the body's frame.
inline constexpr std::uint16_t kAllButSpeedAndYawRate = 0x05E7;
inline constexpr std::uint8_t kBodyFrame = 8;

inline constexpr std::uint8_t kAutopilotComponent = 1, kOnboardComponent = 191;
// The severities of a StatusText.
inline constexpr std::uint8_t kWarning = 4, kNotice = 5;
inline constexpr std::uint16_t kUnknown = 65535;

}  // namespace screeway::mavlink
