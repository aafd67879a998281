#include "arbiter/arbiter_node.h"
#include "common/arcs.h"
#include "common/simulated_loop.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::HasSubstr;

Config ThreeArcs(Config config) {
  config.mutable_arcs()->set_count(3);
  return config;
}

Votes Ballot(const std::string& voter, const std::vector<float>& forward, double expiry_s = 10) {
  Votes votes;
  votes.set_voter(voter);
  votes.set_expiry_s(expiry_s);
  votes.mutable_forward()->mutable_votes()->Assign(forward.begin(), forward.end());
  return votes;
}

// An arbiter with Stentz and Hebert's weights, which requires no other voter.
Arbiter WithVeto(bool veto) {
  Config config = ThreeArcs(Navlab2());
  config.mutable_arbiter()->mutable_voters()->at("obstacles").set_veto(veto);
  return Arbiter(config);
}

TEST(Arbiter, TellsWhatHoldsTheVehicleBackInThatVotersWords) {
  Arbiter arbiter = WithVeto(true);
  arbiter.Accept(Ballot("goal", {0, 1, 0}));
  Votes votes = Ballot("obstacles", {0, 0, 0});
  votes.mutable_forward()->mutable_speed_limits_m_s()->Resize(3, 1);
  arbiter.Accept(votes);
  EXPECT_EQ(arbiter.Decide(0).reason(), "the 'obstacles' voter holds it back");
  votes.set_reason("it is muddy");
  arbiter.Accept(votes);
  EXPECT_EQ(arbiter.Decide(0).reason(), "it is muddy");

  votes = Ballot("obstacles", {-1, -1, -1});
  votes.set_reason("the gate is shut");
  arbiter.Accept(votes);
  EXPECT_EQ(arbiter.Decide(0).reason(), "the gate is shut");
}

TEST(Arbiter, ChoosesTheHighestWeightedSum) {
  Arbiter arbiter = WithVeto(false);
  arbiter.Accept(Ballot("obstacles", {0.5, 0.6, 0.55}));
  arbiter.Accept(Ballot("goal", {0.2, 0, 1}));
  const DriveCommand command = arbiter.Decide(0);
  EXPECT_THAT(command.forward().votes(),
              testing::Pointwise(testing::FloatNear(1e-6), {0.47, 0.54, 0.595}));
  EXPECT_EQ(command.curvature_per_m(), 0.125);
  EXPECT_EQ(command.speed_m_s(), 2);
}

TEST(Arbiter, AVoterThatIsGivenOnlyAWeightKeepsTheVetoOfTheOthers) {
  Arbiter arbiter(ThreeArcs(Hmmwv({"arbiter.voters.mud.weight=0.01"})));
  for (const char* voter : {"obstacles", "goal", "path"}) arbiter.Accept(Ballot(voter, {0, 1, 0}));
  arbiter.Accept(Ballot("mud", {0, kVeto, 0}));
  EXPECT_EQ(arbiter.Decide(0).forward().votes(1), kVeto);
}

TEST(Arbiter, OnlyAnAbsoluteVetoBeatsAnEagerGoal) {
  for (const bool veto : {false, true}) {
    Arbiter arbiter = WithVeto(veto);
    arbiter.Accept(Ballot("obstacles", {-1, -1, -0.9}));
    arbiter.Accept(Ballot("goal", {1, 0, -0.9}));  // The sums are -0.8, -0.9 and -0.9.
    EXPECT_EQ(arbiter.Decide(0).curvature_per_m(), veto ? 0.125 : -0.125);
  }
}

TEST(Arbiter, StopsOnTheLastArcWhenAllAreVetoed) {
  Arbiter arbiter = WithVeto(true);
  arbiter.Accept(Ballot("goal", {0, 0, 0}));
  arbiter.Accept(Ballot("obstacles", {1, 0, 0}));
  arbiter.Decide(0);
  arbiter.Accept(Ballot("obstacles", {-1, -1, -1}));
  const DriveCommand command = arbiter.Decide(0.1);
  EXPECT_EQ(command.speed_m_s(), 0);
  EXPECT_EQ(command.curvature_per_m(), -0.125);
}

