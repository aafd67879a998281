#include "controller/controller_node.h"

#include "common/simulated_loop.h"
#include "proto/daemons.pb.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

// A controller whose pose, mission and command keep coming until the test changes them.
struct ControllerTest : testing::Test {
  ControllerTest() {
    mission.set_state(MISSION_DRIVING);
    mission.mutable_goal()->set_x_m(100);
    command.set_speed_m_s(5);
    loop.Every(0.1, [this] {
      pose.set_time_s(loop.Now());
      command.set_expiry_s(loop.Now() + 0.3);
      if (poses_come) loop.Publish(topics::kPose, pose);
      if (commands_come) loop.Publish(topics::kCommand, command);
      loop.Publish(topics::kMission, mission);
    });
    loop.RunFor(0.2);
  }

  void Ask(std::uint64_t id, Mode mode) {
    Request request;
    request.set_id(id);
    request.set_mode(mode);
    loop.Publish(topics::kRequest, request);
  }

  SetPoint After(double seconds) {
    loop.RunFor(seconds);
    return set_points->back();
  }

  SimulatedLoop loop;
  ControllerNode node{loop, Hmmwv()};
  std::shared_ptr<std::vector<SetPoint>> set_points = Collect(loop, topics::kSetPoint);
  std::shared_ptr<std::vector<ControllerState>> states = Collect(loop, topics::kController);
  std::shared_ptr<std::vector<Reply>> replies = Collect(loop, topics::kReply);
  Pose pose;
  Mission mission;
  DriveCommand command;
  bool poses_come = true;
  bool commands_come = true;
};

TEST_F(ControllerTest, MovesOnlyWhileArmedAndSaysWhy) {
  EXPECT_EQ(After(0.2).speed_m_s(), 0);
  EXPECT_EQ(states->back().mode(), MODE_DISARMED);
  Ask(1, MODE_AUTONOMOUS);
  EXPECT_EQ(After(0.2).speed_m_s(), 5);
  Ask(2, MODE_STOPPED);
  EXPECT_EQ(After(5).speed_m_s(), 0);
  EXPECT_EQ(states->back().mode_reason(), "stopped by the operator");
}

TEST_F(ControllerTest, ALateCopyOfAnArmRequestDoesNotUndoAStop) {
  Ask(1, MODE_AUTONOMOUS);
  Ask(2, MODE_STOPPED);
  Ask(1, MODE_AUTONOMOUS);
  EXPECT_EQ(After(0.2).speed_m_s(), 0);
  EXPECT_EQ(replies->size(), 3);
}

TEST_F(ControllerTest, ARequestWithoutAnIdCanAlwaysStopAndNeverArm) {
  for (const std::uint64_t id : {1, 2}) {
    Ask(id, MODE_AUTONOMOUS);
    EXPECT_EQ(After(0.2).speed_m_s(), 5);
    Ask(0, MODE_STOPPED);
    Ask(0, MODE_AUTONOMOUS);
    EXPECT_EQ(After(0.2).speed_m_s(), 0);
  }
}

TEST_F(ControllerTest, TheVehicleEndsOneArmingAndBarsTheNextWhileADeviceHasTrouble) {
  Ask(7, MODE_AUTONOMOUS);
  EXPECT_EQ(After(0.2).arming(), 7);
  VehicleState vehicle;
  vehicle.set_ended_arming(7);
  vehicle.set_ended_because("a driver took over");
  loop.Publish(topics::kVehicle, vehicle);
  EXPECT_EQ(After(0.2).arming(), 0);
  EXPECT_EQ(states->back().mode_reason(), "a driver took over");
  vehicle.add_devices()->set_trouble("it is unplugged");
  loop.Publish(topics::kVehicle, vehicle);
  Ask(8, MODE_MANUAL);
  EXPECT_EQ(After(0.2).arming(), 0);
  EXPECT_THAT(states->back().mode_reason(), testing::HasSubstr("it is unplugged"));
  EXPECT_THAT(replies->back().text(), testing::HasSubstr("it is unplugged"));

  vehicle.clear_devices();
  loop.Publish(topics::kVehicle, vehicle);
  EXPECT_EQ(After(0.2).speed_m_s(), 0);
  Ask(9, MODE_AUTONOMOUS);
  loop.Publish(topics::kVehicle, vehicle);
  EXPECT_EQ(After(0.2).speed_m_s(), 5);
}

