#include "vehicle_io/clouds/bag_source.h"

#include "tests/support/test_support.h"
#include "tests/vehicle_io/clouds/bag_fixture.h"

namespace screeway {
namespace {

using ::testing::HasSubstr;

constexpr Vec2 kPost{20, 5};
constexpr Pose2 kLidar{{1.5, 0}, kPi};

// From 100 s on, the vehicle turns to the left at 5 m/s.
Pose2 Truth(double time_s) { return AlongArc({{}, 0.5}, 0.05, 5 * (time_s - 100)); }

Vec2 PostSeenAt(double time_s) {
  return Frame(kLidar).ToLocal(Frame(Truth(time_s)).ToLocal(kPost));
}

class BagSourceTest : public ::testing::Test {
 protected:
  BagSourceTest() {
    entries.push_back(TfEntry("/tf_static", 90,
                              {{"base_link", "base_footprint", {}, -0.3},
                               {"base_link", "lidar", kLidar, 1.7},
                               {"base_link", "gps", {{1, 0}}, 2}}));
  }

  // Each cloud sees the post at its start and at its end, and is logged 0.1 s after its start.
  void AddClouds(const std::string& topic, double clock_s = 0) {
    for (int sweep = 0; sweep < 30; ++sweep) {
      const double time_s = 100.2 + 0.1 * sweep;
      const Vec2 first = PostSeenAt(time_s);
      const Vec2 last = PostSeenAt(time_s + 0.1);
      entries.push_back(CloudEntry(topic, time_s + clock_s, "lidar",
                                   {{first.x, first.y, 0, 0}, {last.x, last.y, 0, 0.1}}));
      entries.back().log_time_s = time_s + 0.1;
    }
  }

  void AddPoses(const std::function<BagEntry(double, const Joint&)>& entry) {
    for (int tick = 0; tick <= 100; ++tick) {
      const double time_s = 100 + 0.04 * (tick < 100 ? tick ^ 1 : tick);  // Out of order.
      entries.push_back(entry(time_s, {"odom", "base_link", Truth(time_s), 0.3}));
    }
  }

  void AddOdometry() {
    AddPoses(
        [](double time_s, const Joint& joint) { return OdometryEntry("/odom", time_s, joint); });
  }

  BagSource Open(const std::string& topic = "") {
    std::filesystem::remove(bag);
    WriteBag(bag, entries, "lz4");
    return BagSource(bag, topic);
  }

  static void ExpectTheDrive(BagSource source, int clouds_wanted = 30) {
    double time_s = 0;
    int poses = 0;
    int clouds = 0;
    while (const auto event = source.Next()) {
      ASSERT_GE(event->time_s, time_s);
      time_s = event->time_s;
      if (const auto* pose = std::get_if<Pose>(&event->content)) {
        ++poses;
        ASSERT_LT(Distance({pose->x_m(), pose->y_m()}, Truth(time_s).position), 1e-3);
        ASSERT_NEAR(pose->z_m(), 0, 1e-9);
        ASSERT_NEAR(pose->heading_rad(), Truth(time_s).heading, 1e-6);
        ASSERT_NEAR(pose->speed_m_s(), 5, 0.01);
        ASSERT_NEAR(pose->curvature_per_m(), 0.05, 1e-3);
      } else {
        ++clouds;
        const std::vector<float>& xyz = std::get<Cloud>(event->content).xyz;
        ASSERT_LT(Distance({xyz.at(0), xyz.at(1)}, PostSeenAt(time_s)), 0.01);
        ASSERT_LT(Distance({xyz.at(3), xyz.at(4)}, PostSeenAt(time_s)), 0.01);
      }
    }
    EXPECT_NEAR(poses, 200, 1);
    EXPECT_EQ(clouds, clouds_wanted);
  }

