#include "controller/manual_order.h"

#include <utility>

namespace screeway {

void ManualOrder::FollowArming(double now_s, std::uint64_t arming) {
  if (std::exchange(arming_, arming) == arming) return;
  order_.Clear();
  unnamed_is_left_over_ |= unnamed_.expiry_s() > now_s && unnamed_.speed_m_s() != 0;
}

void ManualOrder::Hear(double now_s, const ManualDrive& drive) {
  if (drive.arming() != 0) {
    if (drive.arming() == arming_) order_ = drive;
    return;
  }
  const bool paused = now_s - std::exchange(unnamed_heard_s_, now_s) > kLongestLifeSeconds;
  unnamed_ = drive;
  unnamed_is_left_over_ =
      drive.speed_m_s() != 0 && (arming_ == 0 || (unnamed_is_left_over_ && !paused));
  const bool owner_has_driven = order_.arming() != 0;
  if (arming_ != 0 && !unnamed_is_left_over_ && !owner_has_driven) order_ = drive;
}

}  // namespace screeway
