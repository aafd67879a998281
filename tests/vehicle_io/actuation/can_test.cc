#include <net/if.h>
#include <unistd.h>

#include "common/geometry.h"
#include "tests/vehicle_io/actuation/rig_fixture.h"
#include "vehicle_io/actuation/can/kit_mapping.h"
#include "vehicle_io/actuation/can/slcan.h"

namespace screeway {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

const CanFrame short_frame{0x12C, false, "\x01\xFA\x24"};
const CanFrame long_frame{0x12C, true, "12345678"};
constexpr std::uint32_t kSteeringReport = 0x18FF0010;
constexpr std::uint32_t kDriveReport = 0x18FF0011;
constexpr std::uint32_t kDriveCommand = 257;

std::vector<CanFrame> FramesIn(const std::string& bytes) {
  std::vector<CanFrame> frames;
  std::string pending;
  for (const std::string& line : TakeSlcanLines(pending, bytes)) {
    if (const auto frame = ParseSlcanLine(line)) frames.push_back(*frame);
  }
  return frames;
}

// Changes the data of each frame with that id on its way.
void Meddle(Cable::Strand& strand, std::uint32_t id,
            const std::function<void(std::string&)>& change) {
  strand.meddle = [id, change](const std::string& bytes) {
    std::string lines;
    for (CanFrame& frame : FramesIn(bytes)) {
      if (frame.id == id) change(frame.data);
      lines += SlcanLine(frame);
    }
    return lines;
  };
}

TEST(Slcan, SetsUpTheAdapterEachTimeAndReadsPastItsAnswers) {
  Cable cable;
  const auto bus = OpenSlcan(cable.ComputerEnd(), 250);
  cable.in.waiting = "\a\rz\r\at12C301FA24EA5F\rr12C0\rt12C301FA\rt8000\rt12C1-1\rT0000012C83132";
  EXPECT_THAT(bus->Receive(0), ElementsAre(short_frame));
  cable.in.waiting = "333435363738\r\n";
  EXPECT_THAT(bus->Receive(0), ElementsAre(long_frame));
  bus->Send(0, {short_frame});
  ++cable.openings;
  bus->Send(0, {long_frame});
  bus->Receive(0);
  EXPECT_EQ(cable.out.log, "\rC\rS5\rO\rt12C301FA24\r\rC\rS5\rO\r");
  EXPECT_THAT(Refusal([] { SlcanBitrate(300); }), HasSubstr("250, 500"));
}

TEST(SocketCan, SpeaksInTheKernelsFrames) {
  Cable cable;
  const auto bus = OpenSocketCan(cable.ComputerEnd());
  bus->Send(0, {long_frame, short_frame});
  EXPECT_EQ(cable.out.log.substr(0, 16), std::string("\x2C\x01\0\x80\x08\0\0\0", 8) + "12345678");
  cable.in.waiting = std::string("\x04\0\0\x20\x08\0\0\0an error", 16) + cable.out.log;
  EXPECT_THAT(bus->Receive(0), ElementsAre(long_frame, short_frame));
}

TEST(SocketCan, SaysThatItIsBusOffUntilItIsRestarted) {
  Cable cable;
  const auto bus = OpenSocketCan(cable.ComputerEnd());
  cable.in.waiting = std::string("\x40\0\0\x20\x08\0\0\0        ", 16);
  EXPECT_TRUE(bus->Receive(0).empty());
  EXPECT_THAT(bus->Trouble(), HasSubstr("restart-ms"));
  cable.in.waiting = std::string("\0\x01\0\x20\x08\0\0\0        ", 16);
  bus->Receive(0);
  EXPECT_EQ(bus->Trouble(), "");
}

TEST(SocketCan, SaysThatAnInterfaceIsAbsent) {
  const auto bus = OpenCanBus("socketcan:screeway-none", 500);
  EXPECT_TRUE(bus->Receive(0).empty());
  EXPECT_THAT(bus->link().Trouble(), HasSubstr("socketcan:screeway-none is not there"));
}

TEST(SocketCan, CarriesFramesOverVcan) {
  if (if_nametoindex("vcan0") == 0) GTEST_SKIP() << "this system has no interface vcan0";
  const auto sender = OpenCanBus("socketcan:vcan0", 500);
  const auto receiver = OpenCanBus("socketcan:vcan0", 500);
  receiver->Receive(0);
  sender->Send(0, {short_frame, long_frame});
  usleep(100'000);
  EXPECT_THAT(receiver->Receive(0), ::testing::IsSupersetOf({short_frame, long_frame}));
}

TEST(KitMapping, SaysWhatIsWrong) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"dbc=absent.dbc", "actuation.can.dbc names absent.dbc, which is not there"},
      {"steering.command=SteerCommand.WheelAngel", "did you mean 'SteeringCommand.WheelAngle'?"},
      {"enable=ClearOveride", "did you mean 'ClearOverride'?"},
      {"speed.feedback=Speed", "could mean DriveCommand.Speed or DriveReport.Speed"},
      {"gear.forward=Driev", "did you mean 'Drive'?"},
      {"gear.reverse=4", "gear.reverse is the same as another gear"},
      {"faults=[State = Falt]", "did you mean 'Fault'?"},
      {"enabled=[]", "enabled is missing"},
      {"steering.ratio=40", "beyond the range of SteeringCommand.WheelAngle"},
      {"constants={RateLimit: 2000}", "beyond the range"},
      {"constants={Method: Pedals}", "sets the multiplexer otherwise"},
      {"constants={DriveCommand.Gear: 1}", "for two purposes"},
      {"constants={Temperature: 1}", "as feedback"},
      {"speed.command=''", "or pedals must be given"},
      {"rate_hz=5", "two frames within command_timeout_s"},
      {"enable=[[a]]", "must be a list of single values"}};
  for (const auto& each : cases) {
    EXPECT_THAT(Refusal([&] { Rig(Wiring("example.yaml", {"can." + each.first})); }),
                HasSubstr(each.second));
  }
  EXPECT_THAT(Refusal([] { Rig(Wiring("example-pedals.yaml", {"can.pedals.brake.full_m_s2=2"})); }),
              HasSubstr("less than vehicle.braking_m_s2"));
}

