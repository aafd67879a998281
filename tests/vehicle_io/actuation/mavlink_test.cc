#include <random>

#include "common/geometry.h"
#include "common/io/files.h"
#include "tests/vehicle_io/actuation/rig_fixture.h"
#include "vehicle_io/actuation/mavlink/codec.h"

namespace screeway::mavlink {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::string FromHex(const std::string& hex) {
  std::string bytes;
  for (std::size_t k = 0; k < hex.size(); k += 2) {
    bytes += static_cast<char>(std::stoi(hex.substr(k, 2), nullptr, 16));
  }
  return bytes;
}

template <class Kind>
std::vector<Kind> All(const std::string& bytes) {
  std::vector<Kind> found;
  for (const Packet& packet : Decoder().Feed(bytes)) {
    if (const auto* message = std::get_if<Kind>(&packet.message)) found.push_back(*message);
  }
  return found;
}

// Changes each message of that kind on its way, or drops it if `change` returns false.
template <class Kind>
void Meddle(Cable::Strand& strand, const std::function<bool(Kind&)>& change) {
  strand.meddle = [change](const std::string& bytes) {
    Packet packet = Decoder().Feed(bytes).at(0);
    auto* message = std::get_if<Kind>(&packet.message);
    return message == nullptr || change(*message) ? Encode(packet) : "";
  };
}

TEST(MavlinkCodec, MatchesKnownFrames) {
  const Packet beat{1, 191, 0, Heartbeat{0, 18, 8, 0, 4, 3}};
  EXPECT_EQ(Encode(beat), FromHex("fd0900000001bf000000000000001208000403aec6"));
  EXPECT_EQ(Encode(Decoder().Feed(FromHex("fe090001bf00000000001208000403058c")).at(0)),
            Encode(beat));
  EXPECT_EQ(Encode({1, 1, 0, CommandAck{kArm}}).size(), 10 + 2 + 2);
}

TEST(MavlinkCodec, FindsItsWayBackAfterDamageInAnyPieces) {
  std::mt19937 dice(1);
  for (int trial = 0; trial < 300; ++trial) {
    std::string bytes;
    for (std::uint32_t k = 0; k < 40; ++k)
      bytes += Encode({1, 1, 0, Attitude{k, 1, 1, 1, 1, 1, 1}});
    if (trial % 2 == 0) bytes.erase(dice() % 100, 1 + dice() % 20);
    if (trial % 2 == 1) bytes[dice() % 100] = static_cast<char>(dice());
    Decoder decoder;
    std::vector<Packet> packets;
    for (std::size_t at = 0, size = 0; at < bytes.size(); at += size) {
      size = 1 + dice() % 60;
      for (const Packet& each : decoder.Feed(bytes.substr(at, size))) packets.push_back(each);
    }
    ASSERT_GE(packets.size(), 32);
    EXPECT_EQ(std::get<Attitude>(packets.back().message).boot_ms, 39);
    for (const Packet& each : packets) EXPECT_EQ(std::get<Attitude>(each.message).yaw_rate, 1);
  }
}

TEST(MavlinkCodec, DoesNotReadAFrameInsideAnother) {
  const std::string beat = Encode({1, 1, 0, Heartbeat{0, 10, 3, 0, 4, 3}});
  const std::string tunnel = FromHex("fd150000000101810100") + beat + "??";
  EXPECT_EQ(Decoder().Feed(beat + tunnel + beat).size(), 2);
}

TEST(MavlinkCodec, FindsEveryMessageOfARealLog) {
  SKIP_WITHOUT("mavlink/small.tlog");
  const std::string log = ReadFile(OutsideFile("mavlink/small.tlog"), 1 << 24);
  EXPECT_EQ(All<GlobalPositionInt>(log).size(), 792);
  EXPECT_EQ(All<Attitude>(log).size(), 5245);
}

class RoverTest : public ::testing::Test, public Rig {
 protected:
  RoverTest() : Rig(Wiring("mavlink")) {}

  // The commands other than requests for streams, with the parameter that matters.
  std::vector<std::pair<int, float>> Orders() const {
    std::vector<std::pair<int, float>> orders;
    for (const CommandLong& each : All<CommandLong>(cable.out.log)) {
      if (each.command == kSetInterval) continue;
      orders.emplace_back(each.command, each.parameters[each.command == kSetMode ? 1 : 0]);
    }
    return orders;
  }

