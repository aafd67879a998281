#include "perception/scan/scan_queue.h"

#include "perception/scan/scan_check.h"

namespace screeway {
namespace {

// One second of scans at 10 Hz. Votes on an older scan would have expired anyway.
constexpr std::size_t kMostWaiting = 10;
constexpr const char* kPosesNeverCame = "the poses of its time did not come";

}  // namespace

void ScanQueue::Add(const Pose& pose) {
  motion_.Add(pose);
  pose_time_s_ = pose.time_s();
  while (!waiting_.empty() && Settle(waiting_.front())) waiting_.pop_front();
}

void ScanQueue::Add(const Scan& scan) {
  const std::string fault = CheckScan(scan);
  if (!fault.empty()) return loop_.Drop(topics::kScan, fault);
  if (waiting_.size() == kMostWaiting) {
    waiting_.pop_front();
    loop_.Drop(topics::kScan, kPosesNeverCame);
  }
  // A scan from the future, or from before a replay's seek, must not hold up those after it.
  while (!waiting_.empty() && waiting_.back().time_s() > scan.time_s()) {
    waiting_.pop_back();
    loop_.Drop(topics::kScan, kPosesNeverCame);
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
