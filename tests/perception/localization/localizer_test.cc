#include "perception/localization/localizer.h"

#include <fmt/core.h>

#include "common/conversions.h"
#include "common/simulated_loop.h"
#include "perception/localization/localizer_node.h"
#include "tests/perception/localization/outing_fixture.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using Results = std::vector<Outing::Result>;
using ::testing::HasSubstr;

const Outing::Result& ResultAt(const Results& results, double time_s) {
  return *std::ranges::lower_bound(results, time_s, {},
                                   [](auto& one) { return one.truth.time_s(); });
}

double OdometryMiss(const Outing::Result& result) {
  return Distance(ToPose2(result.odometry).position, ToPose2(result.truth).position);
}

// The most that the pose moves against the ground from one message to the next.
double WorstSlip(const Results& results) {
  double worst = 0;
  for (std::size_t k = 50; k < results.size(); ++k)
    worst = std::max(worst, Distance(results[k].Error(), results[k - 1].Error()));
  return worst;
}

void ExpectHonest(const Results& results) {
  for (const Outing::Result& result : results) {
    // Without GNSS the start is taken as given, and the simulator's is a little out.
    ASSERT_LT(result.Miss(), 1.5 * result.pose.uncertainty_m() + 0.15) << result.truth.time_s();
  }
}

TEST(Localizer, LearnsTheWheelsAndTheGyroFromTheScans) {
  const Results results = Outing(Woodland(), {"no-gnss"}, 25).Localize();
  const Outing::Result& last = results.back();
  EXPECT_GT(OdometryMiss(last), 2);
  EXPECT_LT(last.Miss(), 0.003 * last.truth.x_m());
  EXPECT_NEAR(last.pose.localization().wheel_scale(), 1 / 1.02, 0.004);
  EXPECT_NEAR(std::abs(Degrees(last.pose.localization().gyro_bias_rad_s())), 0.05, 0.015);
  EXPECT_EQ(last.pose.localization().source(), Localization::SOURCE_SCANS);
  ExpectHonest(results);
}

TEST(Localizer, IsNoWorseThanDeadReckoningWithNothingToMatch) {
  const std::string grass = "plants: [{x: 50, y: 0, radius: 150, height: 0.5, density: 3}]\n";
  for (const std::string& world : {BareGround(), BareGround() + grass, Corridor()}) {
    const Results results = Outing(world, {"no-gnss", "rain"}, 15).Localize();
    EXPECT_LT(results.back().Miss(), OdometryMiss(results.back()) + 0.05) << world;
    EXPECT_EQ(results.back().pose.localization().source(), Localization::SOURCE_WHEELS) << world;
    ExpectHonest(results);
  }
}

TEST(Localizer, IsNotCarriedAlongByPeople) {
  std::string crowd = "movers:\n";
  for (int k = 0; k < 16; ++k) {
    crowd += fmt::format("- {{path: [{{x: {0}, y: {1}}}, {{x: 200, y: {1}}}], speed: {2}}}\n",
                         2 * k - 10, (k % 2 == 0 ? 1 : -1) * (4 + k % 3), 0.6 + 0.1 * k);
  }
  const Results in_the_open = Outing(BareGround() + crowd, {"no-gnss"}, 20, 1.5).Localize();
  EXPECT_LT(in_the_open.back().Miss(), OdometryMiss(in_the_open.back()) + 0.05);
  EXPECT_LT(Outing(Woodland() + crowd, {"no-gnss"}, 20, 1.5).Localize().back().Miss(), 0.2);
}

TEST(Localizer, DoesNotTakeTheBackOfAThinWallForItsFront) {
  std::string walls = BareGround() + "obstacles:\n";
  for (const double x : {12.0, 24.2, 36.4, 48.6}) {
    for (const int y : {-16, 16})
      walls +=
          fmt::format("- {{shape: box, x: {}, y: {}, length: 0.25, width: 24, height: 2}}\n", x, y);
  }
  for (const char* fault : {"rain", "no-gnss@2"}) {
    for (const Outing::Result& result : Outing(walls, {fault}, 30, 2).Localize())
      ASSERT_LT(std::abs(result.Error().x), 0.2) << fault << " at " << result.truth.time_s();
  }
}