  Scratch scratch;
  std::string bag = scratch.Path("drive.mcap");
  std::vector<BagEntry> entries;
};

TEST_F(BagSourceTest, GivesPosesAndStraightenedCloudsInOrderOfTime) {
  AddClouds("/points");
  AddOdometry();
  AddPoses([](double time_s, const Joint&) {
    return TfEntry("/tf", time_s, {{"odom", "base_link", {}}});
  });
  AddPoses([](double time_s, const Joint&) {
    return OdometryEntry("/slam", time_s, {"map", "base_link", {}});
  });
  const BagPlan plan = Open().plan();
  EXPECT_EQ(plan.pose_topic + " " + plan.base_frame, "/odom base_footprint");
  EXPECT_TRUE((plan.mount.value() * Eigen::Vector3d(1, 0, 0)).isApprox(Eigen::Vector3d(0.5, 0, 2)));
  ExpectTheDrive(Open());
}

TEST_F(BagSourceTest, TakesTfWithoutOdometryAndMendsALidarsOwnClock) {
  AddClouds("/points", -80);
  AddPoses([](double time_s, const Joint& joint) {
    return TfEntry("/tf", time_s, {{"map", "odom", {{time_s, 0}}}, joint});
  });
  ExpectTheDrive(Open());
}

TEST_F(BagSourceTest, SkipsCloudsWithWildStamps) {
  AddClouds("/points");
  AddOdometry();
  entries[5].cdr = CloudEntry("", 1e9, "lidar", {}).cdr;
  entries[9].cdr = CloudEntry("", 100.05, "lidar", {}).cdr;
  ExpectTheDrive(Open(), 28);
}

TEST_F(BagSourceTest, PicksTheSensorsOwnCloudsUnlessToldOtherwise) {
  AddClouds("/points");
  AddOdometry();
  entries.push_back(CloudEntry("/few", 101, "lidar", {{1, 1, 1, 0}}));
  entries.push_back(CloudEntry("/registered", 101, "odom", {100, {kPost.x, kPost.y, 2, 0}}));
  EXPECT_EQ(Open().plan().cloud_topic, "/points");
  EXPECT_EQ(Open("few").plan().cloud_topic, "/few");
  EXPECT_THAT(Refusal([&] { Open("/odom"); }), HasSubstr("they are on /few, /points, /registered"));
  BagSource source = Open("/registered");
  std::optional<BagEvent> event = source.Next();
  while (event.value().content.index() == 0) event = source.Next();
  EXPECT_NEAR(std::get<Cloud>(event->content).xyz[0], Frame(Truth(101)).ToLocal(kPost).x, 1e-3);
}

TEST_F(BagSourceTest, FollowsFixesWhereThereIsNothingBetter) {
  const LocalFrame frame({-33, 151});
  for (int tick = 0; tick <= 50; ++tick) {
    const double time_s = 100 + 0.2 * tick;
    const Vec2 antenna = Frame(Truth(time_s)).ToWorld({1, 0}) - Direction(0.5);
    entries.push_back(FixEntry(time_s, frame.ToGeodetic(antenna)));
  }
  BagSource source = Open();
  int poses = 0;
  for (; const auto event = source.Next(); ++poses) {
    const Pose& pose = std::get<Pose>(event->content);
    const Pose2 truth = Truth(pose.time_s());
    ASSERT_LT(Distance(Vec2{pose.x_m(), pose.y_m()} + Direction(0.5), truth.position), 0.1);
    ASSERT_NEAR(pose.heading_rad(), truth.heading, Radians(5));
  }
  EXPECT_NEAR(poses, 500, 1);
  EXPECT_NEAR(source.frame()->origin().lat_deg, -33, 1e-9);
}

TEST_F(BagSourceTest, GivesCloudsAloneWithoutPoses) {
  entries.clear();
  AddClouds("/points");
  BagSource source = Open();
  EXPECT_EQ(source.plan().pose_topic, "");
  EXPECT_FALSE(source.plan().mount);
  for (int sweep = 0; sweep < 30; ++sweep) {
    EXPECT_EQ(std::get<Cloud>(source.Next().value().content).size(), 2);
  }
  EXPECT_FALSE(source.Next());
}

TEST_F(BagSourceTest, BringsFarCoordinatesHomeAndInventsNoPosesInAGap) {
  for (const double time_s : {100.0, 100.05, 200.0}) {
    entries.push_back(OdometryEntry("/odom", time_s, {"utm", "base_link", {{4e5, 5e6 + time_s}}}));
  }
  BagSource source = Open();
  for (const double y_m : {0.0, 0.02, 0.04, 100.0}) {
    EXPECT_NEAR(std::get<Pose>(source.Next().value().content).y_m(), y_m, 1e-6);
  }
  EXPECT_FALSE(source.Next());
}

TEST(RealBag, MovesAsItsOwnTwistSays) {
  SKIP_WITHOUT("bags/evo");
  const auto bag = OutsideFile("bags/evo/nav2_turtlebot.mcap");
  BagSource source(bag);
  EXPECT_EQ(source.plan().pose_topic + " " + source.plan().base_frame, "/odom base_footprint");
  BagReader odometry(bag, "/odom");
  RosMessage message = odometry.Next().value();
  double distance_m = 0;
  double disagreement_m = 0;
  while (const auto event = source.Next()) {
    while (*message.stamp_s < event->time_s) message = odometry.Next().value();
    const double speed = std::get<Pose>(event->content).speed_m_s();
    distance_m += 0.02 * std::abs(speed);
    disagreement_m +=
        0.02 * std::abs(speed - std::get<RosOdometry>(message.content).velocity_m_s.x());
  }
  EXPECT_GT(distance_m, 20);
  EXPECT_LT(disagreement_m, 0.02 * distance_m);
}

}  // namespace
}  // namespace screeway
