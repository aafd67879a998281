#pragma once

#include <cstdint>

#include "common/geometry.h"
#include "proto/operator.pb.h"

namespace screeway {

// The hold-to-drive order in force. An order belongs to one arming, and never outlives it.
class ManualOrder {
 public:
  // No order lasts longer, so a sender that has been silent for this long has let go.
  static constexpr double kLongestLifeSeconds = 1;

  // Must be called whenever the mode may have changed. `arming` is 0 outside manual mode.
  void FollowArming(double now_s, std::uint64_t arming);
  void Hear(double now_s, const ManualDrive& drive);

  // The order has expired if nobody is driving.
  const ManualDrive& order() const { return order_; }

 private:
  ManualDrive order_;
  std::uint64_t arming_ = 0;
  double ended_s_ = -kInfinity;  // When the last arming for manual mode ended.
  // For senders that name no arming: their latest message, when it came, and whether it continues
  // an order that was given under an earlier arming.
  ManualDrive unnamed_;
  double unnamed_heard_s_ = -kInfinity;
  bool unnamed_is_left_over_ = false;
};

}  // namespace screeway
