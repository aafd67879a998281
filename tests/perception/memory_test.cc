// What perception takes from the planner's map, and what it tells it of the ground.
#include "common/conversions.h"
#include "common/grid/cell_patch.h"
#include "perception/terrain/ground_survey.h"
#include "tests/perception/lookout.h"
#include "tests/perception/sweep_fixture.h"

namespace screeway {
namespace {

// The vehicle stands at 10,30, and this cell is 3 m ahead of its nose, under the lowest beam.
constexpr Cell kUnderTheBeams{42, 75};
constexpr Cell kInView{52, 75};

void Arm(Lookout& lookout) {
  ControllerState state;
  state.set_mode(MODE_AUTONOMOUS);
  *state.mutable_armed_at() = ToPoint({10, 30});
  lookout.loop().Publish(topics::kController, state);
}

void Remind(Lookout& lookout, const std::map<Cell, Terrain>& cells) {
  lookout.loop().Publish(topics::kRemembered,
                         MakePatch(CellBox::Around({25, 75}, 29), [&](Cell cell) {
                           return cells.contains(cell) ? cells.at(cell) : TERRAIN_UNSEEN;
                         }));
}

TEST(Memory, ArmingErasesNothingThatIsRememberedAndWaitsToHearOfIt) {
  Lookout lookout("");
  Arm(lookout);
  EXPECT_EQ(lookout.Run(2).Count(TERRAIN_FREE, 16, 1), 0);
  Remind(lookout, {{kUnderTheBeams, TERRAIN_OBSTACLE}});
  EXPECT_GT(lookout.Run(5).Count(TERRAIN_FREE, 16, 1), 10);
  EXPECT_EQ(lookout.Hazards(17, 0.5), 1);
}

TEST(Memory, TheGroundAloneFreesNoVehicleUntilThePlannerSaysWhoIsHiddenOrHasHadTimeTo) {
  for (const bool answers : {true, false}) {
    Lookout lookout("");
    const auto votes = Collect(lookout.loop(), topics::kVotes);
    const auto fastest = [&] {
      return std::ranges::max(votes->back().forward().speed_limits_m_s());
    };
    lookout.loop().Publish(topics::kRemembered, MakePatch(CellBox::Around({25, 75}, 29),
                                                          [](Cell) { return TERRAIN_FREE; }));
    lookout.Run(1);
    EXPECT_EQ(fastest(), 0);
    EXPECT_THAT(votes->back().reason(), testing::HasSubstr("asks the planner"));
    if (answers) lookout.loop().Publish(topics::kRememberedTracks, Tracks());
    lookout.Run(answers ? 0.2 : 1.5);
    EXPECT_GT(fastest(), 1);
  }
}

TEST(Memory, GroundThatIsSeenOverrulesIt) {
  Lookout lookout("");
  lookout.Run(0.15);
  Remind(lookout, {{kInView, TERRAIN_HOLE}, {kUnderTheBeams, TERRAIN_FREE}});
  EXPECT_EQ(lookout.Run(2).Hazards(), 0);
  EXPECT_EQ(lookout.Count(TERRAIN_FREE, 17, 0.5), 1);
}

TEST(Memory, AThinPostOutlastsGroundThatIsSeenAroundItButAWallThatHasGoneDoesNot) {
  Lookout lookout("");
  std::map<Cell, Terrain> cells{{kInView, TERRAIN_OBSTACLE}};
  for (int j = 60; j < 68; ++j) cells[{45, j}] = TERRAIN_OBSTACLE;
  Remind(lookout.Run(0.15), cells);
  EXPECT_EQ(lookout.Run(12).Hazards(21, 0.5), 1);
  EXPECT_EQ(lookout.Count(TERRAIN_OBSTACLE, 18.2, 1, 25.6), 0);
}

TEST(Memory, HoldsOnlyAWindowRoundTheVehicle) {
  const Config config = Hmmwv();
  const Scan scan =
      TakeScan(config, "obstacles: [{shape: box, x: 24, y: 0, length: 1, width: 3, height: 2}]");
  TerrainMap map(config);
  Sweep sweep(config);
  for (const double x : {0, 40, 80, 120, 0}) {
    PoseHistory motion;
    motion.Add(PoseAt(0, x, 0));
    sweep.Load(scan, motion, true);
    map.Add(sweep, {{x, 0}, 0}, false);
    EXPECT_EQ(map.TerrainAt(map.lattice().CellAt({13.5, 0.2})),
              x <= 40 ? TERRAIN_OBSTACLE : TERRAIN_UNSEEN)
        << x;
  }
}

// The slope and the roughness of the block 10 m ahead.
std::pair<int, int> Survey(const std::function<double(double)>& height) {
  Lookout lookout("", height);
  const auto batches = Collect(lookout.loop(), topics::kCells);
  lookout.Run(1.1);
  const GroundPatch& ground = batches->back().ground();
  const int index =
      (15 - ground.first_j()) * static_cast<int>(ground.width()) + 10 - ground.first_i();
  return {static_cast<unsigned char>(ground.slope_deg().at(index)),
          static_cast<unsigned char>(ground.roughness_mm().at(index))};
}

TEST(GroundSurvey, TellsSlopeFromRoughness) {
  using testing::AllOf, testing::Ge, testing::Le, testing::Pair;
  EXPECT_THAT(Survey(nullptr), Pair(0, Le(10)));
  EXPECT_THAT(Survey([](double x) { return x * std::tan(Radians(15)); }),
              Pair(AllOf(Ge(14), Le(16)), Le(30)));
  EXPECT_THAT(Survey([](double x) { return x < 16 ? 0 : 0.07 * std::cos(kPi * x); }),
              Pair(Le(3), AllOf(Ge(35), Le(60))));
}

}  // namespace
}  // namespace screeway
