#include "perception/scan/scan_queue.h"

#include "perception/scan/scan_check.h"

namespace screeway {
namespace {

// A second of the usual lidar. Votes on an older scan would have expired anyway.
constexpr std::size_t kMostWaiting = 10;

}  // namespace

void ScanQueue::Add(const Pose& pose) {
  motion_.Add(pose);
  pose_time_s_ = pose.time_s();
  while (!waiting_.empty() && Settle(waiting_.front())) waiting_.pop_front();
}

void ScanQueue::Add(const Scan& scan) {
  const std::string fault = CheckScan(scan);
  if (!fault.empty()) return loop_.Drop(topics::kScan, fault);
  // A scan from the future, or from before a replay's seek, must not hold up those after it.
  while (!waiting_.empty() &&
         (waiting_.size() == kMostWaiting || waiting_.back().time_s() > scan.time_s())) {
    waiting_.erase(waiting_.size() == kMostWaiting ? waiting_.begin() : waiting_.end() - 1);
    loop_.Drop(topics::kScan, "the poses of its time did not come");
  }
  if (!waiting_.empty() || !Settle(scan)) waiting_.push_back(scan);
}

bool ScanQueue::Settle(const Scan& scan) {
  if (motion_.Covers(ScanStart(scan), scan.time_s())) {
    handler_(scan, motion_);
    return true;
  }
  if (!pose_time_s_ || *pose_time_s_ < scan.time_s()) return false;
  loop_.Drop(topics::kScan, "there is a gap in the poses of its time");
  return true;
}

}  // namespace screeway
