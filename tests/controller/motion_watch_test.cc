#include "controller/motion_watch.h"

#include <random>

#include "tests/support/test_support.h"
#include "vehicle_io/sim/simulator.h"

namespace screeway {
namespace {

using testing::HasSubstr;

// A MotionWatch that observes the simulated car.
struct WatchedCar {
  explicit WatchedCar(const std::string& fault, const Config& config = Hmmwv())
      : car(MakeSimulator(
            config, {scratch.Write("w.yaml", "start: {x: 0, y: 0}"), 1, {"lidar-off", fault}})),
        watch(config) {}

  // Drives for `seconds`, or until the watch reports a fault, which it returns.
  std::string Drive(double seconds, double speed, double curvature, bool steering_obeys = true) {
    for (const int end = steps + static_cast<int>(50 * seconds); steps < end;) {
      SetPoint set_point;
      set_point.set_time_s(++steps / 50.0);
      set_point.set_speed_m_s(speed);
      set_point.set_curvature_per_m(curvature);
      set_point.set_turn_rate_rad_s(spin);
      set_point.set_arming(1);
      watch.Follow(set_point, car->Read(set_point.time_s()).poses.back(), steering_obeys);
      car->Actuate(set_point.time_s(), {speed, curvature, spin});
      if (!watch.Fault().empty() && (speed != 0 || spin != 0)) break;
    }
    return watch.Fault();
  }

  Scratch scratch;
  std::unique_ptr<Simulator> car;
  MotionWatch watch;
  double spin = 0;
  int steps = 0;
};

TEST(MotionWatch, FindsNothingWrongWithSlowOrBiasedSteering) {
  std::mt19937 random(4);
  std::uniform_real_distribution<double> share(-1, 1);
  WatchedCar watched("steering-bias@100+150");
  while (watched.steps < 50 * 300) {
    const double seconds = 0.02 + 3 * std::pow(share(random), 4);
    ASSERT_EQ(watched.Drive(seconds, 2, 0.125 * share(random)), "") << watched.steps;
  }
}

TEST(MotionWatch, FindsStuckSteeringOnceItShouldHaveTurnedAndUntilItMoves) {
  WatchedCar watched("steering-stuck@1+9");
  EXPECT_EQ(watched.Drive(3, 2, 0), "");
  EXPECT_THAT(watched.Drive(0.36, 2, 0.1), HasSubstr("steering"));
  EXPECT_THAT(watched.Drive(6, 0, 0.1), HasSubstr("steering"));
  EXPECT_EQ(watched.Drive(1, 0, 0.1), "");
  EXPECT_EQ(watched.Drive(5, 2, 0.1), "");
}

TEST(MotionWatch, DoesNotJudgeSteeringThatIsNotEngaged) {
  WatchedCar watched("steering-stuck@0+3");
  EXPECT_EQ(watched.Drive(3, 1, -0.1, false), "");
  EXPECT_EQ(watched.Drive(3, 1, -0.1), "");
}

TEST(MotionWatch, FindsAVehicleThatIsToldToMoveAndDoesNot) {
  WatchedCar watched("bogged@30");
  EXPECT_EQ(watched.Drive(10, 0, 0), "");
  EXPECT_EQ(watched.Drive(20, 0.06, 0), "") << "creeping is progress";
  EXPECT_EQ(watched.Drive(0.5, 0, 0), "");
  EXPECT_THAT(watched.Drive(6.1, 1, 0), HasSubstr("stuck"));
  EXPECT_EQ(watched.Drive(2.1, 0, 0), "");
}

TEST(MotionWatch, TellsShuntingInOnePlaceFromBeingStuck) {
  WatchedCar watched("bogged@24");
  const auto shunt = [&] {
    const std::string fault = watched.Drive(1.5, 0.25, 0);
    return fault.empty() ? watched.Drive(1.5, -0.25, 0) : fault;
  };
  for (int turn = 0; turn < 8; ++turn) ASSERT_EQ(shunt(), "") << turn;
  std::string fault;
  for (int turn = 0; turn < 5 && fault.empty(); ++turn) fault = shunt();
  EXPECT_THAT(fault, HasSubstr("stuck"));
}

TEST(MotionWatch, TakesATurnOnTheSpotForProgressAndFindsOneThatDoesNotHappen) {
  WatchedCar watched("steering-stuck@20", Skid());
  watched.spin = 1;
  EXPECT_EQ(watched.Drive(19, 0, 0), "");
  EXPECT_THAT(watched.Drive(4, 0, 0), HasSubstr("steering"));
}

}  // namespace
}  // namespace screeway
