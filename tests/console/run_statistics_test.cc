#include "console/run/run_statistics.h"

#include "common/simulated_loop.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

TEST(RunStatistics, ALongTrackIsThinnedEvenlyAndKeepsItsEndsAndLength) {
  SimulatedLoop loop;
  const RunStatistics statistics(loop, Vehicle::kReal);
  for (int k = 0; k <= 20'001; ++k) loop.Publish(topics::kPose, PoseAt(k, k, 0));
  loop.RunFor(0);
  const std::vector<Pose>& track = statistics.trajectory();
  ASSERT_EQ(track.size(), 2502);
  for (std::size_t k = 0; k <= 2500; ++k) ASSERT_EQ(track[k].x_m(), 8 * k);
  EXPECT_EQ(track.back().x_m(), 20'001);
  EXPECT_EQ(statistics.distance(), 20'001);
}

TEST(Spread, GivesQuantilesToTheMillisecond) {
  Spread spread;
  for (int k = 0; k < 200; ++k) spread.Add(k < 197 ? 0.0204 : 0.1 * (k - 196));
  EXPECT_EQ(spread.Quantile(0.5), 0.02);
  EXPECT_EQ(spread.Quantile(0.99), 0.2);
  EXPECT_EQ(spread.Quantile(1), 0.3);
}

}  // namespace
}  // namespace screeway