TEST(KitMapping, ConvertsUnitsSignAndOffset) {
  const auto steering = [](const std::string& keys) {
    const ActuationConfig config = Wiring("example.yaml", {"can.steering={" + keys + "}"});
    const KitMapping mapping(config.can(), Hmmwv().vehicle(), {});
    EXPECT_NEAR(mapping.CurvatureOf(mapping.SteeringOf(0.1)), 0.1, 1e-12);
    return mapping.SteeringOf(0.1);
  };
  EXPECT_NEAR(steering(""), 18 * 18.2629, 0.01);
  EXPECT_NEAR(steering("unit: rad, ratio: 2, offset: 1, right_positive: true"), 0.3625, 1e-4);
  EXPECT_NEAR(steering("unit: per_m, ratio: 1"), 0.1, 1e-12);
}

TEST(Kit, ChangesGearOnlyAtRestAndParksAtTheEnd) {
  Rig rig(Wiring("example.yaml"));
  std::vector<int> gears = {0};
  Meddle(rig.cable.out, kDriveCommand, [&](std::string& data) {
    if ((data[1] & 7) == gears.back()) return;
    gears.push_back(data[1] & 7);
    EXPECT_EQ(rig.body.speed_m_s, 0);
  });
  rig.cable.out.waiting = "S6\rO\r";
  rig.SetOff({4, 0});
  rig.Pass(6, Movement{-2, 0});
  rig.actuator->Release(rig.now_s);
  rig.Pass(3);
  EXPECT_THAT(gears, ElementsAre(0, 1, 4, 2, 1, 0));
}

TEST(Kit, StopsForEachFaultInItsFeedback) {
  struct Case {
    std::uint32_t id;
    std::function<void(std::string&)> change;
    std::string reason;
  };
  const std::vector<Case> cases = {
      {kDriveReport, [](auto& data) { data[0] |= 3; }, "a fault: DriveReport.State"},
      {kDriveReport, [](auto& data) { data[0] &= 15; }, "no fresh DriveReport"},
      {kDriveReport, [](auto& data) { data.resize(3); }, "no fresh DriveReport.Speed"},
      {kDriveReport, [](auto& data) { data[2] = data[3] = '\xFF'; },
       "impossible DriveReport.Speed"},
      {kDriveReport, [](auto& data) { data[1] = 3; }, "the gear changed unasked"},
      {kSteeringReport, [](auto& data) { data.replace(4, 4, 4, '\xFF'); }, "impossible Steering"},
      {kSteeringReport, [](auto& data) { data[0] &= ~1; }, "no longer obeys"}};
  for (const Case& each : cases) {
    Rig rig(Wiring("example-pedals.yaml"));
    rig.SetOff({4, 0});
    Meddle(rig.cable.in, each.id, each.change);
    rig.Pass(0.3, Movement{4, 0});
    EXPECT_EQ(rig.report.control, Control::kFailed);
    EXPECT_THAT(rig.report.reason, HasSubstr(each.reason));
    // The simulated kit would brake by itself if it were let go.
    EXPECT_TRUE(rig.report.stopping) << each.reason;
    rig.Pass(5, Movement{4, 0});
    EXPECT_LT(rig.distance_m, 4.2) << each.reason;
  }
}

TEST(Kit, DoesNotOpenTheThrottleInTheWrongGear) {
  Rig rig(Wiring("example-pedals.yaml"));
  rig.SetOff({1, 0});
  rig.Pass(2, Movement{});
  rig.distance_m = 0;
  Meddle(rig.cable.in, kDriveReport, [](auto& data) { data[1] = 4; });
  rig.Pass(0.1, Movement{-1, 0});
  rig.Pass(5, Movement{1, 0});
  EXPECT_EQ(rig.report.reason, "the kit did not change gear in time");
  EXPECT_EQ(rig.distance_m, 0);
}