TEST(Localizer, SeesThatWheelsSpin) {
  Outing outing(Woodland(), {"no-gnss"}, 14, 3);
  double spun_m = 0;
  for (auto& [truth, readings] : outing.ticks) {
    Pose& odometry = readings.poses.at(0);
    const bool spins = truth.time_s() > 8 && truth.time_s() < 10;
    spun_m += spins ? 1.5 / 50 : 0;
    odometry.set_x_m(odometry.x_m() + spun_m);
    odometry.set_speed_m_s(odometry.speed_m_s() + (spins ? 1.5 : 0));
  }
  EXPECT_LT(outing.Localize().back().Miss(), 0.25);
}

TEST(Localizer, DrivesThroughAnOutageAndTakesTheFixBackSmoothly) {
  const Results wooded = Outing(Woodland(), {"no-gnss@6+12"}, 24).Localize();
  EXPECT_LT(ResultAt(wooded, 17.9).Miss(), 0.3);
  EXPECT_GT(ResultAt(wooded, 17.9).pose.uncertainty_m(),
            1.5 * ResultAt(wooded, 5).pose.uncertainty_m());
  const Results bare = Outing(BareGround(), {"no-gnss@6+12"}, 30).Localize();
  EXPECT_GT(ResultAt(bare, 17.9).Miss(), 0.8);
  for (const Results& results : {wooded, bare}) {
    EXPECT_LT(results.back().Miss(), 0.15);
    EXPECT_EQ(results.back().pose.localization().source(), Localization::SOURCE_GNSS);
    EXPECT_LT(WorstSlip(results), 0.05);
  }
  ExpectHonest(wooded);
}

TEST(Localizer, DistrustsAFixThatJumpsAndIsSureOnlyWithScans) {
  for (const bool wooded : {true, false}) {
    const Results results =
        Outing(wooded ? Woodland() : BareGround(), {"pose-jump@8+4"}, 14).Localize();
    const Localization& report = ResultAt(results, 8.5).pose.localization();
    EXPECT_THAT(report.warning(), HasSubstr("3.0 m away, and distrusted"));
    EXPECT_EQ(report.fault(), wooded ? "" : "the position jumped 3.0 m");
    EXPECT_LT(ResultAt(results, 11.9).Miss(), 0.25);
    EXPECT_EQ(ResultAt(results, 12.5).pose.localization().fault(), "");
    EXPECT_EQ(results.back().pose.localization().warning(), "");
  }
}

TEST(Localizer, DistrustsAFixThatWandersWhileTheScansSayOtherwise) {
  const Results results = Outing(Woodland(), {"fix-wanders@18"}, 42, 3).Localize();
  EXPECT_THAT(results.back().pose.localization().warning(), HasSubstr("distrusted"));
  EXPECT_LT(results.back().Miss(), 1) << "the fix is 2.4 m out";
  EXPECT_LT(results.back().Miss(), results.back().pose.uncertainty_m());
}

TEST(Localizer, KeepsToGoodFixesHoweverWrongTheWheelsAndTheHeadingAre) {
  for (const std::string& world : {Woodland(), BareGround()}) {
    const Outing sound(world, {}, 30, 4);
    for (const auto& [scale, crooked_deg, swing_deg] :
         {std::tuple(1.12, 0, 0), {1, 8, 0}, {0.95, -3, 10}}) {
      Outing outing = sound;
      Vec2 reckoned;
      for (auto& [truth, readings] : outing.ticks) {
        Pose& odometry = readings.poses.at(0);
        // A compass's error changes with the heading.
        odometry.set_heading_rad(truth.heading_rad() +
                                 Radians(crooked_deg + swing_deg * std::sin(truth.heading_rad())));
        odometry.mutable_fix()->set_heading_rad(odometry.heading_rad());
        odometry.mutable_fix()->set_heading_deviation_rad(Radians(swing_deg == 0 ? 0.2 : 1.5));
        odometry.set_speed_m_s(scale * truth.speed_m_s());
        reckoned = reckoned + odometry.speed_m_s() / 50 * Direction(odometry.heading_rad());
        odometry.set_x_m(reckoned.x);
        odometry.set_y_m(reckoned.y);
      }
      double worst_m = 0;
      for (const Outing::Result& result : outing.Localize()) {
        ASSERT_EQ(result.pose.localization().warning(), "")
            << scale << " at " << result.truth.time_s();
        worst_m = std::max(worst_m, result.Miss());
      }
      EXPECT_LT(worst_m, 0.6) << scale;
    }
  }
}

