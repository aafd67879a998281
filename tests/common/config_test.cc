#include "common/config.h"

#include <google/protobuf/descriptor.pb.h>
#include <google/protobuf/dynamic_message.h>
#include <google/protobuf/text_format.h>

#include "common/io/limits.h"
#include "common/io/log.h"
#include "common/io/yaml_message.h"
#include "common/io/yaml_writer.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::HasSubstr;

std::string RefusalOf(const std::string& yaml) {
  const Scratch scratch;
  return Refusal([&] { LoadConfig({scratch.Write("mine.yaml", yaml), {}}); });
}

TEST(Config, ARetiredKeyIsAcceptedNamedOnceAndNotKept) {
  google::protobuf::FileDescriptorProto schema;
  ASSERT_TRUE(google::protobuf::TextFormat::ParseFromString(
      R"(name: "old.proto" syntax: "proto3" message_type { name: "Old"
         field { name: "gone_m" number: 1 type: TYPE_DOUBLE
                 options { [screeway.limits] { min: 1 retired: true } } }
         field { name: "kept_m" number: 2 type: TYPE_DOUBLE } })",
      &schema));
  google::protobuf::DescriptorPool pool;
  google::protobuf::DynamicMessageFactory factory;
  const std::unique_ptr<google::protobuf::Message> old(
      factory.GetPrototype(pool.BuildFile(schema)->message_type(0))->New());
  StartLogging("test", true);
  testing::internal::CaptureStderr();
  for (const char* setting : {"gone_m=3", "gone_m=4", "kept_m=2"}) MergeSetting(setting, *old);
  EXPECT_THAT(testing::internal::GetCapturedStderr(),
              testing::MatchesRegex("[^\n]* gone_m has no effect[^\n]*\n"));
  EXPECT_EQ(FindBrokenLimit(*old), "");
  EXPECT_EQ(ToYaml(*old), "kept_m: 2\n");
}

TEST(Config, Navlab2HasThePapersParameters) {
  const Config config = Navlab2();
  EXPECT_EQ(config.controller().cruise_speed_m_s(), 2);
  EXPECT_EQ(config.arcs().count(), 51);
  EXPECT_EQ(config.arcs().length_m(), 10);
  EXPECT_FALSE(config.arcs().reverse());
  EXPECT_EQ(config.arbiter().voters().at("obstacles").weight(), 0.9);
  EXPECT_EQ(config.arbiter().voters().at("goal").weight(), 0.1);
  EXPECT_FALSE(config.arbiter().voters().at("obstacles").veto());
  EXPECT_EQ(config.planner().cspace_radius_m(), 2);
  EXPECT_EQ(config.planner().buffer_radius_m(), 8);
  EXPECT_EQ(config.planner().buffer_cost(), 5);
  EXPECT_EQ(config.perception().min_points_per_cell(), 5);
  EXPECT_TRUE(config.obstacle_voter().unseen_is_free());
}

TEST(Config, AFileOverridesItsBaseAndASettingOverridesBoth) {
  const Scratch scratch;
  scratch.Write("fleet.yaml", "base: hmmwv\ncontroller: {cruise_speed_m_s: 4}\narcs: {count: 31}");
  const std::string file = scratch.Write("mine.yaml", "base: fleet.yaml\narcs: {reverse: false}");
  const Config config = LoadConfig({file, {"arcs.count=21", "arbiter.voters.goal.weight=0"}});
  EXPECT_EQ(config.vehicle().front_m(), 3.9);
  EXPECT_EQ(config.controller().cruise_speed_m_s(), 4);
  EXPECT_FALSE(config.arcs().reverse());
  EXPECT_EQ(config.arcs().count(), 21);
  EXPECT_EQ(config.arbiter().voters().at("goal").weight(), 0);
  EXPECT_TRUE(config.arbiter().voters().at("goal").required());
}