TEST_F(ControllerTest, StopsWithoutFreshCommands) {
  Ask(1, MODE_AUTONOMOUS);
  EXPECT_EQ(After(0.2).speed_m_s(), 5);
  commands_come = false;
  const double last_expiry_s = command.expiry_s();
  EXPECT_LE(After(0.2).expiry_s(), last_expiry_s);
  EXPECT_EQ(After(0.2).speed_m_s(), 0);
}

TEST_F(ControllerTest, DrivesOnAfterAShortLapseButNotAfterALongOne) {
  Ask(1, MODE_AUTONOMOUS);
  for (const double lapse_s : {0.5, 0.9}) {
    commands_come = false;
    EXPECT_EQ(After(lapse_s).speed_m_s(), 0);
    commands_come = true;
    EXPECT_EQ(After(1).speed_m_s(), lapse_s == 0.5 ? 5 : 0);
  }
  EXPECT_TRUE(states->back().by_fault());
  EXPECT_EQ(states->back().mode_reason(), "no fresh command from the arbiter");
  Ask(2, MODE_AUTONOMOUS);
  EXPECT_EQ(After(0.2).speed_m_s(), 5);
}

TEST_F(ControllerTest, IsDisarmedByTheRestartOfADaemonThatDrives) {
  Ask(1, MODE_AUTONOMOUS);
  for (const bool drives : {false, true}) {
    for (const int life : {1, 1, 2}) {
      Health health;
      health.set_daemon("planner");
      health.set_drives(drives);
      health.set_life(life);
      loop.Publish(topics::kHealth, health);
      EXPECT_EQ(After(0.1).speed_m_s(), drives && life == 2 ? 0 : 5);
    }
  }
  EXPECT_EQ(states->back().mode_reason(), "planner was restarted");
}

TEST_F(ControllerTest, IgnoresAnArmingThatHasExpiredButNeverAStop) {
  const auto ask_late = [&](std::uint64_t id, Mode mode) {
    Request request;
    request.set_id(id);
    request.set_mode(mode);
    request.set_expiry_s(0.1);
    loop.Publish(topics::kRequest, request);
    return After(0.2).speed_m_s();
  };
  EXPECT_EQ(ask_late(1, MODE_AUTONOMOUS), 0);
  Ask(2, MODE_AUTONOMOUS);
  EXPECT_EQ(After(0.2).speed_m_s(), 5);
  EXPECT_EQ(ask_late(3, MODE_STOPPED), 0);
}

TEST_F(ControllerTest, TooMuchTiltDisarmsAndLeavesOnlyManualDriving) {
  Ask(1, MODE_AUTONOMOUS);
  pose.set_pitch_rad(Radians(20));
  EXPECT_EQ(After(0.2).speed_m_s(), 5);
  pose.set_roll_rad(Radians(20));
  EXPECT_EQ(After(0.2).speed_m_s(), 0);
  EXPECT_THAT(states->back().mode_reason(), testing::HasSubstr("tilted 28 degrees"));
  for (const Mode mode : {MODE_AUTONOMOUS, MODE_MANUAL}) {
    Ask(10 + mode, mode);
    After(0.2);
    EXPECT_EQ(states->back().mode() == mode, mode == MODE_MANUAL);
  }
}

TEST_F(ControllerTest, ToResumeIsNotToVouchForTheGround) {
  for (const bool resume : {false, true}) {
    Request request;
    request.set_id(resume ? 2 : 1);
    request.set_mode(MODE_AUTONOMOUS);
    request.set_resume(resume);
    loop.Publish(topics::kRequest, request);
    EXPECT_EQ(After(0.2).speed_m_s(), 5);
    EXPECT_EQ(states->back().has_armed_at(), !resume);
  }
}

