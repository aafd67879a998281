#include "tests/support/test_support.h"

#include <cstdlib>

#include "common/config.h"

namespace screeway {

Config Hmmwv(const std::vector<std::string>& overrides) { return LoadConfig({"hmmwv", overrides}); }
Config Navlab2() { return LoadConfig({"navlab2", {}}); }
Config Skid(const std::vector<std::string>& overrides) { return LoadConfig({"skid", overrides}); }

Pose PoseAt(double time_s, double x, double y, double heading, double speed) {
  Pose pose;
  pose.set_time_s(time_s);
  pose.set_x_m(x);
  pose.set_y_m(y);
  pose.set_heading_rad(heading);
  pose.set_speed_m_s(speed);
  return pose;
}

std::filesystem::path SourceFile(const std::string& name) {
  return std::filesystem::path(SCREEWAY_SOURCE) / name;
}

std::filesystem::path OutsideFile(const std::string& name) {
  const char* folder = std::getenv("SCREEWAY_DATA");
  return (folder != nullptr ? folder : SourceFile("../shared/data")) / name;
}

std::string Refusal(const std::function<void()>& job) {
  try {
    job();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

}  // namespace screeway