TEST(Arbiter, ACommandExpiresWithItsFirstRequiredVoter) {
  Arbiter arbiter = WithVeto(true);
  arbiter.Accept(Ballot("obstacles", {0, 1, 0}, 1.1));
  EXPECT_THAT(arbiter.Decide(0).reason(), HasSubstr("'goal' voter is silent"));
  arbiter.Accept(Ballot("goal", {0, 1, 0}));
  EXPECT_DOUBLE_EQ(arbiter.Decide(0).expiry_s(), 0.3);
  EXPECT_DOUBLE_EQ(arbiter.Decide(1).expiry_s(), 1.1);
  const DriveCommand late = arbiter.Decide(1.1);
  EXPECT_EQ(late.speed_m_s(), 0);
  EXPECT_EQ(late.expiry_s(), 0);
}

TEST(Arbiter, AnyVoterMayJoinSlowTheVehicleAndGoStale) {
  Arbiter arbiter = WithVeto(true);
  arbiter.Accept(Ballot("obstacles", {0, 0.1, 0}));
  arbiter.Accept(Ballot("goal", {0, 0, 0}));
  Votes guest = Ballot("guest", {0, 0, 1}, 1);
  guest.mutable_forward()->mutable_speed_limits_m_s()->Resize(3, 0.5);
  EXPECT_EQ(arbiter.Accept(guest), "");
  EXPECT_EQ(arbiter.Decide(0).curvature_per_m(), 0.125);
  EXPECT_EQ(arbiter.Decide(0).speed_m_s(), 0.5);
  EXPECT_EQ(arbiter.Decide(2).curvature_per_m(), 0);
  EXPECT_THAT(arbiter.Accept(Ballot("guest", {0, 1})), HasSubstr("2 arcs, not 3"));
}

TEST(Arbiter, ANearTieKeepsTheLastChoice) {
  Arbiter arbiter = WithVeto(true);
  arbiter.Accept(Ballot("obstacles", {1, -1, 1}));
  arbiter.Accept(Ballot("goal", {0.5, 0, 1}));
  EXPECT_EQ(arbiter.Decide(0).curvature_per_m(), 0.125);
  arbiter.Accept(Ballot("goal", {1, 0, 0.999}));
  EXPECT_EQ(arbiter.Decide(0).curvature_per_m(), 0.125);
  arbiter.Accept(Ballot("goal", {1, 0, 0.5}));
  EXPECT_EQ(arbiter.Decide(0).curvature_per_m(), -0.125);
}

TEST(Arbiter, AReverseArcGivesANegativeSpeed) {
  Arbiter arbiter(ThreeArcs(Hmmwv()));
  for (const char* voter : {"obstacles", "goal", "path"})
    arbiter.Accept(Ballot(voter, {-1, -1, -1}));
  EXPECT_LT(arbiter.Decide(0).speed_m_s(), 0);
}

TEST(ArbiterNode, SendsACommandEvery100Milliseconds) {
  SimulatedLoop loop;
  const ArbiterNode node(loop, Hmmwv());
  const auto commands = Collect(loop, topics::kCommand);
  loop.RunFor(1);
  ASSERT_EQ(commands->size(), 10);
  EXPECT_NEAR(commands->at(9).time_s() - commands->at(8).time_s(), 0.1, 1e-9);
}

TEST(Arbiter, TurnsOnTheSpotUnlessAnyVoterForbidsIt) {
  Arbiter arbiter(ThreeArcs(Skid()));
  Votes path = Ballot("path", {-1, -1, -1});
  *path.mutable_reverse() = path.forward();
  for (const float vote : {kVeto, 1.0F}) path.mutable_turn()->add_votes(vote);
  Votes obstacles = Ballot("obstacles", {-1, -1, -1});
  obstacles.mutable_turn()->mutable_speed_limits_m_s()->Resize(kTurns, 0.5);
  for (const Votes& votes : {path, obstacles, Ballot("goal", {0, 0, 0})}) arbiter.Accept(votes);
  EXPECT_EQ(arbiter.Decide(0).turn_rate_rad_s(), 0.5);
  EXPECT_EQ(arbiter.Decide(0).speed_m_s(), 0);
  arbiter.Accept(Ballot("written for cars", {-1, -1, -1}));
  EXPECT_EQ(arbiter.Decide(0).turn_rate_rad_s(), 0);
}

}  // namespace
}  // namespace screeway