TEST_F(ControllerTest, StopsAndRefusesToArmWithoutPoses) {
  Ask(1, MODE_AUTONOMOUS);
  poses_come = false;
  EXPECT_EQ(After(0.4).speed_m_s(), 0);
  Ask(2, MODE_AUTONOMOUS);
  After(0.1);
  EXPECT_FALSE(replies->back().accepted());
}

TEST_F(ControllerTest, KeepsWithinTheVehiclesLimits) {
  Ask(1, MODE_AUTONOMOUS);
  command.set_speed_m_s(50);
  command.set_curvature_per_m(3);
  const SetPoint from_rest = After(0.2);
  EXPECT_EQ(from_rest.curvature_per_m(), 0.125);
  EXPECT_LT(std::pow(from_rest.speed_m_s(), 2) * 0.125, 4);
  pose.set_speed_m_s(8);
  EXPECT_LT(8 * 8 * After(0.2).curvature_per_m(), 4);
  command.set_speed_m_s(-50);
  EXPECT_EQ(After(0.2).speed_m_s(), 0) << "the gear changes only at rest";
  pose.set_speed_m_s(0);
  EXPECT_EQ(After(0.2).speed_m_s(), -3);
}

TEST_F(ControllerTest, SlowsForTheGoalAndStopsAtIt) {
  Ask(1, MODE_AUTONOMOUS);
  pose.set_x_m(96);
  EXPECT_THAT(After(0.2).speed_m_s(), testing::AllOf(testing::Gt(1), testing::Lt(4)));
  pose.set_x_m(101);
  EXPECT_EQ(After(0.2).speed_m_s(), 0);
}

TEST_F(ControllerTest, ManualDrivingIsSlowAndLastsOnlyWhileHeld) {
  Ask(1, MODE_MANUAL);
  EXPECT_EQ(After(0.2).speed_m_s(), 0);
  ManualDrive drive;
  drive.set_speed_m_s(-9);
  drive.set_expiry_s(loop.Now() + 0.3);
  loop.Publish(topics::kManualDrive, drive);
  EXPECT_EQ(After(0.2).speed_m_s(), -2);
  EXPECT_EQ(After(0.2).speed_m_s(), 0);
}

TEST_F(ControllerTest, TrimsOutASteeringBias) {
  Ask(1, MODE_AUTONOMOUS);
  pose.set_speed_m_s(5);
  mission.mutable_goal()->set_x_m(1000);
  for (int step = 0; step < 100; ++step) {
    pose.set_x_m(0.5 * step);
    pose.set_curvature_per_m(After(0.1).curvature_per_m() + 0.01);
  }
  EXPECT_NEAR(pose.curvature_per_m(), 0, 0.001);
}

TEST_F(ControllerTest, AnOrderByHandNeverOutlivesItsArming) {
  ManualDrive drive;
  const auto speed_while_sent = [&](double speed, std::uint64_t arming) {
    drive.set_speed_m_s(speed);
    drive.set_arming(arming);
    for (int k = 0; k < 20; ++k) {
      drive.set_expiry_s(loop.Now() + 0.3);
      loop.Publish(topics::kManualDrive, drive);
      loop.RunFor(0.1);
    }
    return set_points->back().speed_m_s();
  };
  // A sender of release 0.1 names no arming.
  for (const std::uint64_t arming : {0, 10}) {
    Ask(arming + 10, MODE_MANUAL);
    const std::uint64_t named = arming == 0 ? 0 : arming + 10;
    EXPECT_EQ(speed_while_sent(2, named), 2);
    Ask(arming + 11, MODE_STOPPED);
    EXPECT_EQ(speed_while_sent(2, named), 0);
    Ask(arming + 12, MODE_MANUAL);
    EXPECT_EQ(speed_while_sent(2, named), 0);
    speed_while_sent(0, 0);
  }
  EXPECT_EQ(speed_while_sent(1, 0), 1) << "it has let go, so this is a new order";
  Ask(30, MODE_MANUAL);
  EXPECT_EQ(speed_while_sent(1, 0), 0) << "another operator has taken over";
  EXPECT_EQ(speed_while_sent(-1, 30), -1);
  speed_while_sent(0, 0);
  EXPECT_EQ(speed_while_sent(1, 0), 0) << "one operator drives at a time";
}

}  // namespace
}  // namespace screeway
