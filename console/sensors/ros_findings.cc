#include "console/sensors/ros_findings.h"

#include <fmt/core.h>

#include <set>

namespace screeway {
namespace {

SettingCheck ExamineInput(const RosRobot& robot, const RosInput& input) {
  constexpr double kMostLostMessages = 0.01;
  const double rate_hz = input.arrivals().RateHz(robot.now_s());
  if (rate_hz == 0) return {false, input.Trouble(robot.now_s(), 0)};
  std::string text = fmt::format("{} at {:.1f} Hz", input.topic(), rate_hz);
  if (const auto mount = robot.MountOf(input.frame())) {
    const Eigen::Vector3d place = mount->translation();
    text +=
        fmt::format(", in '{}', which tf has at {:.2f},{:.2f} and {:.2f} m up by '{}'",
                    input.frame(), place.x(), place.y(), place.z(), robot.BaseOf(input.frame()));
  } else if (!input.frame().empty()) {
    text += fmt::format(", in '{}'{}", input.frame(),
                        IsFixedFrame(input.frame()) ? "" : ", for which tf gives no mount");
  }
  const std::uint64_t lost = input.Lost();
  if (static_cast<double>(lost) <= 1 + kMostLostMessages * static_cast<double>(input.received()))
    return {true, text};
  return {
      false,
      fmt::format("{}; {} messages were lost or damaged, so try sysctl net.core.rmem_max=16777216",
                  text, lost)};
}

bool IsOfUse(const Endpoint& endpoint) {
  const auto is_one_of = [&](std::initializer_list<const char*> names) {
    return std::ranges::any_of(names,
                               [&](const char* name) { return endpoint.type.ends_with(name); });
  };
  return endpoint.publishes ? is_one_of({"/PointCloud2", "/CustomMsg", "/Odometry", "/Imu",
                                         "/NavSatFix", "/Clock"})
                            : is_one_of({"/Twist", "/TwistStamped", "/AckermannDriveStamped"});
}

}  // namespace

std::vector<SettingCheck> ExamineRos(const RosRobot& robot) {
  std::vector<SettingCheck> findings;
  std::set<std::string> listed;
  for (const RosInput& input : robot.inputs()) {
    findings.push_back(ExamineInput(robot, input));
    listed.insert(input.topic());
  }
  if (robot.network().Endpoints(true).empty()) {
    findings.push_back(
        Remark("no other program is heard; check ros2.domain_id and ros2.interface"));
  }
  for (const bool publishing : {true, false}) {
    for (const Endpoint& endpoint : robot.network().Endpoints(publishing)) {
      if (!IsOfUse(endpoint) || !listed.insert(endpoint.topic).second) continue;
      findings.push_back(
          Remark(fmt::format("{} {} on {}", publishing ? "the robot also gives" : "the robot takes",
                             endpoint.type, endpoint.topic)));
    }
  }
  return findings;
}

}  // namespace screeway