  void DriveInto(const std::function<void(Heartbeat&)>& change) {
    SetOff({3, 0});
    cable.out.log.clear();
    Meddle<Heartbeat>(cable.in, [change](Heartbeat& beat) { return change(beat), true; });
    Pass(0.12, Movement{3, 0});
  }
};

TEST_F(RoverTest, EntersGuidedArmsAndEndsInHoldAtRest) {
  SetOff({-2, 0.1});
  const PositionTarget target = All<PositionTarget>(cable.out.log).back();
  EXPECT_EQ(target.velocity[0], -2);
  EXPECT_NEAR(target.yaw_rate, 0.2, 0.002);
  actuator->Release(now_s);
  EXPECT_EQ(All<PositionTarget>(cable.out.log).back().velocity[0], 0);
  Pass(0.5);
  EXPECT_EQ(Orders().size(), 2);
  Pass(1);
  EXPECT_EQ(All<PositionTarget>(cable.out.log).back().yaw_rate, 0);
  EXPECT_THAT(Orders(), ElementsAre(std::pair(kSetMode, kGuided), std::pair(kArm, 1),
                                    std::pair(kSetMode, kHold)));
}

TEST_F(RoverTest, RepeatsCommandsUntilTheyAreAcknowledged) {
  Meddle<CommandLong>(cable.out, [](auto& command) {
    return command.command == kSetInterval || command.confirmation >= 2;
  });
  EXPECT_TRUE(Engage()) << report.reason;
  EXPECT_EQ(Orders().size(), 6);
}

TEST_F(RoverTest, TakesNoAcknowledgementThatIsForAnother) {
  Meddle<CommandAck>(cable.in, [](auto& ack) { return ack.target_system = 255, true; });
  EXPECT_FALSE(Engage());
  EXPECT_EQ(report.reason, "the autopilot did not enter GUIDED in time");
}

TEST_F(RoverTest, GivesTheAutopilotsReasonForARefusal) {
  fix.position.reset();
  EXPECT_FALSE(Engage());
  EXPECT_EQ(report.reason, "the autopilot refused to arm: Arm: no position");
  EXPECT_EQ(fixes.back().quality, FixQuality::kNone);
  EXPECT_FALSE(fixes.back().position);
}

TEST_F(RoverTest, HandsOverWhenDisarmed) {
  DriveInto([](Heartbeat& beat) { beat.base_mode = kCustomMode; });
  EXPECT_EQ(report.control, Control::kHandedOver);
  EXPECT_EQ(report.reason, "the autopilot was disarmed");
  Pass(5);
  EXPECT_THAT(Orders(), ElementsAre());
}

TEST_F(RoverTest, StopsInAFailsafe) {
  DriveInto([](Heartbeat& beat) { beat.system_status = kCritical; });
  EXPECT_EQ(report.control, Control::kFailed);
  EXPECT_EQ(report.reason, "the autopilot is in failsafe, in GUIDED");
  Pass(1.1, Movement{3, 0});
  EXPECT_EQ(body.speed_m_s, 0);
  EXPECT_FALSE(Engage());
}

TEST_F(RoverTest, LeavesAloneAModeThatADriverChoseWhileItWasDeaf) {
  SetOff({3, 0});
  cable.out.log.clear();
  cable.in.Cut();
  device->Override(Movement{});
  Pass(20);
  cable.in.meddle = {};
  Pass(2);
  EXPECT_THAT(Orders(), ElementsAre());
  EXPECT_FALSE(report.stopping);
}

TEST_F(RoverTest, NoticesARestartByTheClockAlone) {
  SetOff({3, 0});
  cable.in.waiting += Encode({1, 1, 0, Attitude{5}});
  Pass(0.02);
  EXPECT_EQ(report.reason, "the autopilot restarted");
}

TEST_F(RoverTest, CountsOnWhenTheClockWraps) {
  Pass(1);
  cable.in.Cut();
  for (const std::uint32_t boot_ms : {0x70000000U, 0xE0000000U, 0xFFFFFFFFU, 999U}) {
    cable.in.waiting += Encode({1, 1, 0, Attitude{boot_ms}});
  }
  Pass(0.02);
  EXPECT_DOUBLE_EQ(*fixes.back().device_time_s, 4294967.296 + 0.999);
}

TEST_F(RoverTest, IgnoresOtherSystemsAndComponents) {
  SetOff({3, 0});
  cable.in.waiting += Encode({2, 1, 0, Heartbeat{kManual, kGroundRover, kArduPilot}}) +
                      Encode({1, 154, 0, Heartbeat{kManual, 26, kNoAutopilot}}) +
                      Encode({1, 154, 0, Attitude{5}});
  Pass(1, Movement{3, 0});
  EXPECT_EQ(report.control, Control::kEngaged) << report.reason;
}

TEST_F(RoverTest, CommandsNoOtherKindOfVehicle) {
  Meddle<Heartbeat>(cable.in, [](auto& beat) { return beat.type = 2, true; });
  EXPECT_FALSE(Engage());
  EXPECT_THAT(report.reason, HasSubstr("system 1 is no ArduPilot ground rover"));
  EXPECT_TRUE(All<CommandLong>(cable.out.log).empty());
}

TEST_F(RoverTest, AsksAgainForAStreamThatAnotherHasSlowed) {
  Pass(3);
  cable.out.waiting += Encode({255, 190, 0, CommandLong{{30, 250000}, kSetInterval, 1, 1}});
  Pass(6);
  for (const MessageRate& rate : actuator->Rates(now_s)) {
    EXPECT_NEAR(rate.rate_hz,
                rate.name == "HEARTBEAT"     ? 10
                : rate.name == "GPS_RAW_INT" ? 5
                                             : 25,
                0.1);
  }
}

TEST_F(RoverTest, GivesBackTheFixThatTheAutopilotHas) {
  fix.quality = FixQuality::kRtkFloat;
  fix.altitude_m = -12.5;
  fix.pitch_rad = 0.1;
  fix.roll_rad = -0.2;
  SetOff({-2, 0.1});
  const Fix& attitude = fixes[fixes.size() - 2];
  const Fix& position = fixes.back();
  EXPECT_NEAR(WrapAngle(*attitude.heading_rad - *fix.heading_rad), 0, 0.01);
  EXPECT_NEAR(*attitude.pitch_rad, 0.1, 1e-6);
  EXPECT_NEAR(*attitude.roll_rad, -0.2, 1e-6);
  EXPECT_NEAR(*attitude.yaw_rate_rad_s, -0.2, 0.002);
  EXPECT_NEAR(*position.device_time_s, now_s - 100, 0.05);
  EXPECT_EQ(position.quality, FixQuality::kRtkFloat);
  EXPECT_DOUBLE_EQ(position.position->lat_deg, -33.9);
  EXPECT_DOUBLE_EQ(position.position->lon_deg, 151.2);
  EXPECT_EQ(position.altitude_m, -12.5);
  EXPECT_NEAR(WrapAngle(*position.course_rad - *fix.course_rad), 0, 0.02);
}

TEST_F(RoverTest, TheSimulatedOneDropsWrongTargetsInSilence) {
  ASSERT_TRUE(Engage());
  Meddle<PositionTarget>(cable.out, [](auto& target) { return target.frame = 12, true; });
  Pass(2, Movement{3, 0});
  Meddle<PositionTarget>(cable.out, [](auto& target) { return target.ignored = 0x527, true; });
  Pass(2, Movement{3, 0});
  EXPECT_EQ(distance_m, 0);
}

TEST_F(RoverTest, KeepsToItsArcBelowTheSpeedAtWhichSteeringIsScaled) {
  for (const double base : {1.0, 2.5}) {
    Rig rig(Wiring("mavlink"));
    rig.device->SetParameter("MOT_SPD_SCA_BASE", base);
    rig.device->SetParameter("ATC_STR_RAT_FF", 8 / base);
    rig.device->SetParameter("ATC_STR_RAT_P", 1 / base);
    rig.SetOff({0.5, 0.1});
    EXPECT_NEAR(rig.body.curvature_per_m, 0.1, 0.003);
  }
}

TEST_F(RoverTest, HoldsAVehicleThatRollsAfterItHasStopped) {
  fix.pitch_rad = Radians(10);
  ASSERT_TRUE(Engage());
  Pass(20, Movement{});
  EXPECT_GT(distance_m, 0);
  EXPECT_LT(distance_m, 0.3);
  EXPECT_EQ(report.control, Control::kEngaged) << report.reason;
}

TEST_F(RoverTest, FailsWhenARollCannotBeStopped) {
  fix.pitch_rad = Radians(10);
  Meddle<PositionTarget>(cable.out, [](auto& target) { return target.velocity[0] = 0, true; });
  ASSERT_TRUE(Engage());
  Pass(4, Movement{});
  EXPECT_THAT(report.reason, HasSubstr("the vehicle rolls"));
}

TEST_F(RoverTest, SaysWhichParametersToChange) {
  const auto complaints = [](const Rig& rig) {
    std::vector<std::string> findings;
    for (const SettingCheck& check : rig.actuator->CheckSettings(Hmmwv())) {
      if (!check.sound) findings.push_back(check.finding);
    }
    return findings;
  };
  Pass(3);
  EXPECT_THAT(complaints(*this), ElementsAre());
  Rig stock(Wiring("mavlink"), true);
  stock.device->SetParameter("WP_SPEED", 2);
  stock.device->SetParameter("ATC_STR_ACC_MAX", 20);
  stock.device->SetParameter("ATC_STR_RAT_FF", 0.2);
  stock.Pass(3);
  EXPECT_THAT(complaints(stock),
              ElementsAre(HasSubstr("WP_SPEED is 2; set it to at least 7.5"),
                          HasSubstr("ATC_STR_ACC_MAX is 20; set it to at least 43"),
                          HasSubstr("ATC_STR_RAT_FF is 0.2; set it to about 8")));
}

}  // namespace
}  // namespace screeway::mavlink
