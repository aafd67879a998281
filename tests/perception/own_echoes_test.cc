#include "perception/scan/own_echoes.h"

#include "tests/support/test_support.h"

namespace screeway {
namespace {

TEST(OwnEchoes, AMirrorIsLearntOnTheMoveAndAPassingPostIsNot) {
  OwnEchoes own(Hmmwv());
  const Eigen::Vector3f mirror(2, 1.45, 1.8);
  EXPECT_TRUE(own.Claims({2, 1, 2.8}));
  for (int sweep = 0; sweep < 5; ++sweep, own.Learn(false)) EXPECT_FALSE(own.Claims(mirror));
  for (int sweep = 0; sweep < 12; ++sweep, own.Learn(true)) {
    EXPECT_EQ(own.Claims(mirror), sweep > 0);
    EXPECT_FALSE(own.Claims({4.4F - 0.5F * static_cast<float>(sweep), -1.45, 1.8})) << sweep;
  }
}

TEST(OwnEchoes, APartThatHasGoneIsUnlearnt) {
  OwnEchoes own(Hmmwv());
  const Eigen::Vector3f branch(4.3, 0, 1.5);
  for (int sweep = 0; sweep < 25; ++sweep, own.Learn(true)) {
    if (sweep < 10) own.Claims(branch);
  }
  EXPECT_FALSE(own.Claims(branch));
}

}  // namespace
}  // namespace screeway
