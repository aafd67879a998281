#include <random>

#include "common/io/limits.h"
#include "tests/support/test_support.h"
#include "tests/vehicle_io/positioning/drive_fixture.h"

namespace screeway {
namespace {

using ::testing::HasSubstr;
using enum NmeaType;

double Miss(const Moment& moment) { return Norm(moment.Error()); }
double HeadingMiss(const Moment& moment) { return moment.HeadingErrorDeg(); }
double Speed(const Moment& moment) { return std::abs(moment.estimate.pose.value().speed_m_s()); }
bool NoOdometry(double /*time_s*/, Odometry& /*odometry*/) { return false; }

auto MissOf(double (Pose::*field)() const) {
  return [=](const Moment& moment) {
    return std::abs((moment.estimate.pose.value().*field)() - (moment.truth.*field)());
  };
}

// How far the pose slips against the ground from one moment to the next.
double Slip(const Moment& moment) { return Distance(moment.Error(), (&moment - 1)->Error()); }

const Moment& At(const std::vector<Moment>& moments, double time_s) {
  return moments.at(std::lround(time_s * 50));
}

TEST(PoseEstimator, IsAccurateInTurnsAndInReverseWithLateFixes) {
  const auto moments = Drive().Run();
  EXPECT_LT(Worst(moments, 2, 60, Miss), 0.045);
  EXPECT_LT(Worst(moments, 2, 60, HeadingMiss), 0.15);  // Of which the device's noise is 0.06.
  EXPECT_LT(Worst(moments, 2, 60, MissOf(&Pose::pitch_rad)), Radians(0.25));
  EXPECT_LT(Worst(moments, 2, 60, MissOf(&Pose::roll_rad)), Radians(0.25));
  EXPECT_LT(Worst(moments, 2, 60, MissOf(&Pose::speed_m_s)), 0.1);
  const auto height_miss = [&](const Moment& moment) {
    return moment.estimate.pose->z_m() - moment.truth.z_m() + moments[0].truth.z_m();
  };
  EXPECT_LT(Worst(moments, 2, 60, [&](auto& moment) { return std::abs(height_miss(moment)); }),
            0.06);
  EXPECT_LT(Worst(moments, 2, 60,
                  [&](auto& moment) {
                    return std::abs(height_miss(moment) - height_miss(*(&moment - 1)));
                  }),
            0.006);
}

TEST(PoseEstimator, AddsLittleErrorOfItsOwnHoweverTheDeviceIsTurned) {
  for (const double yaw_deg : {0, 90, -150}) {
    Drive drive;
    drive.noise = 0;
    drive.device_yaw_deg = yaw_deg;
    drive.config.set_heading_offset_deg(yaw_deg);
    const auto moments = drive.Run();
    EXPECT_LT(Worst(moments, 2, 60, Miss), 0.03);
    EXPECT_LT(Worst(moments, 2, 60, HeadingMiss), 0.1);
    EXPECT_LT(Worst(moments, 2, 60, MissOf(&Pose::roll_rad)), Radians(0.1));
  }
}

TEST(PoseEstimator, DatesAHeadingThatHasNoStampByItsEpoch) {
  for (const auto& sentences :
       {std::vector{kGga, kVtg, kHdt, kHdt}, std::vector{kHdt, kRmc, kGga}}) {
    Drive drive;
    drive.sentences = sentences;
    drive.use = PoseUse::kReplay;
    EXPECT_LT(Worst(drive.Run(), 2, 60, HeadingMiss), 0.4);
  }
}

TEST(PoseEstimator, DatesAHeadingThatComesMoreOftenThanFixesByItsArrival) {
  FixTimer timer;
  for (int tick = 0; tick < 100; ++tick) {
    Fix epoch;
    epoch.device_time_s = tick * 0.05;
    epoch.quality = FixQuality::kSingle;
    if (tick % 20 == 0) timer.Add(epoch, tick * 0.05);
    Fix heading;
    heading.heading_rad = 1;
    EXPECT_NEAR(timer.Add(heading, tick * 0.05), tick * 0.05, 1e-6);
  }
}

TEST(PoseEstimator, TakesAnyRateAndImperfectWheels) {
  for (const int rate_hz : {1, 10, 50}) {
    Drive drive;
    drive.rate_hz = rate_hz;
    drive.on_odometry = [](double, Odometry& odometry) {
      odometry = {*odometry.speed_m_s * 1.04, *odometry.curvature_per_m + 0.005};
      return true;
    };
    const auto moments = drive.Run();
    EXPECT_LT(Worst(moments, 3, 60, Miss), rate_hz == 1 ? 0.4 : 0.06) << rate_hz;
    EXPECT_LT(Worst(moments, 25, 35, MissOf(&Pose::speed_m_s)), rate_hz == 50 ? 0.3 : 0.15)
        << rate_hz;
  }
}

TEST(PoseEstimator, WorksWithoutOdometry) {
  Drive drive;
  drive.on_odometry = NoOdometry;
  const auto moments = drive.Run();
  EXPECT_LT(Worst(moments, 2, 60, Miss), 0.06);
  // Only a later report can tell that the steering has moved.
  EXPECT_LT(Worst(moments, 2, 60, HeadingMiss), 1.2);
  EXPECT_LT(Worst(moments, 26, 30, HeadingMiss), 0.2);
  for (const auto& [from_s, to_s] : {std::pair(26, 30), {50, 55}}) {
    EXPECT_LT(Worst(moments, from_s, to_s - 0.1, MissOf(&Pose::speed_m_s)), 0.15);
    EXPECT_LT(Worst(moments, from_s, to_s, MissOf(&Pose::curvature_per_m)), 0.007);
  }
  EXPECT_EQ(Worst(moments, 2, 4.9, Speed), 0);
  EXPECT_EQ(Worst(moments, 56.5, 60, Speed), 0);
  EXPECT_EQ(Worst(moments, 56.5, 60, Slip), 0);

  drive.sentences = {kGga, kPashr};
  EXPECT_LT(Worst(drive.Run(), 2, 60, Miss), 0.3);
  EXPECT_EQ(Worst(drive.Run(), 57, 60, Speed), 0);
}

TEST(PoseEstimator, UsesAnAutopilotsYawRate) {
  Drive drive;
  drive.sentences = {};
  drive.on_odometry = NoOdometry;
  const auto moments = drive.Run();
  EXPECT_LT(Worst(moments, 2, 60, Miss), 0.05);
  EXPECT_LT(Worst(moments, 2, 60, HeadingMiss), 0.7);
}

TEST(PoseEstimator, RejectsABriefJump) {
  for (const bool has_odometry : {true, false}) {
    Drive drive;
    if (!has_odometry) drive.on_odometry = NoOdometry;
    drive.on_fix = [](double time_s, Fix& fix) {
      if (time_s > 20 && time_s < 21.5) Shift(fix, {3, 0});
      return true;
    };
    const auto moments = drive.Run();
    EXPECT_LT(Worst(moments, 2, 60, Miss), 0.08);
    EXPECT_THAT(At(moments, 21).estimate.pose->localization().warning(), HasSubstr("3.0 m away"));
    EXPECT_EQ(At(moments, 22).estimate.pose->localization().warning(), "");
  }
}

TEST(PoseEstimator, WorksALastingJumpInSlowlyAndOnlyWhileMoving) {
  Drive drive;
  drive.on_fix = [](double time_s, Fix& fix) {
    if (time_s > 2) Shift(fix, {3, 0});
    if (time_s > 2) *fix.altitude_m += 2;
    return true;
  };
  const auto moments = drive.Run();
  EXPECT_LT(Worst(moments, 1, 5, Miss), 0.03);
  EXPECT_LT(Worst(moments, 1, 60, Slip), 0.025);
  EXPECT_LT(Worst(moments, 5, 10, Miss), 0.2);
  EXPECT_LT(Distance(At(moments, 35).Error(), {3, 0}), 0.05);
  EXPECT_LT(
      Worst(moments, 1, 60,
            [](auto& moment) {
              return std::abs(moment.estimate.pose->z_m() - (&moment - 1)->estimate.pose->z_m());
            }),
      0.035);
}

TEST(PoseEstimator, TakesABetterFixWithoutAStep) {
  Drive drive;
  drive.on_fix = [](double time_s, Fix& fix) {
    if (time_s < 20) fix.quality = FixQuality::kRtkFloat;
    if (time_s < 20) Shift(fix, {0, 0.12});
    return true;
  };
  const auto moments = drive.Run();
  EXPECT_LT(Worst(moments, 2, 60, Slip), 0.025);
  EXPECT_LT(At(moments, 25).estimate.pose->uncertainty_m(),
            At(moments, 19).estimate.pose->uncertainty_m() / 2);
  EXPECT_LT(Worst(moments, 25, 60, Miss), 0.045);
}

TEST(PoseEstimator, CarriesThePoseThroughAShortOutageAndNoLonger) {
  Drive drive;
  drive.config.set_min_quality(PositioningConfig::QUALITY_RTK_FLOAT);
  drive.on_fix = [](double time_s, Fix& fix) {
    if (time_s > 20 && time_s < 28)
      fix.quality = time_s < 24 ? FixQuality::kNone : FixQuality::kSingle;
    if (time_s > 20 && time_s < 28) Shift(fix, {5, 5});
    return true;
  };
  EXPECT_LT(Worst(drive.Run(), 2, 60, Miss), 0.15);
  EXPECT_LT(Worst(drive.Run(), 2, 60, Slip), 0.012);

  drive.config.set_max_outage_s(5);
  const auto moments = drive.Run();
  EXPECT_TRUE(At(moments, 24.9).estimate.pose);
  EXPECT_FALSE(At(moments, 25.1).estimate.pose);
  EXPECT_EQ(At(moments, 25.1).estimate.reason, "no good GNSS fix for more than 5 s");
  EXPECT_LT(Worst(moments, 28.3, 60, Miss), 0.15);

  drive.config.set_min_quality(PositioningConfig::QUALITY_RTK_FIXED);
  drive.on_fix = [](double, Fix& fix) { return fix.quality = FixQuality::kRtkFloat, true; };
  EXPECT_THAT(drive.Run().back().estimate.reason, HasSubstr("positioning.min_quality"));
}

TEST(PoseEstimator, GoesByWheelsAndHeadingWithNoGnss) {
  Drive drive;
  drive.config.set_use_gnss(false);
  drive.start = {};
  drive.sentences = {kPashr};
  EXPECT_LT(Worst(drive.Run(), 1, 60, Miss), 0.5);

  drive.on_fix = [](double, Fix&) { return false; };
  EXPECT_THAT(drive.Run().back().estimate.reason, HasSubstr("waiting for a heading"));
  drive.use = PoseUse::kReplay;
  const Moment last = drive.Run().back();
  EXPECT_NEAR(std::hypot(last.estimate.pose->x_m(), last.estimate.pose->y_m()),
              std::hypot(last.truth.x_m(), last.truth.y_m()), 2);
}

TEST(PoseEstimator, DrivesThroughALongOutageInWhichTheHeadingIsLostToo) {
  Drive drive;
  drive.sentences = {};
  drive.on_fix = [](double time_s, Fix& fix) {
    if (time_s > 15 && time_s < 30) {
      fix.quality = FixQuality::kNone;
      fix.heading_rad = fix.speed_m_s = std::nullopt;
    }
    return true;
  };
  const auto moments = drive.Run();
  EXPECT_LT(Worst(moments, 2, 60, Slip), 0.025);
  EXPECT_LT(Miss(At(moments, 29.9)), At(moments, 29.9).estimate.pose->uncertainty_m());
  EXPECT_GT(At(moments, 29.9).estimate.pose->uncertainty_m(), 0.5);
  EXPECT_LT(Worst(moments, 39, 60, Miss), 0.1);
}

TEST(PoseEstimator, StartsAGyroFromTheConfiguredPlace) {
  Drive drive;
  drive.config.set_use_gnss(false);
  drive.start = {30, -4};
  drive.config.mutable_start()->set_x_m(30);
  drive.config.mutable_start()->set_y_m(-4);
  drive.config.mutable_start()->set_heading_deg(Degrees(2));
  drive.sentences = {};
  drive.on_fix = [](double, Fix& fix) {
    fix.heading_rad.reset();
    fix.quality = FixQuality::kNone;
    fix.speed_m_s.reset();
    return true;
  };
  EXPECT_LT(Worst(drive.Run(), 1, 15, Miss), 0.3);
}

TEST(PoseEstimator, UsesTheCourseForAHeadingOnlyInAReplay) {
  Drive drive;
  drive.sentences = {kRmc};
  drive.on_odometry = NoOdometry;
  EXPECT_FALSE(At(drive.Run(), 11).estimate.pose);
  drive.use = PoseUse::kReplay;
  const auto moments = drive.Run();
  EXPECT_FALSE(At(moments, 4).estimate.pose);
  EXPECT_LT(Worst(moments, 7, 44, Miss), 1);
  EXPECT_LT(Worst(moments, 9, 12, HeadingMiss), 2);
  EXPECT_THAT(At(moments, 11).estimate.reason, HasSubstr("no way to drive"));
}

TEST(PoseEstimator, FindsAHeadingThatDisagreesAndRemembersItAtRest) {
  for (const auto& [error_deg, has_odometry] :
       {std::pair(25, true), {180, true}, {-25, false}, {90, false}}) {
    Drive drive;
    if (!has_odometry) drive.on_odometry = NoOdometry;
    drive.on_fix = [error = Radians(error_deg)](double time_s, Fix& fix) {
      if (time_s > 20 && time_s < 45) *fix.heading_rad += error;
      return true;
    };
    const auto moments = drive.Run();
    for (const double time_s : {21.5, 44.5}) {
      EXPECT_FALSE(At(moments, time_s).estimate.pose) << error_deg;
      EXPECT_THAT(At(moments, time_s).estimate.reason, HasSubstr("heading disagrees")) << error_deg;
    }
    EXPECT_LT(Worst(moments, 50, 60, Miss), 0.1) << error_deg;
  }
}

TEST(PoseEstimator, FindsWheelsOrFixesThatHaveStuck) {
  Drive wheels;
  wheels.on_odometry = [](double time_s, Odometry& odometry) {
    if (time_s > 20) odometry.speed_m_s = 0;
    return true;
  };
  Drive fixes;
  fixes.on_fix = [stuck = Geodetic{}](double time_s, Fix& fix) mutable {
    if (time_s < 20) stuck = *fix.position;
    fix.position = stuck;
    return true;
  };
  for (const Drive& drive : {wheels, fixes}) {
    EXPECT_THAT(At(drive.Run(), 21.5).estimate.reason, HasSubstr("speed disagrees"));
  }
}

TEST(PoseEstimator, SaysWhatHasGoneStaleAndResumes) {
  const auto check = [](const std::string& reason, const std::function<void(Fix&)>& spoil) {
    Drive drive;
    drive.on_odometry = NoOdometry;
    drive.on_fix = [&](double time_s, Fix& fix) {
      if (time_s > 20 && time_s < 26) spoil(fix);
      return true;
    };
    const auto moments = drive.Run();
    EXPECT_FALSE(At(moments, 20.6).estimate.pose) << reason;
    EXPECT_THAT(At(moments, 20.6).estimate.reason, HasSubstr(reason));
    EXPECT_LT(Worst(moments, 30, 60, Miss), 0.1) << reason;
  };
  check("heading has stopped", [](Fix& fix) { fix.heading_rad.reset(); });
  check("roll and pitch", [](Fix& fix) { fix.roll_rad = fix.pitch_rad = std::nullopt; });
  check("no speed", [](Fix& fix) { fix.quality = FixQuality::kNone; });
  check("heading has stopped", [](Fix& fix) { fix.device_time_s = 0; });
}

TEST(PoseEstimator, GivesASoundPoseOrAReasonWhateverItIsTold) {
  std::mt19937 dice(3);
  const auto any = [&]() -> std::optional<double> {
    constexpr double kOdd[] = {0, NAN, kInfinity, -1e300, 99};
    if (dice() % 4 == 0) return std::nullopt;
    return dice() % 20 == 0 ? kOdd[dice() % 5] : std::uniform_real_distribution(-1.0, 1.0)(dice);
  };
  int poses = 0;
  for (int trial = 0; trial < 100; ++trial) {
    PoseEstimator estimator({}, PoseUse::kReplay);
    for (double time_s = 0; time_s < 10; time_s += 0.02 * static_cast<double>(dice() % 5)) {
      estimator.Add(
          Fix{any(), static_cast<FixQuality>(dice() % 6), Geodetic{1e-5 * any().value_or(0), 0},
              any(), any(), any(), any(), any(), any(), any()},
          time_s);
      estimator.Add(Odometry{any(), any()}, time_s);
      const PoseEstimate estimate = estimator.Estimate(time_s);
      ASSERT_EQ(estimate.pose ? FindBrokenLimit(*estimate.pose) : "", "");
      ASSERT_TRUE(estimate.pose || !estimate.reason.empty());
      ASSERT_THAT(estimate.reason, ::testing::Not(HasSubstr("finite")));
      poses += estimate.pose.has_value();
    }
  }
  EXPECT_GT(poses, 1000);
}

TEST(PoseEstimator, DoesNotTakeNoRollAndPitchForLevelGround) {
  Drive drive;
  drive.sentences = {kGga, kVtg, kHdt};
  const PoseEstimate last = drive.Run().back().estimate;
  EXPECT_FALSE(last.pose);
  EXPECT_THAT(last.reason, HasSubstr("roll and pitch; PASHR, HRP, PRDID, NAV-ATT"));
}

TEST(PoseEstimator, AlignsAGyroByTheCourseOfOneAntenna) {
  for (const bool wheels : {true, false}) {
    Drive drive;
    drive.sentences = {};
    drive.on_fix = [](double, Fix& fix) {
      fix.heading_rad.reset();
      return true;
    };
    if (!wheels) drive.on_odometry = NoOdometry;
    const auto moments = drive.Run();
    EXPECT_THAT(At(moments, 4).estimate.reason, HasSubstr("drive 3 m straight ahead"));
    EXPECT_LT(Worst(moments, 9, 60, HeadingMiss), 3);
    EXPECT_LT(At(moments, 52).estimate.pose->speed_m_s(), -2.5);
  }
}

TEST(DeviceChoice, EachPartComesFromTheFirstDeviceThatHasItOrFromTheOneThatIsNamed) {
  Fix whole;
  whole.position = Geodetic{1, 2};
  whole.heading_rad = whole.pitch_rad = whole.roll_rad = 0.1;
  const auto left_of_autopilots = [&](const PositioningConfig& config) {
    DeviceChoice choice(config);
    Fix receivers = whole;
    receivers.roll_rad.reset();
    choice.Filter(PositioningConfig::DEVICE_GNSS, receivers);
    Fix fix = whole;
    choice.Filter(PositioningConfig::DEVICE_AUTOPILOT, fix);
    return std::array{fix.position.has_value(), fix.heading_rad.has_value(),
                      fix.roll_rad.has_value()};
  };
  PositioningConfig config;
  EXPECT_THAT(left_of_autopilots(config), testing::ElementsAre(false, false, true));
  config.set_heading_from(PositioningConfig::DEVICE_AUTOPILOT);
  config.set_attitude_from(PositioningConfig::DEVICE_LIDAR);
  EXPECT_THAT(left_of_autopilots(config), testing::ElementsAre(false, true, false));
}

}  // namespace
}  // namespace screeway