TEST(Kit, HoldsTheBrakeAfterAFailureIfItCannotPark) {
  Rig rig(Wiring("example-pedals.yaml", {"can.gear.park=''"}));
  rig.SetOff({2, 0});
  rig.cable.in.Cut();
  rig.Pass(0.5);
  rig.cable.in.meddle = {};
  rig.Pass(10);
  EXPECT_TRUE(rig.report.stopping);
  rig.actuator->Release(rig.now_s);
  rig.Pass(0.1);
  EXPECT_FALSE(rig.report.stopping);
}

TEST(Kit, TheSimulatedOneChecksCounters) {
  Rig rig(Wiring("example.yaml"));
  rig.SetOff({2, 0});
  Meddle(rig.cable.out, kDriveCommand, [](auto& data) { data[0] ^= 0x20; });
  rig.Pass(0.1, Movement{2, 0});
  EXPECT_THAT(rig.report.reason, HasSubstr("fault"));
}

TEST(Kit, HoldsItsSpeedAndStandsOnSlopes) {
  for (const double pitch_deg : {-15, 0, 15}) {
    Rig rig(Wiring("example-pedals.yaml"));
    rig.fix.pitch_rad = Radians(pitch_deg);
    ASSERT_TRUE(rig.Engage());
    double slowest = 0;
    double fastest = 0;
    for (int k = 0; k < 150; ++k) {
      rig.Pass(0.1, Movement{4, 0});
      slowest = std::min(slowest, rig.body.speed_m_s);
      fastest = std::max(fastest, rig.body.speed_m_s);
    }
    EXPECT_NEAR(rig.body.speed_m_s, 4, 0.03) << pitch_deg << rig.report.reason;
    EXPECT_GT(slowest, -0.2) << pitch_deg;
    // The simulated body's cap on acceleration hides a descent until the speed is reached.
    EXPECT_LT(fastest, pitch_deg > 0 ? 4.7 : 4.2) << pitch_deg;
    rig.distance_m = 0;
    rig.Pass(20, Movement{});
    EXPECT_LT(rig.distance_m, 3.1) << pitch_deg;
  }
}

ActuationConfig Raptor(const std::vector<std::string>& settings = {}) {
  ActuationConfig config = Wiring("raptor.yaml", settings);
  config.mutable_can()->set_dbc(OutsideFile("can/raptor") / config.can().dbc());
  return config;
}

TEST(Kit, DoesNotDriveARaptorThatTakesASpeedForAPedal) {
  SKIP_WITHOUT("can/raptor/New_Eagle_DBW_3.4.dbc");
  Rig rig(Raptor());
  rig.device = SimulateActuator(Raptor({"can.modes=[DBW_AccelCtrlType = 0]"}), rig.vehicle,
                                rig.cable.DeviceEnd());
  EXPECT_FALSE(rig.Engage());
  EXPECT_THAT(rig.report.reason, HasSubstr("DBW_AccelCtrlType"));
}

TEST(Kit, SparesARaptorsSteeringAtRest) {
  SKIP_WITHOUT("can/raptor/New_Eagle_DBW_3.4.dbc");
  Rig rig(Raptor());
  ASSERT_TRUE(rig.Engage());
  rig.Pass(13, Movement{0, 0.1});
  EXPECT_LT(rig.body.curvature_per_m, 0.08) << "the wheel has sprung back";
  EXPECT_TRUE(rig.report.steering_rests);
  double turned = 0;
  for (int step = 0; step < 600; ++step) {
    const double before = rig.body.curvature_per_m;
    rig.Pass(0.1, Movement{0, step % 40 < 20 ? -0.1 : 0.1});
    turned += std::abs(rig.body.curvature_per_m - before);
  }
  EXPECT_LT(turned, 0.7 * 60 * rig.vehicle.steering_rate_per_m_s()) << "it paused while too hot";
  rig.Pass(10, Movement{2, 0.05});
  EXPECT_NEAR(rig.body.curvature_per_m, 0.05, 0.001);
}

TEST(Kit, DrivesTheRaptorByItsMakersDbc) {
  SKIP_WITHOUT("can/raptor/New_Eagle_DBW_3.4.dbc");
  Rig rig(Raptor());
  rig.SetOff({-2, 0.1});
  EXPECT_NEAR(rig.report.odometry.speed_m_s.value_or(0), -2, 0.01);
  EXPECT_NEAR(rig.body.curvature_per_m, 0.1, 0.001);
  rig.device->Override(Movement{});
  rig.Pass(0.02);
  EXPECT_EQ(rig.report.control, Control::kHandedOver);
}

}  // namespace
}  // namespace screeway
