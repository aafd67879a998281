#include "console/sensors/decode_lines.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/words.h"
#include "common/vehicle/angles.h"
#include "proto/bridge.pb.h"
#include "vehicle_io/lidar/imu_sample.h"
#include "vehicle_io/positioning/compass.h"
#include "vehicle_io/positioning/nmea_sentence.h"

namespace screeway {
namespace {

using Json = DecodeLines::Json;

void PrintLine(const Json& line) {
  fmt::print("{}\n", line.dump(-1, ' ', false, Json::error_handler_t::replace));
}

template <class Value>
void Put(Json& line, const char* key, const std::optional<Value>& value) {
  if (value) line[key] = *value;
}

// Rounded, so that 25.5 degrees does not come back from radians as 25.499999999999996.
void PutAngle(Json& line, const char* key, std::optional<double> radians,
              double (*to_degrees)(double)) {
  if (radians) line[key] = std::round(to_degrees(*radians) * 1e6) / 1e6;
}

Json LineOf(const Fix& fix) {
  Json line{{"kind", fix.position ? "fix" : "no_fix"}};
  if (fix.position) {
    line["lat"] = fix.position->lat_deg;
    line["lon"] = fix.position->lon_deg;
  }
  Put(line, "altitude_m", fix.altitude_m);
  if (fix.quality)
    line["quality"] = PlainName(GnssFix::Quality_Name(static_cast<GnssFix::Quality>(*fix.quality)));
  Put(line, "speed_m_s", fix.speed_m_s);
  PutAngle(line, "course_compass_deg", fix.course_rad, ToCompass);
  PutAngle(line, "heading_compass_deg", fix.heading_rad, ToCompass);
  PutAngle(line, "pitch_deg", fix.pitch_rad, Degrees);
  PutAngle(line, "roll_deg", fix.roll_rad, Degrees);
  return line;
}

}  // namespace

DecodeLines::DecodeLines(std::filesystem::path input, std::filesystem::path out)
    : input_(std::move(input)), out_(std::move(out)) {
  std::error_code error;
  if (!out_.empty()) create_directories(out_, error);
  if (error) throw InputError(fmt::format("--out {}: {}", out_.string(), error.message()));
}

void DecodeLines::Sweep(std::size_t points, const Json& more, const std::function<Cloud()>& cloud) {
  Json line{{"kind", "sweep"}, {"points", points}, {"index", sweeps_}};
  line.update(more);
  if (!out_.empty()) {
    const std::filesystem::path file = out_ / fmt::format("{:06}.pcd", sweeps_);
    CheckOutput(file, {input_});
    WriteFileAtomically(file, ToPcd(cloud()));
  }
  ++sweeps_;
  PrintLine(line);
}

void DecodeLines::Fix(const NmeaReport& report) {
  Json line = LineOf(report.fix);
  if (report.time_of_day_s) line["utc"] = UtcText(report);
  Put(line, "satellites", report.satellites);
  Put(line, "hdop", report.hdop);
  if (report.fix.altitude_m && report.geoid_separation_m)
    line["ellipsoid_height_m"] = *report.fix.altitude_m + *report.geoid_separation_m;
  PrintLine(line);
}

void DecodeLines::Fix(const GnssFix& fix) {
  screeway::Fix plain;
  plain.position = {fix.lat_deg(), fix.lon_deg()};
  if (fix.has_quality()) plain.quality = static_cast<FixQuality>(fix.quality());
  if (fix.has_altitude_m()) plain.altitude_m = fix.altitude_m();
  if (fix.has_speed_m_s()) plain.speed_m_s = fix.speed_m_s();
  if (fix.has_course_rad()) plain.course_rad = fix.course_rad();
  if (fix.has_heading_rad()) plain.heading_rad = fix.heading_rad();
  Json line = LineOf(plain);
  line["time_s"] = fix.time_s();
  PrintLine(line);
}

void DecodeLines::Fix(const RosFix& fix, const Json& more) {
  screeway::Fix plain;
  plain.quality = fix.quality;
  plain.position = fix.position;
  Json line = LineOf(plain);
  Put(line, "ellipsoid_height_m", fix.ellipsoid_height_m);
  line.update(more);
  PrintLine(line);
}

void DecodeLines::Autopilot(const screeway::Fix& fix) {
  Json line = LineOf(fix);
  if (fix.roll_rad) line["kind"] = "attitude";
  Put(line, "sensor_time_s", fix.device_time_s);
  PrintLine(line);
}

void DecodeLines::Imu(const ImuSample& sample) {
  PrintLine({{"kind", "imu"},
             {"time_s", sample.arrival_s},
             {"sensor_time_s", sample.sensor_time_s},
             {"turn_rates_rad_s", sample.turn_rates_rad_s},
             {"acceleration_g", sample.acceleration_g}});
}

void DecodeLines::Imu(const RosImu& imu, const Json& more) {
  Json line{{"kind", "imu"}};
  line.update(more);
  for (const auto& [key, vector] :
       {std::pair("turn_rates_rad_s", imu.turn_rad_s), {"acceleration_g", AccelerationInG(imu)}}) {
    if (vector) line[key] = {vector->x(), vector->y(), vector->z()};
  }
  if (imu.orientation) {
    const auto [heading, pitch, roll] = AnglesOf(imu.orientation->toRotationMatrix());
    line.update({{"heading", heading}, {"pitch", pitch}, {"roll", roll}});
  }
  PrintLine(line);
}

void DecodeLines::Transform(const char* kind, const std::string& topic,
                            const RosTransform& transform) {
  const Eigen::Vector3d place = transform.pose.translation();
  const auto [heading, pitch, roll] = AnglesOf(transform.pose.linear());
  PrintLine({{"kind", kind},
             {"topic", topic},
             {"time_s", transform.stamp_s},
             {"parent", transform.parent},
             {"child", transform.child},
             {"x", place.x()},
             {"y", place.y()},
             {"z", place.z()},
             {"heading", heading},
             {"pitch", pitch},
             {"roll", roll}});
}

void DecodeLines::Topic(const std::string& topic, const std::string& type, std::size_t messages) {
  PrintLine({{"kind", "topic"}, {"topic", topic}, {"type", type}, {"messages", messages}});
}

}  // namespace screeway
