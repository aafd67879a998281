// Missions of several goals, fences, and a planner that restarts.
#include "common/io/files.h"
#include "common/places/local_frame.h"
#include "planner/store/map_file.h"
#include "tests/planner/planner_fixture.h"

namespace screeway {
namespace {

using testing::HasSubstr;

Fence KeepOut(Vec2 low, Vec2 high) {
  Fence fence;
  *fence.add_keep_out() = Rectangle(low, high);
  return fence;
}

TEST(Orders, GoalsAreTakenInTurnAndOneThatCannotBeReachedIsPassedOver) {
  PlannerRig rig(Hmmwv());
  rig.Enclose(60);
  EXPECT_THAT(rig.Order({{20, 0}, {60, 0}, {20, 30}}).text(), HasSubstr("goal 1 of 3 is 20,0"));
  EXPECT_EQ(rig.After(1).later_goals_size(), 2);
  rig.position = {20, 0};
  EXPECT_EQ(rig.After(2).state(), MISSION_WAITING);
  EXPECT_EQ(rig.After(31).goal().y_m(), 30);
  rig.position = {20, 30};
  const Mission end = rig.After(1);
  EXPECT_EQ(end.state(), MISSION_UNREACHABLE);
  EXPECT_THAT(end.reason(), HasSubstr("goal 2 of 3: the goal is enclosed"));
  ASSERT_EQ(end.ended_goals_size(), 3);
  for (const int k : {0, 1, 2}) EXPECT_EQ(end.ended_goals(k).arrived(), k != 1);
}

TEST(Orders, NewGoalsReplaceAllThatAreLeftAndKeepTheFence) {
  PlannerRig rig(Hmmwv());
  rig.Order({{20, 0}, {40, 0}}, KeepOut({0, 20}, {10, 30}));
  rig.GoTo({-30, 0});
  const Mission mission = rig.After(1);
  EXPECT_EQ(mission.goal().x_m(), -30);
  EXPECT_EQ(mission.later_goals_size(), 0);
  EXPECT_EQ(mission.fence().keep_out_size(), 1);
}

TEST(Orders, AreRefusedWhole) {
  PlannerRig rig(Hmmwv());
  EXPECT_THAT(rig.Order({{20, 0}, {50, 0}}, KeepOut({40, -5}, {60, 5})).text(),
              HasSubstr("goal 2 is in a keep-out area"));
  EXPECT_THAT(rig.Order({{20, 0}}, KeepOut({-5, -5}, {5, 5})).text(),
              HasSubstr("the vehicle is in a keep-out area"));
  EXPECT_EQ(rig.After(1).state(), MISSION_IDLE);
  EXPECT_FALSE(rig.missions->back().has_fence());
}

TEST(Orders, TheRouteGoesRoundAKeepOutAreaUntilItIsLifted) {
  PlannerRig rig(Hmmwv());
  rig.GoTo({100, 0});
  EXPECT_NEAR(rig.After(1).distance_to_go_m(), 100, 2);
  rig.Order({}, KeepOut({40, -200}, {60, 150}));
  const Mission round = rig.After(3);
  EXPECT_NEAR(round.distance_to_go_m(), 340, 15);
  const FenceLines fence(round.fence());
  for (const Point& point : round.route()) EXPECT_TRUE(fence.EdgesNear(ToVec2(point), 1.4).empty());
  rig.Order({}, Fence());
  EXPECT_NEAR(rig.After(1).distance_to_go_m(), 100, 2);
  rig.Order({}, KeepOut({90, -5}, {110, 5}));
  EXPECT_EQ(rig.After(1).reason(), "the goal is in a keep-out area");
}

TEST(Orders, AFenceIsNeverDoubted) {
  PlannerRig rig(Hmmwv());
  Fence islands;
  *islands.add_keep_in() = Rectangle({-20, -20}, {20, 20});
  *islands.add_keep_in() = Rectangle({200, -20}, {240, 20});
  ASSERT_TRUE(rig.Order({{220, 0}}, islands).accepted());
  EXPECT_EQ(rig.After(32).state(), MISSION_UNREACHABLE);
  for (const Mission& mission : *rig.missions) EXPECT_TRUE(mission.route().empty());
}

TEST(Planner, DropsPlacesThatAreKilometresFromTheVehicle) {
  PlannerRig rig(Hmmwv());
  rig.GoTo({100, 0});
  rig.See({{9e4, 9e4}, {9e4, 9e4 + 1}}, TERRAIN_OBSTACLE);
  rig.loop.Publish(topics::kPose, PoseAt(0.1, -9e4, -9e4));
  CostRequest request;
  request.mutable_position()->set_x_m(9e4);
  rig.loop.Publish(topics::kCostRequest, request);
  EXPECT_NEAR(rig.After(1).distance_to_go_m(), 100, 2);
  EXPECT_EQ(rig.loop.dropped(), 3);
}

TEST(Restart, CarriesOnWithTheMapTheGoalsAndTheFenceFromAnotherOrigin) {
  const Scratch scratch;
  const MapFiles files{.load = {}, .save = scratch.Path("map.pb"), .carry_on = true};
  const LocalFrame first({-33.9, 151.2});
  {
    PlannerRig rig(Hmmwv(), files, ToGeoPoint(first.origin()));
    rig.See({{50, -30}, {50, 30}}, TERRAIN_OBSTACLE);
    rig.Order({{100, 0}, {0, 0}}, KeepOut({0, 100}, {10, 110}));
    // The planner is destroyed without a call of Finish, as in a crash.
  }
  const GeoPoint second = ToGeoPoint(first.ToGeodetic({10, 0}));
  const Mission mission = PlannerRig(Hmmwv(), files, second).After(1);
  EXPECT_EQ(mission.state(), MISSION_DRIVING);
  EXPECT_NEAR(mission.goal().x_m(), 90, 0.01);
  EXPECT_NEAR(mission.later_goals(0).x_m(), -10, 0.01);
  EXPECT_NEAR(mission.fence().keep_out(0).corners(0).x_m(), -10, 0.01);
  EXPECT_GT(mission.distance_to_go_m(), 108);

  const Mission anew = PlannerRig(Hmmwv(), {files.save, {}}, second).After(1);
  EXPECT_EQ(anew.state(), MISSION_IDLE);
  EXPECT_FALSE(anew.has_fence());
}

TEST(Restart, KeepsAMapOfAnotherPlaceUnderAnotherName) {
  const Scratch scratch;
  const MapFiles files{.load = {}, .save = scratch.Path("map.pb"), .carry_on = true};
  PlannerRig(Hmmwv(), files, ToGeoPoint({40, -80})).GoTo({50, 0});
  const std::string before = ReadFile(files.save, 1 << 20);
  PlannerRig rig(Hmmwv(), files, ToGeoPoint({-40, 100}));
  EXPECT_EQ(rig.After(1).state(), MISSION_IDLE);
  rig.planner.Finish();
  EXPECT_EQ(ReadFile(scratch.Path("map-1.pb"), 1 << 20), before);
  EXPECT_EQ(LoadMapFile(files.save).origin().lat_deg(), -40);
}

}  // namespace
}  // namespace screeway
