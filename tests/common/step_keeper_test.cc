#include "common/bus/step_keeper.h"

#include "proto/daemons.pb.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

class LockStep : public testing::Test {
 protected:
  void Join(const std::string& daemon, bool keeps_step = true) {
    Health health;
    health.set_daemon(daemon);
    health.set_keeps_step(keeps_step);
    Pass(topics::kHealth, health.SerializeAsString());
  }
  void Say(const TopicInfo& topic, std::uint64_t token, const std::string& daemon = "") {
    Sync sync;
    sync.set_token(token);
    sync.set_daemon(daemon);
    Pass(topic, sync.SerializeAsString());
  }
  void Answer(const std::string& daemon) { Say(topics::kRollAnswer, last_["roll_call"], daemon); }
  void Pass(const TopicInfo& topic, const std::string& bytes) {
    keeper_.Note(now_, topic.name, bytes);
    keeper_.Tend(now_);
  }

  StepKeeper::Time now_;
  std::map<std::string_view, std::uint64_t> last_;  // The token that was last sent on each topic.
  StepKeeper keeper_{[this](const TopicInfo& topic, const std::string& bytes) {
    Sync sync;
    sync.ParseFromString(bytes);
    last_[topic.name] = sync.token();
  }};
};

TEST_F(LockStep, AStepEndsAfterARoundInWhichAllAnswerAndNonePublishes) {
  Say(topics::kSettle, 7);
  Join("dashboard", false);
  EXPECT_TRUE(last_.empty());
  Join("planner");
  Join("arbiter");
  Answer("planner");
  Pass(topics::kVotes, "");
  Answer("arbiter");
  Answer("planner");
  Say(topics::kSettle, 7);
  EXPECT_FALSE(last_.contains("all_done"));
  Answer("arbiter");
  EXPECT_EQ(last_["all_done"], 7);
}

TEST_F(LockStep, NeitherADeadDaemonNorAFloodHoldsTheClockForEver) {
  Join("planner");
  Join("arbiter");
  Say(topics::kSettle, 7);
  now_ += std::chrono::seconds(11);
  for (int round = 0; round < 100; ++round) {
    EXPECT_FALSE(last_.contains("all_done"));
    Pass(topics::kVotes, "");
    Join("planner");
    Pass(topics::kVotes, "");
    Answer("planner");
  }
  EXPECT_EQ(last_["all_done"], 7);
}

}  // namespace
}  // namespace screeway
