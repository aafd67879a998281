#include "vehicle_io/ros2/ros_clock.h"

#include "tests/support/test_support.h"

namespace screeway {
namespace {

RosMessage Stamped(double stamp_s, double arrival_s = 0) {
  RosMessage message;
  message.stamp_s = stamp_s;
  message.log_time_s = arrival_s;
  return message;
}

TEST(RosClock, ASlowDriversDelayShowsAgainstTheOdometry) {
  RosClock clock(false, 0);
  clock.Learn(Stamped(5000, 10));
  ClockMap lidar;
  EXPECT_NEAR(clock.Measured(Stamped(4999.9, 10.15), 0.1, lidar), 10, 1e-9);
  EXPECT_NEAR(clock.StampAt(11), 5001, 1e-9);
}

TEST(RosClock, ASensorWithItsOwnClockOrNoStampsIsTimedByItsArrivals) {
  RosClock clock(false, 0);
  clock.Learn(Stamped(5000, 10));
  ClockMap lidar;
  EXPECT_NEAR(clock.Measured(Stamped(70, 10.02), 0, lidar), 10.02, 1e-9);
  EXPECT_NEAR(clock.Measured(Stamped(70.1, 10.17), 0, lidar), 10.12, 1e-3);
  EXPECT_EQ(clock.Measured(Stamped(0, 10.3), 0, lidar), 10.3);
}

TEST(RosClock, ASimulatorsClockIsFollowedThroughAPauseAndAReset) {
  RosClock clock(true, 0);
  clock.Follow({Stamped(100)}, 50);
  clock.Follow({Stamped(100.1)}, 50.5);
  for (int second = 1; second <= 10; ++second) clock.Follow({Stamped(100.1)}, 50 + 0.9 * second);
  EXPECT_NEAR(clock.simulated_s(), 0.1, 1e-9);
  clock.Learn(Stamped(100.14));
  EXPECT_NEAR(clock.simulated_s(), 0.14, 1e-9);
  EXPECT_EQ(clock.Trouble(), "");

  clock.Follow({Stamped(0)}, 59.1);
  EXPECT_EQ(clock.Trouble(), "the simulator's clock was reset");
  clock.Follow({Stamped(1)}, 59.2);
  EXPECT_NEAR(clock.simulated_s(), 1.14, 1e-9);
  EXPECT_NEAR(clock.StampAt(1.14), 1, 1e-9);
  EXPECT_EQ(clock.Trouble(), "");
}

TEST(RosClock, TimeRunsOnWhenTheSimulatorFallsSilent) {
  RosClock clock(true, 0);
  clock.Follow({Stamped(100)}, 50);
  for (int tenth = 1; tenth <= 30; ++tenth) clock.Follow({}, 50 + 0.1 * tenth);
  EXPECT_NEAR(clock.simulated_s(), 2, 0.11);
  EXPECT_THAT(clock.Trouble(), testing::HasSubstr("/clock is silent"));
}

}  // namespace
}  // namespace screeway
