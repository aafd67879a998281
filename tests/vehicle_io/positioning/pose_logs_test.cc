// Real receivers' logs through the estimator and the localizer, each sentence coming 30 ms after
// its time.
#include "common/io/files.h"
#include "perception/localization/localizer.h"
#include "tests/support/test_support.h"
#include "vehicle_io/positioning/compass.h"
#include "vehicle_io/positioning/nmea.h"
#include "vehicle_io/positioning/pose_estimator.h"

namespace screeway {
namespace {

struct Outcome {
  std::vector<Pose> poses;
  double worst_miss_m = 0;  // Against fixes that the estimator has not been told yet.
  double worst_miss_deg = 0;
  int breaks = 0;  // Moments without a pose after the first.
};

Outcome Play(const std::string& log, PoseUse use, double antenna_x_m = 0) {
  PositioningConfig config;
  config.set_latency_s(0.03);
  config.set_antenna_x_m(antenna_x_m);
  PoseEstimator estimator(config, use);
  Localizer localizer(Hmmwv());
  const auto reports = NmeaDecoder().Feed(ReadFile(OutsideFile("gnss/" + log), 1 << 20));
  std::vector<double> times_s;
  times_s.reserve(reports.size());
  for (const NmeaReport& report : reports) {
    times_s.push_back(report.fix.device_time_s.value_or(times_s.empty() ? 0 : times_s.back()));
  }
  Outcome outcome;
  std::size_t told = 0;
  for (double now_s = times_s.front(); told < reports.size(); now_s += 0.02) {
    for (; told < reports.size() && times_s[told] + 0.03 <= now_s; ++told) {
      estimator.Add(reports[told].fix, times_s[told] + 0.03);
    }
    std::optional<Pose> pose = estimator.Estimate(now_s).pose;
    if (pose) pose = localizer.Add(*pose);
    if (pose && use == PoseUse::kDriving) localizer.FixFrame();
    outcome.breaks += !pose && !outcome.poses.empty();
    if (!pose) continue;
    outcome.poses.push_back(*pose);
    for (std::size_t i = told; i < reports.size() && times_s[i] < now_s + 1e-3; ++i) {
      const Fix& fix = reports[i].fix;
      if (times_s[i] < now_s - 1e-3 || outcome.poses.size() < 10) continue;
      if (fix.position) {
        const Vec2 local = estimator.frame()->ToLocal(*fix.position);
        outcome.worst_miss_m =
            std::max(outcome.worst_miss_m,
                     Distance(local, Vec2{pose->x_m(), pose->y_m()} +
                                         antenna_x_m * Direction(pose->heading_rad())));
      }
      const double miss_rad =
          WrapAngle(fix.heading_rad.value_or(pose->heading_rad()) - pose->heading_rad());
      outcome.worst_miss_deg = std::max(outcome.worst_miss_deg, std::abs(Degrees(miss_rad)));
    }
  }
  return outcome;
}

TEST(PoseLogs, FollowsAnInsThroughATurn) {
  SKIP_WITHOUT("gnss/rst39.log");
  // The INS's course over ground is up to 17 degrees inside its heading, like that of a point 4.3 m
  // ahead of the axle.
  EXPECT_GT(Play("rst39.log", PoseUse::kDriving).breaks, 100);
  const Outcome outcome = Play("rst39.log", PoseUse::kDriving, 4.3);
  ASSERT_GT(outcome.poses.size(), 190);
  EXPECT_EQ(outcome.breaks, 0);
  EXPECT_LT(outcome.worst_miss_m, 0.25);
  EXPECT_LT(outcome.worst_miss_deg, 0.2);
  EXPECT_NEAR(outcome.poses[100].speed_m_s(), 4.4, 0.2);
  EXPECT_NEAR(outcome.poses[100].curvature_per_m(), -0.068, 0.01);
}

TEST(PoseLogs, StandsStillUnderTwoAntennas) {
  SKIP_WITHOUT("gnss/skytraq-PX1172RH_DS.log");
  EXPECT_TRUE(Play("skytraq-PX1172RH_DS.log", PoseUse::kDriving).poses.empty()) << "it has no roll";
  const Outcome outcome = Play("skytraq-PX1172RH_DS.log", PoseUse::kReplay);
  ASSERT_GT(outcome.poses.size(), 390);
  for (const Pose& pose : outcome.poses) {
    ASSERT_EQ(pose.speed_m_s(), 0);
    ASSERT_EQ(pose.x_m(), outcome.poses[0].x_m());
    ASSERT_NEAR(ToCompass(pose.heading_rad()), 244.5, 1.5);
  }
}

TEST(PoseLogs, ReplaysAPlainReceiverButWouldNotDriveByIt) {
  SKIP_WITHOUT("gnss/nmea-rtk.log");
  EXPECT_TRUE(Play("nmea-rtk.log", PoseUse::kDriving).poses.empty());
  const Outcome outcome = Play("nmea-rtk.log", PoseUse::kReplay);
  EXPECT_GT(outcome.poses.size(), 300);
  EXPECT_LT(outcome.worst_miss_m, 1.5);
}

}  // namespace
}  // namespace screeway
