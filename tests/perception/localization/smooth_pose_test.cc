#include "perception/localization/smooth_pose.h"

#include <gtest/gtest.h>

namespace screeway {
namespace {

TEST(SmoothPose, LeansTowardAHeightUntilItJumpsToAnother) {
  OdometryStep step;
  step.seconds = step.run_m = 1;
  SmoothPose pose;
  pose.AimAtHeight(10);
  pose.LeanToward({}, step, {});
  EXPECT_GT(pose.z_m(), 0);
  pose.JumpToHeight(3);
  pose.LeanToward({}, step, {});
  EXPECT_EQ(pose.z_m(), 3);
}

}  // namespace
}  // namespace screeway
