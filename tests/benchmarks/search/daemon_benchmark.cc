// Drives a world, and times the planner from the arrival of each cell batch to its answer for all
// the goal voter's query points.
//
// The planner that drives repairs its costs in its own cycle, before the request comes. So a second
// one is timed, which has no cycle and is asked straight after each batch.
#include <fmt/core.h>

#include "common/config.h"
#include "common/conversions.h"
#include "common/daemon.h"
#include "common/input_error.h"
#include "common/simulated_loop.h"
#include "console/nodes.h"
#include "console/run/run_operator.h"
#include "planner/planner_node.h"
#include "tests/benchmarks/search/cpu_time.h"
#include "vehicle_io/bridge_node.h"
#include "vehicle_io/sim/simulator.h"
#include "vehicle_io/sim/world_file.h"

namespace screeway {
namespace {

constexpr double kTimeoutSeconds = 1800;

class TimedPlanner {
 public:
  TimedPlanner(EventLoop& system, const Config& config) : planner_(loop_, config, {}) {
    for (const TopicInfo& topic :
         std::array<TopicInfo, 2>{topics::kQueryPoints, topics::kRequest}) {
      system.SubscribeBytes(topic, [this, topic](std::string_view bytes) {
        loop_.PublishBytes(topic, std::string(bytes));
        loop_.RunFor(0);
      });
    }
    system.Subscribe(topics::kPose, [this](const Pose& pose) {
      loop_.Publish(topics::kPose, pose);
      loop_.RunFor(0);
    });
    system.Subscribe(topics::kCostRequest, [this](const CostRequest& asked) { request_ = asked; });
    system.SubscribeBytes(topics::kCells, [this](std::string_view batch) { Time(batch); });
    loop_.Subscribe(topics::kCostReply, [this](const CostReply& reply) {
      routed_ = std::ranges::any_of(reply.costs_m(), [](float cost) { return cost >= 0; });
    });
  }

  // The time of each batch, from the first that yields a planned route, so with the first search.
  const std::vector<double>& times_ms() const { return times_ms_; }

 private:
  void Time(std::string_view batch) {
    const double begin = CpuTimeMs();
    loop_.PublishBytes(topics::kCells, std::string(batch));
    loop_.Publish(topics::kCostRequest, request_);
    loop_.RunFor(0);
    if (routed_ || !times_ms_.empty()) times_ms_.push_back(CpuTimeMs() - begin);
  }

  SimulatedLoop loop_;  // Its time stands still.
  PlannerNode planner_;
  CostRequest request_;
  bool routed_ = false;
  std::vector<double> times_ms_;
};

std::vector<double> Drive(const std::string& world_file) {
  const Config config = LoadConfig({});
  const World world = LoadWorld(world_file);
  Duties duties{.arms = true, .timeout_s = kTimeoutSeconds};
  for (const World::Goal& goal : world.goals())
    *duties.orders.add_tasks()->mutable_goal()->mutable_place() = ToPoint({goal.x(), goal.y()});
  SimulatedLoop loop;
  BridgeNode bridge(loop, config, MakeSimulator(config, {world_file, 0, {}}));
  std::vector<std::unique_ptr<Node>> nodes;
  for (const NodeKind& kind : NodesOf(config, {})) nodes.push_back(kind.make(loop));
  RunOperator run_operator(loop, config, duties);
  TimedPlanner timed(loop, config);
  loop.RunUntil([&] { return run_operator.finished(); });
  if (timed.times_ms().empty()) throw std::runtime_error(world_file + ": no route was found");
  return timed.times_ms();
}

void Print(const std::string& name, std::vector<double> times_ms) {
  std::ranges::sort(times_ms);
  const std::size_t count = times_ms.size();
  fmt::print("{}: {} batches, median {:.2f} ms, p99 {:.2f} ms, max {:.2f} ms\n", name, count,
             times_ms[count / 2], times_ms[(99 * count + 99) / 100 - 1], times_ms.back());
}

int Run(const std::vector<std::string>& worlds) {
  if (worlds.empty()) throw InputError("give one or more worlds");
  std::vector<double> all;
  for (const std::string& world : worlds) {
    const std::vector<double> times_ms = Drive(world);
    Print(world, times_ms);
    all.insert(all.end(), times_ms.begin(), times_ms.end());
  }
  Print("all", all);
  return 0;
}

}  // namespace
}  // namespace screeway

int main(int argc, char** argv) {
  return screeway::ExitStatusOf(argv[0], [&] { return screeway::Run({argv + 1, argv + argc}); });
}
