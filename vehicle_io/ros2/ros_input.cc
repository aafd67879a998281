#include "vehicle_io/ros2/ros_input.h"

#include <fmt/format.h>

#include <bit>
#include <set>

#include "common/bus/steady_time.h"
#include "common/input_error.h"
#include "common/io/log.h"

namespace screeway {

RosInput::RosInput(const DdsNetwork& network, std::string topic, Wish wish)
    : network_(network), topic_(std::move(topic)), wish_(std::move(wish)) {
  SuitPublishers();
}

void RosInput::SuitPublishers() {
  if (std::exchange(generation_, network_.generation()) == network_.generation()) return;
  std::string type;
  Delivery delivery = wish_.delivery;
  for (const Endpoint& publisher : network_.Endpoints(true, topic_)) {
    if (std::ranges::count(wish_.types, publisher.type) == 0) continue;
    if (type.empty()) type = publisher.type;
    delivery = {delivery.reliable && publisher.delivery.reliable,
                delivery.latched && publisher.delivery.latched};
  }
  if (reader_ && (type.empty() || (type == type_ && delivery == delivery_))) return;
  type_ = type.empty() ? wish_.types.front() : type;
  delivery_ = delivery;
  reader_.emplace(network_, topic_, type_, delivery_, wish_.depth);
}

std::vector<RosMessage> RosInput::Take(double now_s) {
  const double steady_s = SteadyTime();
  std::vector<RosMessage> messages;
  for (const DdsSample& sample : reader_->Take()) {
    RosMessage message;
    message.topic = topic_;
    message.type = type_;
    message.log_time_s = now_s - std::max(steady_s - sample.arrival_s, 0.0);
    try {
      DecodeRosMessage(sample.bytes, message);
    } catch (const InputError& error) {
      damage_ = fmt::format("a message on {} cannot be read: {}", topic_, error.what());
      if (std::has_single_bit(++damaged_))
        LogWarning(fmt::format("{} ({} so far)", damage_, damaged_));
      continue;
    }
    damage_.clear();
    ++received_;
    arrivals_.Note(now_s);
    frame_ = message.frame;
    messages.push_back(std::move(message));
  }
  SuitPublishers();
  return messages;
}

bool RosInput::AwaitsLatched() const {
  return delivery_.latched && received_ + damaged_ < network_.Endpoints(true, topic_).size();
}

std::string RosInput::Trouble(double now_s, double patience_s) const {
  if (arrivals_.Age(now_s) < patience_s) return "";
  const std::vector<Endpoint> publishers = network_.Endpoints(true, topic_);
  if (std::ranges::count(publishers, type_, &Endpoint::type) > 0)
    return damage_.empty() ? topic_ + " is silent" : damage_;
  if (!publishers.empty())
    return fmt::format("{} carries {:.100}, not {}", topic_, publishers.front().type,
                       wish_.types.front());
  std::set<std::string> others;
  for (const Endpoint& publisher : network_.Endpoints(true)) {
    if (std::ranges::count(wish_.types, publisher.type) > 0) others.insert(publisher.topic);
  }
  const std::string nobody =
      fmt::format("nobody publishes {} in domain {}", topic_, network_.domain_id());
  return others.empty() ? nobody
                        : fmt::format("{}; its type is on {:.300}", nobody,
                                      fmt::to_string(fmt::join(others, ", ")));
}

}  // namespace screeway
