// What perception says of people and vehicles, as the simulated lidar shows them.
#include "common/conversions.h"
#include "common/tracks.h"
#include "proto/driving.pb.h"
#include "proto/operator.pb.h"
#include "tests/perception/lookout.h"
#include "tests/perception/sweep_fixture.h"

namespace screeway {
namespace {

using testing::HasSubstr;

// A lookout that keeps what perception publishes. `earlier` is what the planner remembers.
struct Watch : Lookout {
  explicit Watch(const std::string& things, const Tracks& earlier = {},
                 const Config& config = Hmmwv())
      : Lookout(things, nullptr, {}, config) {
    Run(0.15).loop().Publish(topics::kRememberedTracks, earlier);
  }

  const Tracks& After(double seconds, double speed = 0) {
    Run(seconds, speed);
    return heard->back();
  }
  double SpeedAhead() const {
    const auto& limits = votes->back().forward().speed_limits_m_s();
    return limits[limits.size() / 2];
  }
  bool EverSawMotion() const {
    return std::ranges::any_of(*heard, [](const Tracks& tracks) {
      return std::ranges::any_of(tracks.tracks(), HasMoved);
    });
  }
  void Vouch() {
    Request request;
    request.set_id(1);
    request.set_vouch(true);
    loop().Publish(topics::kRequest, request);
  }

