#include <random>

#include "common/config.h"
#include "common/conversions.h"
#include "common/simulated_loop.h"
#include "controller/controller_node.h"
#include "tests/support/test_support.h"
#include "vehicle_io/sim/body.h"

namespace screeway {
namespace {

void AddCorners(Area* area, const std::vector<Vec2>& corners) {
  for (const Vec2 corner : corners) *area->add_corners() = ToPoint(corner);
}

Fence Box(Vec2 low, Vec2 high) {
  Fence fence;
  AddCorners(fence.add_keep_in(), {low, {high.x, low.y}, high, {low.x, high.y}});
  return fence;
}

// The controller and the simulator's body, which starts at the origin and faces east.
struct FencedCar {
  FencedCar(Config configuration, const Fence& fence, Mode mode)
      : config(std::move(configuration)), edges(FenceLines(fence).EdgesNear({}, kInfinity)) {
    mission.set_state(MISSION_DRIVING);
    mission.mutable_goal()->set_x_m(1e4);
    *mission.mutable_fence() = fence;
    loop.Subscribe(topics::kSetPoint, [this](const SetPoint& set_point) {
      body.Command(loop.Now(), {set_point.speed_m_s(), set_point.curvature_per_m(),
                                set_point.turn_rate_rad_s()});
    });
    loop.Subscribe(topics::kController,
                   [this](const ControllerState& state) { reason = state.motion_reason(); });
    loop.Every(0.02, [this] { Move(); });
    loop.Every(0.1, [this] { Command(); });
    loop.RunFor(0.2);
    SetMode(mode);
  }

  void SetMode(Mode mode) {
    Request request;
    request.set_id(++requests);
    request.set_mode(mode);
    loop.Publish(topics::kRequest, request);
  }

  void Move() {
    body.AdvanceTo(loop.Now(), Faults());
    nearest = std::min(nearest, Clearance());
    fastest = std::max(fastest, std::abs(body.pose().speed_m_s()));
    distance += 0.02 * std::abs(body.pose().speed_m_s());
    Pose pose = body.pose();
    pose.set_heading_rad(pose.heading_rad() + heading_error);
    pose.set_uncertainty_m(uncertainty);
    loop.Publish(topics::kPose, pose);
  }

  void Command() {
    DriveCommand command;
    command.set_speed_m_s(wish.speed);
    command.set_curvature_per_m(wish.curvature);
    command.set_turn_rate_rad_s(wish.spin);
    command.set_expiry_s(loop.Now() + 0.3);
    ManualDrive manual;
    manual.set_speed_m_s(wish.speed);
    manual.set_curvature_per_m(wish.curvature);
    manual.set_turn_rate_rad_s(wish.spin);
    manual.set_expiry_s(command.expiry_s());
    loop.Publish(topics::kMission, mission);
    loop.Publish(topics::kCommand, command);
    loop.Publish(topics::kManualDrive, manual);
  }

  void Drive(SpeedAndArc motion, double seconds) {
    wish = motion;
    loop.RunFor(seconds);
  }

  double Clearance() const {
    double least = kInfinity;
    for (const Segment& edge : edges) {
      least =
          std::min(least, edge.DistanceTo(BodyOf(config.vehicle()), Frame(ToPose2(body.pose()))));
    }
    return least;
  }

