#pragma once

#include <optional>

#include "vehicle_io/actuation/pacing.h"
#include "vehicle_io/clouds/ros_messages.h"
#include "vehicle_io/ros2/dds_network.h"

namespace screeway {

// A subscription that takes on the type of the topic's publishers, and asks for no more reliability
// or latching than they all offer.
class RosInput {
 public:
  struct Wish {
    std::vector<std::string> types;  // The likeliest first.
    Delivery delivery{.reliable = false};
    int depth = 100;
  };

  RosInput(const DdsNetwork& network, std::string topic, Wish wish);

  // The messages since the last call, without any that cannot be decoded. A message's log_time_s is
  // its arrival by the bridge's clock, which now reads `now_s`.
  std::vector<RosMessage> Take(double now_s);
  // Why no message has come for `patience_s`; empty if one has.
  std::string Trouble(double now_s, double patience_s) const;

  // Whether a publisher's latched message is yet to come. Fast DDS may take seconds to send it.
  bool AwaitsLatched() const;

  const std::string& topic() const { return topic_; }
  // The frame of the last message.
  const std::string& frame() const { return frame_; }
  const Arrivals& arrivals() const { return arrivals_; }
  std::uint64_t received() const { return received_; }
  std::uint64_t Lost() const { return damaged_ + (reader_ ? reader_->Lost() : 0); }

 private:
  void SuitPublishers();

  const DdsNetwork& network_;
  std::string topic_;
  Wish wish_;
  std::uint64_t generation_ = 0;
  std::string type_;
  Delivery delivery_;
  std::optional<DdsReader> reader_;
  Arrivals arrivals_;
  std::string frame_;
  std::string damage_;  // Why the last message could not be decoded; empty if it could.
  std::uint64_t received_ = 0;
  std::uint64_t damaged_ = 0;
};

}  // namespace screeway
