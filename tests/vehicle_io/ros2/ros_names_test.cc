#include "vehicle_io/ros2/ros_names.h"

#include "tests/support/test_support.h"

namespace screeway {
namespace {

TEST(RosNames, ResolveAsInRos) {
  for (const char* typed :
       {"ros2:/a/points", "/a/points", "ros2://a/points", "ros2:///a/points", " a/points "})
    EXPECT_EQ(FullTopicName("key", typed, ""), "/a/points") << typed;
  for (const char* name_space : {"husky", "/husky", "/husky/"}) {
    EXPECT_EQ(FullTopicName("key", "ros2:odom", name_space), "/husky/odom");
    EXPECT_EQ(FullTopicName("key", "/odom", name_space), "/odom");
  }
  EXPECT_EQ(DdsTypeName("nav_msgs/msg/Odometry"), "nav_msgs::msg::dds_::Odometry_");
  EXPECT_EQ(RosTypeName(DdsTypeName("nav_msgs/msg/Odometry")), "nav_msgs/msg/Odometry");
  EXPECT_EQ(RosTopicName(DdsTopicName("/odom")), "/odom");
  EXPECT_FALSE(RosTopicName("rq/set_parametersRequest"));
}

TEST(RosNames, AnImpossibleNameIsRefusedWithItsKey) {
  for (const char* typed :
       {"", "ros2:", "/a//b", "/a/", "/3d", "/a b", "/a-b", "udp://0.0.0.0:1", "/é"}) {
    EXPECT_THAT(Refusal([&] { FullTopicName("ros2.imu", typed, ""); }),
                testing::StartsWith("ros2.imu must name"))
        << typed;
  }
  EXPECT_THAT(Refusal([] { FullTopicName("ros2.imu", "/imu", "a-200"); }),
              testing::StartsWith("ros2.namespace"));
}

}  // namespace
}  // namespace screeway