  Config config;
  std::vector<Segment> edges;
  World world;
  HeightField ground;
  Body body{config, world, ground};
  SimulatedLoop loop;
  ControllerNode node{loop, config};
  Mission mission;
  SpeedAndArc wish;
  std::uint64_t requests = 0;
  std::string reason;
  double heading_error = 0;
  double uncertainty = 0;
  double nearest = kInfinity;
  double fastest = 0;
  double distance = 0;
};

// A jagged field with thin spikes to keep out of, sized by the vehicle's length.
Fence RandomFence(std::mt19937& random, double length) {
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  Fence fence;
  Area* field = fence.add_keep_in();
  for (int k = 0; k < 9; ++k) {
    AddCorners(field, {between(4, 16) * length * Direction(2 * kPi * k / 9)});
  }
  for (int k = 0; k < 5; ++k) {
    const Vec2 tip = between(4, 10) * length * Direction(between(0, 2 * kPi));
    const double way = between(0, 2 * kPi);
    AddCorners(fence.add_keep_out(), {tip, tip + 2 * length * Direction(way),
                                      tip + 2 * length * Direction(way + between(0.01, 1))});
  }
  return fence;
}

struct HostileDriver : testing::TestWithParam<const char*> {};

TEST_P(HostileDriver, NeverBringsTheBodyToAnEdge) {
  Config config = LoadConfig({GetParam(), {}});
  const VehicleConfig& vehicle = config.vehicle();
  config.mutable_controller()->set_cruise_speed_m_s(vehicle.max_speed_m_s());
  config.mutable_controller()->set_manual_speed_m_s(vehicle.max_speed_m_s());
  const double length = vehicle.front_m() + vehicle.rear_m();
  const double margin = config.mission().fence_margin_m();
  constexpr int kSeeds = 60;
  int pressed = 0;
  int flat_out = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    std::mt19937 random(seed);
    FencedCar car(config, RandomFence(random, length), seed % 2 ? MODE_MANUAL : MODE_AUTONOMOUS);
    std::uniform_real_distribution<double> unit(0, 1);
    while (car.loop.Now() < 90) {
      const double steering = std::pow(2.4 * unit(random) - 1.2, 3);
      car.Drive({unit(random) < 0.75 ? 50.0 : -50.0, steering * vehicle.max_curvature_per_m()},
                0.1 + 6 * std::pow(unit(random), 3));
    }
    EXPECT_GT(car.nearest, 0.85 * margin) << "seed " << seed;
    EXPECT_GT(car.distance, 4 * length) << "seed " << seed;
    EXPECT_EQ(car.body.harm(), "") << "seed " << seed;
    pressed += car.nearest < 1.2 * margin;
    flat_out += car.fastest > 0.95 * vehicle.max_speed_m_s();
  }
  EXPECT_GT(pressed, kSeeds / 2);
  EXPECT_GT(flat_out, kSeeds / 4);
}

INSTANTIATE_TEST_SUITE_P(FenceGuard, HostileDriver, testing::Values("hmmwv", "rover"));

TEST(FenceGuard, KeepsFartherOffTheLessSureThePoseIs) {
  FencedCar car(Hmmwv(), Box({-50, -50}, {60, 50}), MODE_AUTONOMOUS);
  car.uncertainty = 4.2;
  car.Drive({7, 0}, 20);
  EXPECT_NEAR(car.nearest, car.config.mission().fence_margin_m() + 4, 0.3);
  EXPECT_THAT(car.reason, testing::HasSubstr("may be 4.2 m out"));
}

TEST(FenceGuard, StopsAtTheMarginInBothGearsAndSaysWhy) {
  FencedCar car(Hmmwv(), Box({-20, -20}, {80, 20}), MODE_AUTONOMOUS);
  for (const double speed : {8, -3}) {
    car.Drive({speed, 0}, 40);
    EXPECT_NEAR(car.Clearance(), 0.36, 0.015);
    EXPECT_EQ(car.body.pose().speed_m_s(), 0);
    EXPECT_EQ(car.reason, "the fence is near");
  }
  EXPECT_EQ(car.fastest, 7.5);
}

TEST(FenceGuard, DoesNotSlowAPathAtThePlannersMargin) {
  FencedCar car(Hmmwv(), Box({-20, -1.8}, {500, 1.8}), MODE_AUTONOMOUS);
  car.Drive({8, 0}, 10);
  EXPECT_EQ(car.body.pose().speed_m_s(), 7.5);
}

TEST(FenceGuard, AnEdgeWithinTheMarginIsPassedOrLeftButNotApproached) {
  FencedCar car(Hmmwv(), Box({-20, -1.35}, {500, 100}), MODE_MANUAL);
  car.Drive({2, 0}, 5);
  EXPECT_GT(car.distance, 7);
  car.Drive({2, -0.1}, 5);
  EXPECT_GT(car.nearest, 0.249);
  car.Drive({2, 0.1}, 8);
  EXPECT_GT(car.nearest, 0.22);
  EXPECT_GT(car.Clearance(), 1);
}

TEST(FenceGuard, AnErrorOfTheHeadingDoesNotWearTheMarginAway) {
  Fence fence;
  AddCorners(fence.add_keep_in(), {{-100, -2.5}, {1000, 8.5}, {1000, 100}, {-100, 100}});
  FencedCar car(Hmmwv(), fence, MODE_MANUAL);
  car.heading_error = 0.0101;
  car.Drive({2, 0}, 60);
  EXPECT_GT(car.distance, 5);
  EXPECT_GT(car.nearest, 0.1);
}

TEST(FenceGuard, OutOfBoundsOnlyAnOperatorMovesTheVehicleAndOnlyUntilItIsBack) {
  for (const auto& [edge, where] : {std::pair(10.0, "outside the fence"), {-0.3, "across the"}}) {
    FencedCar car(Hmmwv(), Box({edge, -20}, {40, 20}), MODE_AUTONOMOUS);
    car.Drive({2, 0}, 3);
    EXPECT_EQ(car.distance, 0);
    EXPECT_THAT(car.reason, testing::HasSubstr(where));
    car.SetMode(MODE_MANUAL);
    car.Drive({2, 0}, 40);
    EXPECT_NEAR(car.body.pose().x_m(), 40 - 3.9 - 0.35, 0.05);
  }
}

TEST(FenceGuard, TheFenceOutlastsAPlannerThatForgetsItAndIsLiftedByAnEmptyOne) {
  FencedCar car(Hmmwv(), Box({-20, -20}, {20, 20}), MODE_MANUAL);
  car.mission.clear_fence();
  car.Drive({2, 0}, 20);
  EXPECT_LT(car.body.pose().x_m(), 16);
  car.mission.mutable_fence();
  car.Drive({2, 0}, 10);
  EXPECT_GT(car.body.pose().x_m(), 30);
}

TEST(FenceGuard, ATurnOnTheSpotSwingsNoCornerOverTheFence) {
  for (const Mode mode : {MODE_AUTONOMOUS, MODE_MANUAL}) {
    FencedCar beside(Skid(), Box({-9, -9}, {9, 0.58}), mode);
    beside.Drive({0, 0, 1.2}, 5);
    EXPECT_GT(beside.nearest, 0.05);
    EXPECT_EQ(beside.reason, "the fence is near");
    FencedCar free(Skid(), Box({-9, -9}, {9, 9}), mode);
    free.Drive({0, 0, 1.2}, 2);
    EXPECT_GT(free.body.pose().heading_rad(), 1.5);
  }
}

}  // namespace
}  // namespace screeway
