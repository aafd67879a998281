#include "console/run/run_statistics.h"

#include "common/conversions.h"
#include "common/io/words.h"
#include "proto/driving.pb.h"
#include "proto/operator.pb.h"

namespace screeway {
namespace {

constexpr std::size_t kMostTrajectoryPoses = 4096;
constexpr std::size_t kMostFaults = 1000;

}  // namespace

void Spread::Add(double seconds) {
  ++counts_[std::llround(1000 * seconds)];
  ++total_;
}

double Spread::Quantile(double share) const {
  auto rank = std::min(static_cast<std::int64_t>(share * static_cast<double>(total_)), total_ - 1);
  auto bin = counts_.begin();
  for (; rank >= bin->second; ++bin) rank -= bin->second;
  return static_cast<double>(bin->first) / 1000;
}

RunStatistics::RunStatistics(EventLoop& loop, Vehicle vehicle) {
  for (const TopicInfo& topic : topics::kAll) {
    loop.SubscribeBytes(
        topic, [count = &message_counts_[std::string(topic.name)]](std::string_view) { ++*count; });
  }
  SubscribeToTrajectory(loop, vehicle, [this](const Pose& pose) { Follow(pose); });
  loop.Subscribe(topics::kController, [this](const ControllerState& state) {
    if (!state.by_fault()) return holding_faults_.clear();
    if (faults_.size() < kMostFaults &&
        holding_faults_.insert(WithoutFigures(state.mode_reason())).second)
      faults_.push_back({state.time_s(), state.mode_reason()});
  });
  loop.Subscribe(topics::kScan, [this](const Scan& scan) { last_scan_s_ = scan.time_s(); });
  loop.Subscribe(topics::kCommand, [this](const DriveCommand& command) {
    if (last_scan_s_ > last_command_s_ && last_scan_s_ <= command.time_s()) {
      latencies_["scan_to_command"].Add(command.time_s() - last_scan_s_);
    }
    if (last_command_s_ >= 0) {
      latencies_["command_to_command"].Add(command.time_s() - last_command_s_);
    }
    last_command_s_ = command.time_s();
  });
}

// The trajectory always ends with the latest pose. The next pose replaces that one, unless it falls
// on the stride.
void RunStatistics::Follow(const Pose& pose) {
  if (!trajectory_.empty()) {
    distance_ += Distance(ToPose2(trajectory_.back()).position, ToPose2(pose).position);
    if ((poses_ - 1) % stride_ != 0) trajectory_.pop_back();
  }
  if (trajectory_.size() == kMostTrajectoryPoses) {
    for (std::size_t k = 1; k < kMostTrajectoryPoses / 2; ++k) trajectory_[k] = trajectory_[2 * k];
    trajectory_.resize(kMostTrajectoryPoses / 2);
    stride_ *= 2;
  }
  trajectory_.push_back(pose);
  ++poses_;
}

}  // namespace screeway
