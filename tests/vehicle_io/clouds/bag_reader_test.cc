#include "vehicle_io/clouds/bag_reader.h"

#include <random>

#include "common/mcap/writer.h"
#include "tests/support/test_support.h"
#include "tests/vehicle_io/clouds/bag_fixture.h"

namespace screeway {
namespace {

using ::testing::ElementsAre;
using ::testing::FloatNear;
using ::testing::HasSubstr;

RosMessage Decoded(const BagEntry& entry) {
  RosMessage message;
  message.type = entry.type;
  DecodeRosMessage(entry.cdr, message);
  return message;
}

std::vector<BagEntry> OneOfEach() {
  return {CloudEntry("/points", 1.5, "/lidar", {{1, 2, 3, 0}}),
          OdometryEntry("/odom", 2, {"odom", "base_link", {{7, 8}, kPi / 2}}),
          FixEntry(3, {40, -80}, 1), TfEntry("/tf", 4, {{"a", "b", {}}, {"b", "c", {}, 9}})};
}

TEST(BagReader, DecodesEachTypeUnderEachCompression) {
  for (const std::string compression : {"", "zstd", "lz4"}) {
    const Scratch scratch;
    WriteBag(scratch.Path("a.mcap"), OneOfEach(), compression);
    BagReader reader(scratch.Path("a.mcap"));
    const RosMessage cloud = reader.Next().value();
    EXPECT_EQ(cloud.topic + " " + cloud.frame, "/points lidar");
    EXPECT_EQ(cloud.stamp_s, 1.5);
    EXPECT_THAT(std::get<RosCloud>(cloud.content).cloud.xyz, ElementsAre(1, 2, 3));
    const auto odometry = std::get<RosOdometry>(reader.Next().value().content);
    EXPECT_TRUE(
        (odometry.transform.pose * Eigen::Vector3d(1, 0, 0)).isApprox(Eigen::Vector3d(7, 9, 0)));
    EXPECT_EQ(odometry.velocity_m_s, Eigen::Vector3d(1, 2, 3));
    EXPECT_EQ(odometry.turn_rad_s, Eigen::Vector3d(4, 5, 6));
    const auto fix = std::get<RosFix>(reader.Next().value().content);
    EXPECT_EQ(fix.quality, FixQuality::kDifferential);
    EXPECT_EQ(fix.position->lon_deg, -80);
    EXPECT_EQ(fix.ellipsoid_height_m, 250);
    const auto transforms = std::get<std::vector<RosTransform>>(reader.Next().value().content);
    EXPECT_EQ(transforms.at(1).pose.translation().z(), 9);
    EXPECT_FALSE(reader.Next());
  }
  EXPECT_FALSE(std::get<RosFix>(Decoded(FixEntry(1, {40, -80}, -1)).content).position);
}

TEST(BagReader, ReadsAnOrganisedCloudWithPaddedRowsInBigEndian) {
  CdrWriter rows(/*big_endian=*/true);
  rows.Put(3.F, 1.F, std::int16_t{-2}, 50'000'000, 0).Put(NAN, 1.F, std::int16_t{0}, 0, 0);
  CdrWriter cdr(/*big_endian=*/true);
  cdr.Header(5, "lidar").Put(2, 1, 4);
  cdr.Text("z").Put(0, '\7', 1).Text("x").Put(4, '\7', 1);
  cdr.Text("y").Put(8, '\3', 1).Text("t").Put(12, '\6', 1);
  cdr.Put('\1', 16, 20).Bytes(rows.bytes().substr(4));
  const auto cloud =
      std::get<RosCloud>(Decoded({"", "sensor_msgs/PointCloud2", 0, cdr.bytes()}).content);
  EXPECT_THAT(cloud.cloud.xyz, ElementsAre(1, -2, 3));
  EXPECT_THAT(cloud.offsets_s, ElementsAre(0.05F));
}

TEST(BagReader, UnderstandsEachWayOfTimingPoints) {
  const auto offsets = [](double first, double last) {
    const BagEntry entry = CloudEntry("", 1.7e9, "", {{1, 0, 0, first}, {2, 0, 0, last}});
    return std::get<RosCloud>(Decoded(entry).content).offsets_s;
  };
  for (const auto& [first, last] : {std::pair(0.0, 0.1),
                                    {0, 1e8},
                                    {1.7e9, 1.7e9 + 0.1},
                                    {1.7e18, 1.7e18 + 1e8},
                                    {500, 500.1}}) {
    EXPECT_THAT(offsets(first, last), ElementsAre(FloatNear(0, 1e-5), FloatNear(0.1, 1e-5)))
        << last;
  }
  EXPECT_THAT(offsets(-0.1, 0), ElementsAre(-0.1F, 0));
  EXPECT_THAT(offsets(0, NAN), ElementsAre());
  EXPECT_THAT(offsets(0, 100), ElementsAre());
}

TEST(BagReader, GoesThroughAFolderInOrderAndPastDamage) {
  const Scratch scratch;
  BagEntry cut = FixEntry(2, {});
  cut.cdr.resize(30);
  WriteBag(scratch.Path("drive_10.mcap"), {FixEntry(3, {})});
  WriteBag(scratch.Path("drive_9.mcap"), {{"/chat", "std_msgs/msg/String", 1, "?"}, cut});
  for (const std::string& bag : {scratch.Path(""), scratch.Write("metadata.yaml", "")}) {
    EXPECT_TRUE(IsBag(bag));
    BagReader reader(bag);
    EXPECT_EQ(reader.Next().value().type, "std_msgs/msg/String");
    EXPECT_EQ(reader.Next().value().log_time_s, 3);
    EXPECT_EQ(reader.damaged(), 1);
    EXPECT_THAT(reader.first_damage(), HasSubstr("drive_9.mcap: /fix at 2.000 s: offset 28"));
  }
}

TEST(BagReader, TellsBagsFromOtherThingsAndSaysHowToUnpack) {
  const Scratch scratch;
  EXPECT_FALSE(IsBag(scratch.Path("")));
  EXPECT_FALSE(IsBag(scratch.Path("absent.mcap")));
  scratch.Write("drive_0.db3.zstd", "packed");
  EXPECT_TRUE(IsBag(scratch.Path("")));
  EXPECT_THAT(Refusal([&] { BagReader(scratch.Path("")).Next(); }), HasSubstr("zstd -d"));
  mcap::Writer writer(scratch.Path("run.mcap"), {});
  writer.Write(mcap::Channel{1, 0, "pose", "protobuf"});
  writer.Close();
  EXPECT_FALSE(IsBag(scratch.Path("run.mcap")));
}

TEST(BagReader, DamagedBytesGiveAMessageOrAnInputError) {
  std::mt19937 dice(1);
  int refused = 0;
  for (const BagEntry& sound : OneOfEach()) {
    for (int trial = 0; trial < 3000; ++trial) {
      BagEntry entry = sound;
      if (trial % 4 == 0) entry.cdr.resize(1 + dice() % entry.cdr.size());
      entry.cdr[dice() % entry.cdr.size()] = static_cast<char>(dice());
      refused += !Refusal([&] { Decoded(entry); }).empty();
    }
  }
  EXPECT_GT(refused, 2000);
}

TEST(BagReader, CountsTheMessagesOfRealBags) {
  SKIP_WITHOUT("bags");
  using Counts = std::map<std::string, int>;
  const auto count = [](const std::string& name) {
    EXPECT_TRUE(IsBag(OutsideFile("bags/" + name)));
    BagReader reader(OutsideFile("bags/" + name));
    Counts counts;
    while (const auto message = reader.Next()) ++counts[message->topic];
    EXPECT_EQ(reader.first_damage(), "");
    return counts;
  };
  EXPECT_EQ(count("evo/nav2_turtlebot.mcap"),
            (Counts{{"/odom", 2639}, {"/tf", 5422}, {"/tf_static", 1}, {"/amcl_pose", 135}}));
  EXPECT_EQ(count("rosbag2/mcap/cdr_test"), (Counts{{"/test_topic", 3}, {"/array_topic", 4}}));
  EXPECT_EQ(count("rosbag2/mcap/talker"), (Counts{{"/rosout", 10}, {"/topic", 10}}));
}

}  // namespace
}  // namespace screeway