TEST(Localizer, BelievesAVehicleThatWasDrivenAwayDuringAGapButSaysSo) {
  for (const bool has_fix : {false, true}) {
    for (const double gap_s : {0.5, 60.0}) {
      Localizer localizer(Hmmwv());
      const auto add = [&](double time_s, double x_m) {
        Pose odometry = PoseAt(time_s, x_m, 0);
        odometry.mutable_fix()->set_time_s(time_s);
        odometry.mutable_fix()->set_x_m(x_m);
        odometry.mutable_fix()->set_deviation_m(has_fix ? 0.03 : 0);
        return localizer.Add(odometry).value_or(Pose());
      };
      add(1, 0);
      localizer.FixFrame();
      const Pose pose = add(1 + gap_s, 100);
      EXPECT_EQ(pose.localization().fault(), "the position jumped 100.0 m");
      EXPECT_NEAR(pose.x_m(), gap_s > 1 ? 100 : 0, 1e-6);
    }
  }
}

TEST(SurfelMap, StaysBoundedOverTenKilometres) {
  ScanPoints ground;
  for (int k = 0; k < 1600; ++k) ground.emplace_back(k % 40 - 20, (k - k % 40) / 40.0 - 20, 0);
  SurfelMap map(1, 70, SurfelMap::Kind::kEager);
  std::size_t after_first_km = 0;
  for (int metres = 0; metres < 10'000; metres += 5) {
    map.Add(ground, Eigen::Isometry3d(Eigen::Translation3d(metres, 0, 0)), metres);
    if (metres <= 1000) after_first_km = std::max(after_first_km, map.size());
    ASSERT_LE(map.size(), after_first_km);
  }
  EXPECT_GT(after_first_km, ground.size());
}

TEST(LocalizerNode, IsSilentWithoutOdometryAndAnswersEachMessage) {
  const Outing outing(Woodland(), {}, 1);
  for (const bool sends_odometry : {false, true}) {
    SimulatedLoop loop;
    const LocalizerNode node(loop, outing.config);
    const auto poses = Collect(loop, topics::kPose);
    for (const auto& [truth, readings] : outing.ticks) {
      if (sends_odometry) loop.Publish(topics::kOdometry, readings.poses.at(0));
      for (const Scan& scan : readings.scans) loop.Publish(topics::kScan, scan);
      loop.RunFor(0.02);
    }
    EXPECT_EQ(poses->size(), sends_odometry ? outing.ticks.size() : 0);
    EXPECT_EQ(loop.dropped(), 0);
  }
}

TEST(LocalizerNode, CarriesOnFromTheLastPoseAfterARestart) {
  const Outing outing(Woodland(), {"no-gnss"}, 20);
  SimulatedLoop loop;
  const Results before = outing.Localize();
  loop.Subscribe(topics::kLandmarkRequest, [&](const Pose& request) {
    Landmarks answer;
    answer.set_time_s(request.time_s());
    answer.set_cell_size_m(0.4);
    *answer.mutable_last_pose() = ResultAt(before, 18).pose;
    loop.Publish(topics::kLandmarks, answer);
  });
  const LocalizerNode node(loop, outing.config);
  const auto poses = Collect(loop, topics::kPose);
  for (const auto& [truth, readings] : outing.ticks) {
    if (truth.time_s() > 19) loop.Publish(topics::kOdometry, readings.poses.at(0));
    loop.RunFor(0.02);
  }
  ASSERT_GT(poses->size(), 45);
  EXPECT_GT(OdometryMiss(before.back()), 1.5);
  EXPECT_LT(Distance(ToPose2(poses->back()).position, ToPose2(before.back().truth).position), 0.5);
  EXPECT_GT(poses->front().uncertainty_m(), ResultAt(before, 18).pose.uncertainty_m());
}

}  // namespace
}  // namespace screeway
