#include "perception/terrain/ground_line.h"

#include "tests/support/test_support.h"

namespace screeway {
namespace {

// A letter for each of 30 cells from 7 m on, under a sensor 3 m up: ground, Raised, Sunken or
// Aloft.
std::string KindsOf(const std::function<double(int)>& height) {
  std::vector<LineSample> samples{{.z = -3, .kind = LineSample::Kind::kGround}};
  for (int cell = 0; cell < 30; ++cell) {
    samples.push_back({static_cast<float>(7 + 0.4 * cell), static_cast<float>(height(cell) - 3)});
  }
  LabelGround(TerrainRules(Hmmwv()), samples);
  std::string kinds;
  for (const LineSample& sample : samples) kinds += "ARS."[static_cast<int>(sample.kind)];
  return kinds.substr(1);
}

TEST(GroundLine, FollowsARampFromItsFoot) {
  EXPECT_EQ(KindsOf([](int cell) { return std::max(cell - 10, 0) * 0.14; }), std::string(30, '.'));
}

TEST(GroundLine, PassesOverARockAStrayEchoAndDust) {
  const std::map<int, double> heights{{5, 0.35}, {6, 0.35}, {12, -1}, {18, 2}};
  EXPECT_EQ(KindsOf([&](int cell) { return heights.contains(cell) ? heights.at(cell) : 0; }),
            ".....RR.....S.....A...........");
}

TEST(GroundLine, TakesALevelTopForGroundOnlyIfItIsLongerThanACar) {
  EXPECT_EQ(KindsOf([](int cell) { return cell >= 20 ? 1.2 : 0; }).substr(19), ".RRRRRRRRRR");
  EXPECT_EQ(KindsOf([](int cell) { return cell >= 10 ? 1.2 : 0; }), std::string(30, '.'));
}

}  // namespace
}  // namespace screeway
