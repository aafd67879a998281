// The contract of EventLoop, on the simulated loop and on the ZeroMQ one.
#include <chrono>

#include "common/bus/zmq_loop.h"
#include "common/simulated_loop.h"
#include "console/run/launcher.h"
#include "proto/operator.pb.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::ElementsAre;

// Runs the loop until `done`, with a time limit so that a test cannot hang.
void RunUntil(EventLoop& loop, const std::function<bool()>& done) {
  const auto limit = std::chrono::steady_clock::now() + std::chrono::seconds(30);
  loop.RunUntil([&] { return done() || std::chrono::steady_clock::now() > limit; });
  ASSERT_TRUE(done());
}

class RealBus {
 public:
  RealBus() { launcher_.Start("screeway-bus", {"--quiet", "--bus", address_.text}); }
  const BusAddress& address() const { return address_; }

 private:
  Scratch scratch_;
  BusAddress address_ = BusAddress::Parse({"ipc://" + scratch_.Path("bus")});
  Launcher launcher_;
};

class EventLoopContract : public testing::TestWithParam<std::string> {
 protected:
  EventLoopContract() {
    if (GetParam() == "Simulated") return;
    bus_ = std::make_unique<RealBus>();
    auto loop = std::make_unique<ZmqLoop>(bus_->address());
    loop->LeadClock(10);
    loop_ = std::move(loop);
  }

  EventLoop& loop() { return *loop_; }

  // Waits until the subscriptions so far have reached the bus.
  void Join() {
    const auto echoes = Collect(loop(), topics::kReply);
    loop().Every(0.1, [this] { loop().Publish(topics::kReply, Reply()); });
    RunUntil(loop(), [&] { return echoes->size() > 1; });
  }

 private:
  std::unique_ptr<RealBus> bus_;
  std::unique_ptr<EventLoop> loop_ = std::make_unique<SimulatedLoop>();
};

TEST_P(EventLoopContract, EverySubscriberHearsEveryMessageInOrder) {
  const auto first = Collect(loop(), topics::kPose);
  const auto second = Collect(loop(), topics::kPose);
  Join();
  for (int k = 0; k < 100; ++k) loop().Publish(topics::kPose, PoseAt(k, 0, 0));
  EXPECT_TRUE(first->empty()) << "no callback runs inside Publish";
  RunUntil(loop(), [&] { return first->size() == 100 && second->size() == 100; });
  for (std::size_t k = 0; k < first->size(); ++k) EXPECT_EQ((*first)[k].time_s(), k);
}

TEST_P(EventLoopContract, ACallbackThatPublishesFinishesFirst) {
  std::vector<std::string> events;
  loop().Subscribe(topics::kPose, [&](const Pose& pose) {
    events.emplace_back("begin");
    if (pose.x_m() == 0) loop().Publish(topics::kPose, PoseAt(0, 1, 0));
    events.emplace_back("end");
  });
  Join();
  loop().Publish(topics::kPose, PoseAt(0, 0, 0));
  RunUntil(loop(), [&] { return events.size() == 4; });
  EXPECT_THAT(events, ElementsAre("begin", "end", "begin", "end"));
}

TEST_P(EventLoopContract, ATopicIsNotMatchedByItsPrefix) {
  const auto poses = Collect(loop(), topics::kPose);
  Join();
  loop().Publish(Topic<Pose>{{"pose2", "Pose", 0, 100}}, PoseAt(1, 0, 0));
  loop().Publish(topics::kPose, PoseAt(2, 0, 0));
  RunUntil(loop(), [&] { return !poses->empty(); });
  EXPECT_EQ(poses->at(0).time_s(), 2);
}

TEST_P(EventLoopContract, BadMessagesAreCountedAndDropped) {
  const auto poses = Collect(loop(), topics::kPose);
  Join();
  loop().PublishBytes(topics::kPose, "\xff\xff\xff");
  std::string too_large;  // Repeated fields merge, so only its size is wrong.
  while (too_large.size() <= topics::kPose.max_bytes)
    too_large += PoseAt(1, 0, 0).SerializeAsString();
  loop().PublishBytes(topics::kPose, too_large);
  loop().Publish(topics::kPose, PoseAt(0, NAN, 0));
  loop().Publish(topics::kPose, PoseAt(0, 1e9, 0));
  loop().Publish(topics::kPose, PoseAt(7, 0, 0));
  RunUntil(loop(), [&] { return !poses->empty(); });
  EXPECT_EQ(poses->at(0).time_s(), 7);
  // With ZeroMQ the bus drops the oversized message, so the loop does not count it.
  EXPECT_EQ(loop().dropped(), GetParam() == "Zmq" ? 3 : 4);
}

TEST_P(EventLoopContract, TimersFireOnTheirPeriodAndPhase) {
  std::vector<double> plain;
  std::vector<double> shifted;
  loop().Every(0.2, [&] { plain.push_back(loop().Now()); });
  loop().Every(
      0.5, [&] { shifted.push_back(loop().Now()); }, 0.04);
  RunUntil(loop(), [&] { return plain.size() == 3; });
  EXPECT_THAT(plain, ElementsAre(0.2, 0.4, 0.6));
  EXPECT_THAT(shifted, ElementsAre(0.04, 0.54));
}

INSTANTIATE_TEST_SUITE_P(BothLoops, EventLoopContract, testing::Values("Simulated", "Zmq"),
                         [](const auto& loop) { return loop.param; });

TEST(ZmqLoop, FollowsTheClockTopicThroughLeapsAndRestarts) {
  const RealBus bus;
  ZmqLoop loop(bus.address());
  std::vector<double> ticks;
  loop.Every(1, [&] { ticks.push_back(loop.Now()); });
  for (const double time_s : {0.5, 1.0, 9.5, 2.2, 3.0}) {
    Clock clock;
    clock.set_time_s(time_s);
    RunUntil(loop, [&] {
      if (loop.Now() != time_s) loop.Publish(topics::kClock, clock);
      return loop.Now() == time_s;
    });
  }
  EXPECT_THAT(ticks, ElementsAre(1.0, 9.5, 3.0));
}

}  // namespace
}  // namespace screeway
