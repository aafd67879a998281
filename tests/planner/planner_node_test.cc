// The planner and the goal voter together, on simulated time.
#include "planner/goal_voter/goal_voter_node.h"
#include "proto/driving.pb.h"
#include "tests/planner/planner_fixture.h"

namespace screeway {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(GoalVotes, FollowThePapersFormula) {
  EXPECT_THAT(VotesFromCosts({100, 110, -1, 140}), ElementsAre(1, 0.75, -1, 0));
  EXPECT_THAT(VotesFromCosts({70, -1, 70}), ElementsAre(0, -1, 0));
  EXPECT_THAT(VotesFromCosts({-1, -1}), ElementsAre(-1, -1));
}

TEST(GoalVoter, RegistersOnceAndAgainWhenThePlannerHasForgotten) {
  SimulatedLoop loop;
  const GoalVoterNode voter(loop, Navlab2());
  const auto registrations = Collect(loop, topics::kQueryPoints);
  const auto requests = Collect(loop, topics::kCostRequest);
  bool registered = false;
  loop.Subscribe(topics::kQueryPoints, [&](const QueryPoints&) { registered = true; });
  loop.Subscribe(topics::kCostRequest, [&](const CostRequest& request) {
    CostReply reply;
    reply.set_client(request.client());
    reply.set_registered(registered);
    reply.mutable_costs_m()->Resize(registered ? 51 : 0, 1);
    loop.Publish(topics::kCostReply, reply);
  });
  loop.Publish(topics::kPose, Pose());
  loop.RunFor(3);
  EXPECT_EQ(requests->size(), 6);
  ASSERT_EQ(registrations->size(), 1);
  EXPECT_EQ(registrations->front().points_size(), 51);
  registered = false;
  loop.RunFor(3);
  EXPECT_EQ(registrations->size(), 2);
}

struct PlannerTest : testing::Test, PlannerRig {
  PlannerTest() : PlannerRig(Navlab2()) {}

  GoalVoterNode voter{loop, Navlab2()};
  std::shared_ptr<std::vector<Votes>> votes = Collect(loop, topics::kVotes);
};

TEST_F(PlannerTest, VotesForTheArcTowardTheGoalAndVetoesABlockedEnd) {
  GoTo({0, 100});
  See({{10, 0}, {10, 0}}, TERRAIN_OBSTACLE);
  EXPECT_NEAR(After(1).distance_to_go_m(), 100, 2);
  EXPECT_EQ(votes->back().forward().votes(50), 1);
  EXPECT_EQ(votes->back().forward().votes(25), -1);
}

TEST_F(PlannerTest, WaitsThirtySecondsBeforeGivingUpAndThenTakesALaterGoal) {
  Enclose(60);
  GoTo({60, 0});
  EXPECT_EQ(After(30).state(), MISSION_WAITING);
  EXPECT_EQ(After(1).state(), MISSION_UNREACHABLE);
  EXPECT_THAT(missions->back().reason(), HasSubstr("goal is enclosed"));
  GoTo({-50, 0});
  EXPECT_EQ(After(1).state(), MISSION_DRIVING);
  GoTo({1, 1});
  EXPECT_EQ(After(1).state(), MISSION_ARRIVED);
}

TEST_F(PlannerTest, SetsOffWhenAGapOpensAroundAnEnclosedVehicle) {
  Enclose(0);
  GoTo({60, 0});
  EXPECT_THAT(After(10).reason(), HasSubstr("vehicle is enclosed"));
  See({{12, -4}, {12, 4}}, TERRAIN_FREE);
  EXPECT_EQ(After(1).state(), MISSION_DRIVING);
}

TEST_F(PlannerTest, KnowsAGoalInAnObstacleFromOneBesideIt) {
  See({{30, -5}, {30, 5}}, TERRAIN_OBSTACLE);
  GoTo({30.1, 0});
  EXPECT_THAT(After(1).reason(), HasSubstr("lies in an obstacle"));
  GoTo({29, 0});
  EXPECT_EQ(After(1).state(), MISSION_DRIVING);
}

TEST_F(PlannerTest, LosesPatienceOnlyWhileFreeToMove) {
  GoTo({60, 0});
  EXPECT_EQ(After(200).state(), MISSION_DRIVING);
  controller.set_mode(MODE_AUTONOMOUS);
  controller.set_evidence_fresh(true);
  EXPECT_EQ(After(95).state(), MISSION_UNREACHABLE);
}

TEST_F(PlannerTest, RefusesAGoalThatIsTooFar) {
  GoTo({90'000, 0});
  EXPECT_EQ(After(1).state(), MISSION_IDLE);
  EXPECT_THAT(replies->back().text(), HasSubstr("max_goal_distance_m"));
}

}  // namespace
}  // namespace screeway