TEST(Config, ANameThatIsTooLongForAFileIsBadInput) {
  EXPECT_THAT(Refusal([] {
                LoadConfig({std::string(5000, 'x'), {}});
              }),
              testing::HasSubstr("is neither a file nor one of"));
}

TEST(Config, AFaultNamesTheFileTheLineAndTheCause) {
  EXPECT_THAT(
      RefusalOf("base: hmmwv\nvehicle:\n  widht_m: 2"),
      HasSubstr("mine.yaml:3: unknown key 'vehicle.widht_m'; did you mean 'vehicle.width_m'"));
  EXPECT_THAT(RefusalOf("base: hmmwv\nvehicle: {max_speed: 2}"),
              HasSubstr("'vehicle.max_speed_m_s'?"));
  EXPECT_THAT(RefusalOf("base: hmmwv\nvehicle:\n  width_m: 2,2"),
              HasSubstr(":3: vehicle.width_m must be a number"));
  EXPECT_THAT(RefusalOf("base: hmmwv\nvehicle: {width_m: -1}"), HasSubstr("at least 0.05, not -1"));
  EXPECT_THAT(RefusalOf("base: hmmwv\nvehicle: {width_m: .nan}"), HasSubstr("must be a number"));
  EXPECT_THAT(RefusalOf("base: hmmwv\narcs: {count: 5.5}"), HasSubstr("a whole number"));
  EXPECT_THAT(RefusalOf("base: hmmwv\narcs: {count: 5, count: 7}"), HasSubstr("given twice"));
  EXPECT_THAT(RefusalOf("base: hmmwv\narbiter: {voters: {goal: {weight: 1}, goal: {weight: 2}}}"),
              HasSubstr("arbiter.voters.goal is given twice"));
  EXPECT_THAT(RefusalOf("base: hmmwv\narcs: {count: 50}"), HasSubstr("must be odd"));
  EXPECT_THAT(RefusalOf("base: hmmwv\narcs:\n\tcount: 5"), HasSubstr("mine.yaml:3: not YAML"));
  EXPECT_THAT(RefusalOf("base: hmmwv\nversion: 2"), HasSubstr("version must be at most 1"));
  EXPECT_THAT(RefusalOf("arcs: {count: 5}"), HasSubstr("name a base"));
  EXPECT_THAT(RefusalOf("base: mine.yaml"), HasSubstr("in a circle"));
  EXPECT_THAT(RefusalOf(""), HasSubstr("is empty"));
  EXPECT_THAT(Refusal([] { Hmmwv({"arcs.count"}); }), HasSubstr("KEY=VALUE"));
}

TEST(Config, ReadsFilesAsEditorsSaveThem) {
  const Scratch scratch;
  const std::string text = "Base: hmmwv\r\nArcs:\r\n  Count: 31\r\n";
  std::string utf16 = "\xff\xfe";
  for (const char letter : text) utf16 += {letter, '\0'};
  for (const std::string& bytes :
       {"\xef\xbb\xbf" + text, utf16, std::string("base: hmmwv\rarcs: {count: 31}\r")}) {
    EXPECT_EQ(LoadConfig({scratch.Write("my vehicle.yaml", bytes), {}}).arcs().count(), 31);
  }
}

TEST(Config, ADeviceReplacesItsBasesAndItsFilesLieBesideTheFileThatNamesThem) {
  const Scratch scratch;
  const std::string dbc = scratch.Write("kit.dbc", "");
  const Config config = LoadConfig(
      {scratch.Write(
           "mine.yaml",
           "base: rover\nrangefinder: {metadata: os.json}\nactuation: {can: {dbc: kit.dbc}}\n"),
       {}});
  EXPECT_EQ(config.rangefinder().model(), "");
  EXPECT_EQ(config.rangefinder().metadata(), scratch.Path("os.json"));
  EXPECT_FALSE(config.actuation().has_mavlink());
  EXPECT_EQ(config.actuation().can().dbc(), dbc);
}

}  // namespace
}  // namespace screeway