  std::shared_ptr<std::vector<Tracks>> heard = Collect(loop(), topics::kTracks);
  std::shared_ptr<std::vector<Votes>> votes = Collect(loop(), topics::kVotes);
};

// A child walks up to the bumper, and arrives after 10 s.
constexpr const char* kVisitor =
    "movers: [{path: [{x: 26, y: 33}, {x: 14.6, y: 30}], speed: 1.2, height: 1.1}]";

TEST(Tracking, GivesAWalkersPlaceSizeAndVelocityAndLeavesNoTrail) {
  Watch watch("movers: [{path: [{x: 25, y: 22}, {x: 25, y: 60}], speed: 1.5}]");
  const Tracks& tracks = watch.After(3.85);
  ASSERT_EQ(tracks.tracks_size(), 1);
  const Track& walker = tracks.tracks(0);
  EXPECT_EQ(walker.state(), TRACK_MOVING);
  EXPECT_EQ(walker.certainty(), 1);
  EXPECT_LT(Distance(ToVec2(walker.position()), {25, 28}), 0.5);
  EXPECT_LT(Distance(VelocityOf(walker), {0, 1.5}), 0.4);
  EXPECT_NEAR(walker.height_m(), 1.7, 0.2);
  EXPECT_EQ(watch.Run(5).Hazards(), 0);
}

TEST(Tracking, ACarIsOneTrackAndLeavesNoTrail) {
  Watch watch(
      "movers: [{path: [{x: 26, y: 5}, {x: 26, y: 120}], speed: 5, length: 4.4, width: 1.8, "
      "height: 1.5}]");
  const Tracks& tracks = watch.After(5.5);
  ASSERT_EQ(tracks.tracks_size(), 1);
  EXPECT_THAT(Describe(tracks.tracks(0)), HasSubstr("moving, of a vehicle's size"));
  EXPECT_LT(Distance(VelocityOf(tracks.tracks(0)), {0, 5}), 1);
  EXPECT_EQ(watch.Run(8).Hazards(26, 20), 0);
}

TEST(Tracking, NothingThatItDrivesPastOrThroughIsTakenToMove) {
  for (const char* things : {
           "obstacles: [{shape: cylinder, x: 30, y: 35, radius: 1.2, height: 1.2},"
           " {shape: cylinder, x: 40, y: 26, radius: 0.25, height: 1.7},"
           " {shape: box, x: 50, y: 34, length: 4.4, width: 1.8, height: 1.5},"
           " {shape: box, x: 50, y: 22, length: 60, width: 0.3, height: 2}]",
           "dust: [{x: 45, y: 30, radius: 15, density: 0.035}]",
           "plants: [{x: 45, y: 30, radius: 15, height: 1, density: 0.8}]",
       }) {
    Watch watch(things);
    watch.Run(11, 5);
    EXPECT_FALSE(watch.EverSawMotion()) << things;
  }
}

TEST(Tracking, RaysThatGrazeAHumpDoNotShowItsSurfaceToBeEmpty) {
  for (double crest = 8; crest < 16; crest += 0.5) {
    const auto hump = [crest](double x) {
      return 0.45 * (1 + std::cos(kPi * std::min(std::abs(x - crest) / 3.5, 1.0)));
    };
    FreeSpace space;
    space.Copy(SweepOf(Hmmwv(), TakeScan(Hmmwv(), "", hump)));
    for (double x = crest - 1; x < crest + 2; x += 0.05) {
      EXPECT_FALSE(space.IsEmptyAt({x, 0, hump(x) + 0.05}, 0.25F)) << crest << ", " << x;
    }
    EXPECT_TRUE(space.IsEmptyAt({crest, 0, 1.8}, 0.25F)) << crest;
  }
}

TEST(Tracking, AnUprightThingOfAPersonsSizeIsATrackAndARockOrATreeIsNot) {
  Watch watch(
      "obstacles: [{shape: cylinder, x: 24, y: 30, radius: 0.22, height: 1.7},"
      " {shape: cylinder, x: 24, y: 36, radius: 1, height: 1},"
      " {shape: cylinder, x: 24, y: 24, radius: 0.22, height: 6}]");
  const Tracks& tracks = watch.After(1);
  ASSERT_EQ(tracks.tracks_size(), 1);
  EXPECT_EQ(tracks.tracks(0).state(), TRACK_STILL);
  EXPECT_EQ(tracks.tracks(0).certainty(), kPersonShapedCertainty);
  EXPECT_GT(watch.Hazards(24, 0.6), 0);
}

TEST(Tracking, ItBrakesForSomebodyWhoWillCrossAndNotForSomebodyWhoHas) {
  Watch watch("movers: [{path: [{x: 34, y: 21}, {x: 34, y: 60}], speed: 1.5}]");
  watch.Run(1);
  EXPECT_NE(watch.After(3.5, 4).yields_to(), 0);
  EXPECT_THAT(watch.votes->back().reason(), HasSubstr("it yields to track 1 (moving"));
  EXPECT_EQ(watch.After(6).yields_to(), 0);
}

TEST(BlindZone, WhoeverWentInHoldsTheVehicleUntilAnOperatorVouches) {
  Watch watch(kVisitor);
  const Tracks tracks = watch.After(20);
  ASSERT_EQ(tracks.tracks_size(), 1);
  EXPECT_TRUE(tracks.tracks(0).hidden());
  EXPECT_TRUE(tracks.holds());
  EXPECT_EQ(watch.SpeedAhead(), 0);
  EXPECT_THAT(watch.votes->back().reason(), HasSubstr("has not been seen to leave"));
  watch.Vouch();
  EXPECT_FALSE(watch.After(0.3).holds());
}

TEST(BlindZone, IsClearOnceTheyAreSeenToLeaveButNotWhileASecondStays) {
  const std::string passer =
      "{path: [{x: 22, y: 36}, {x: 14.6, y: 31}, {x: 14.6, y: 5}], speed: 1.2, height: 1.1}";
  Watch one("movers: [" + passer + "]");
  EXPECT_TRUE(one.After(8).holds());
  EXPECT_FALSE(one.After(10).holds());
  Watch two("movers: [" + passer +
            ", {path: [{x: 22, y: 24}, {x: 15, y: 29}], speed: 1.2, height: 1.1}]");
  EXPECT_TRUE(two.After(20).holds());
}

TEST(BlindZone, ANewPerceptionTakesOverWhoeverIsInIt) {
  Tracks earlier = Watch(kVisitor).After(14);
  earlier.set_time_s(0.01);
  Watch restarted("", earlier);
  const Tracks& tracks = restarted.After(3);
  EXPECT_TRUE(tracks.holds());
  EXPECT_EQ(tracks.yields_to(), earlier.tracks(0).id());
}

TEST(BlindZone, ItsGroundIsNotTrustedForEver) {
  Watch watch("", {}, Hmmwv({"people.max_unseen_s=3"}));
  EXPECT_FALSE(watch.After(2).holds());
  EXPECT_TRUE(watch.After(2).holds());
  EXPECT_THAT(watch.votes->back().reason(), HasSubstr("out of sight for over 3 s"));
  watch.Vouch();
  EXPECT_FALSE(watch.After(0.3).holds());
}

TEST(Tracking, FollowsAWalkerWithALidarWhosePatternDoesNotRepeat) {
  Watch watch("movers: [{path: [{x: 14, y: 26}, {x: 14, y: 60}], speed: 1.5}]", {}, Skid());
  const Tracks& tracks = watch.After(2.85);
  ASSERT_EQ(tracks.tracks_size(), 1);
  EXPECT_LT(Distance(VelocityOf(tracks.tracks(0)), {0, 1.5}), 0.4);
}

}  // namespace
}  // namespace screeway
