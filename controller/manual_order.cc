#include "controller/manual_order.h"

#include <utility>

namespace screeway {
namespace {

bool Moves(const ManualDrive& drive) {
  return drive.speed_m_s() != 0 || drive.turn_rate_rad_s() != 0;
}

}  // namespace

void ManualOrder::FollowArming(double now_s, std::uint64_t arming) {
  const std::uint64_t ended = std::exchange(arming_, arming);
  if (ended == arming || ended == 0) return;
  order_.Clear();
  ended_s_ = now_s;
  unnamed_is_left_over_ |= unnamed_.expiry_s() > now_s && Moves(unnamed_);
}

void ManualOrder::Hear(double now_s, const ManualDrive& drive) {
  if (drive.arming() != 0) {
    if (drive.arming() == arming_) order_ = drive;
    return;
  }
  const bool paused = now_s - std::exchange(unnamed_heard_s_, now_s) > kLongestLifeSeconds;
  unnamed_ = drive;
  // A stop may overtake the first message of the order that it ends.
  const bool overtaken = arming_ == 0 && now_s - ended_s_ < kLongestLifeSeconds;
  unnamed_is_left_over_ = Moves(drive) && (overtaken || (unnamed_is_left_over_ && !paused));
  const bool owner_has_driven = order_.arming() != 0;
  if (arming_ != 0 && !unnamed_is_left_over_ && !owner_has_driven) order_ = drive;
}

}  // namespace screeway
