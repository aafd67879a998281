#include "common/grid/cell_patch.h"
#include "planner/mission/recovery_policy.h"
#include "tests/planner/planner_fixture.h"

namespace screeway {
namespace {

using Remedy = RecoveryPolicy::Remedy;

struct RecoveryTest : testing::Test {
  Remedy After(double seconds) {
    Remedy remedy = Remedy::kNone;
    for (const double end = now.time_s + seconds; now.time_s < end;) {
      now.time_s += 0.5;
      remedy = policy.Update(now);
    }
    return remedy;
  }

  RecoveryPolicy policy{Hmmwv()};
  RecoveryPolicy::Situation now;
};

TEST_F(RecoveryTest, TriesEachRemedyABoundedNumberOfTimesAndThenGivesUp) {
  now.route_closed = now.has_marks = true;
  EXPECT_EQ(After(1), Remedy::kNone) << "it is still braking";
  now.at_rest = true;
  EXPECT_EQ(After(0.5), Remedy::kBackAway);
  now.has_path = true;
  After(2);
  EXPECT_EQ(policy.state(), RECOVERY_BACKING_OUT);
  now.has_path = false;
  EXPECT_EQ(After(0.5), Remedy::kForgetMarks);
  EXPECT_EQ(After(0.5), Remedy::kForgetMarks);
  After(0.5);
  EXPECT_EQ(policy.state(), RECOVERY_CREEPING_OVER_CREST);
  EXPECT_EQ(After(10), Remedy::kDoubtOldObstacles);
  After(15);
  EXPECT_EQ(policy.state(), RECOVERY_WAITING);
  After(0.5);
  EXPECT_EQ(policy.state(), RECOVERY_GIVING_UP);
}

TEST_F(RecoveryTest, ARouteThatFlickersOpenDoesNotStartTheWaitAfresh) {
  for (int flicker = 0; flicker < 4; ++flicker) {
    now.route_closed = false;
    After(0.5);
    now.route_closed = true;
    After(9);
  }
  EXPECT_EQ(policy.state(), RECOVERY_GIVING_UP);
}

TEST_F(RecoveryTest, ChangesGearOnlyWhenItIsTheTerrainThatHoldsThePath) {
  now.at_rest = now.has_path = true;
  now.free_to_move = false;
  EXPECT_EQ(After(3), Remedy::kNone);
  now.free_to_move = true;
  EXPECT_EQ(After(3), Remedy::kChangeGear);
}

TEST_F(RecoveryTest, NarrowsTheMarginsUntilTheGapIsBehindIt) {
  now.route_closed = true;
  now.narrow_gap = {30, 0};
  EXPECT_EQ(After(0.5), Remedy::kNarrowMargins);
  now.route_closed = false;
  for (const double x : {10, 30, 35}) {
    now.position.x = x;
    EXPECT_EQ(After(1), Remedy::kNone);
    EXPECT_EQ(policy.state(), RECOVERY_SQUEEZING_THROUGH);
  }
  now.position.x = 42;
  EXPECT_EQ(After(0.5), Remedy::kRestoreMargins);
}

TEST_F(RecoveryTest, WaitsForAMoverAsLongAsTheWayRoundWouldTake) {
  now.at_rest = true;
  now.way_round_s = 40;
  After(39);
  EXPECT_EQ(policy.state(), RECOVERY_YIELDING);
  After(3);
  EXPECT_EQ(policy.state(), RECOVERY_NONE);
}

TEST_F(RecoveryTest, GivesUpOnlyMinutesAfterSomebodyBeganToHoldIt) {
  now.at_rest = now.has_path = now.held = true;
  EXPECT_EQ(After(299), Remedy::kNone);
  EXPECT_EQ(policy.state(), RECOVERY_YIELDING);
  After(3);
  EXPECT_EQ(policy.state(), RECOVERY_GIVING_UP);
}

TEST(Closure, AGapThatIsTooNarrowIsNamedWithItsWidth) {
  PlannerRig rig(Hmmwv());
  rig.See({{12, 1.3}, {12, 12}, {-12, 12}, {-12, -12}, {12, -12}, {12, -1.1}}, TERRAIN_OBSTACLE);
  rig.GoTo({60, 0});
  EXPECT_THAT(rig.After(32).reason(),
              testing::HasSubstr("is about 2.4 m wide, and the vehicle needs 3.20 m"));
  EXPECT_EQ(rig.missions->back().recovery(), RECOVERY_GIVING_UP);
}

TEST(PlannerMemory, ANewPerceptionErasesNoPostBeforeItHasBeenToldOfIt) {
  PlannerRig rig(Hmmwv());
  const auto reminders = Collect(rig.loop, topics::kRemembered);
  const auto knows_post = [&] {
    const CellPatch& patch = reminders->back();
    return TerrainOf(patch, BoxOf(patch).IndexOf(Lattice(0.4).CellAt({20.1, 0.1}))) ==
           TERRAIN_OBSTACLE;
  };
  rig.See({{20.1, 0.1}, {20.1, 0.1}}, TERRAIN_OBSTACLE);
  CellBatch clearing = BatchOf({{20.1, 0.1}, {20.1, 0.1}}, TERRAIN_FREE);
  for (const int number : {1, 2}) {
    clearing.set_number(number);
    rig.loop.Publish(topics::kCells, clearing);
    rig.After(0.6);
    EXPECT_EQ(knows_post(), number == 1);
  }
}

}  // namespace
}  // namespace screeway
