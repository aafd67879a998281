#include "perception/terrain/tilt_disagreement.h"

#include <gtest/gtest.h>

namespace screeway {
namespace {

// One sweep of a ring of cells 10 m away, each as much higher than the map as `rise_at` says.
template <typename Rise>
void AddRing(const Rise& rise_at, TiltDisagreement& disagreement) {
  for (int k = 0; k < 400; ++k) {
    const Vec2 offset = 10 * Direction((k + 0.5) * kPi / 200);
    disagreement.Add(offset, static_cast<float>(rise_at(k, offset)));
  }
  disagreement.EndSweep();
}

TEST(TiltDisagreement, ATiltedSweepIsMeasuredAndLaterForgotten) {
  TiltDisagreement disagreement;
  AddRing([](int, Vec2 offset) { return Radians(1.5) * offset.x; }, disagreement);
  EXPECT_NEAR(Degrees(disagreement.tilt()), 1.5, 0.2);
  for (int sweep = 0; sweep < 60; ++sweep) AddRing([](int, Vec2) { return 0.0; }, disagreement);
  EXPECT_LT(Degrees(disagreement.tilt()), 0.1);
}

TEST(TiltDisagreement, RoughGroundIsNoTilt) {
  TiltDisagreement disagreement;
  AddRing([](int k, Vec2) { return k % 2 == 0 ? 0.15 : -0.15; }, disagreement);
  EXPECT_LT(Degrees(disagreement.tilt()), 0.05);
}

}  // namespace
}  // namespace screeway
