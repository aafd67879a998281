// screeway-bus: passes every message from its publisher to its subscribers.
#include <bit>
#include <zmq_addon.hpp>

#include "common/bus/bus_socket.h"
#include "common/bus/random_token.h"
#include "common/bus/signals.h"
#include "common/bus/step_keeper.h"
#include "common/daemon.h"
#include "common/input_error.h"
#include "common/io/log.h"
#include "proto/daemons.pb.h"

namespace screeway {
namespace {

constexpr const char* kName = "screeway-bus";
// ZeroMQ disconnects a peer that sends a larger frame, and a publisher then reconnects. A
// subscriber that disconnected from the bus would not, so the bus enforces the limit for it.
constexpr std::int64_t kLargestFrame = 8 * topics::kLarge;
constexpr int kMessagesPerTurn = 200;
constexpr char kSubscribe = 1;  // The first byte of a subscription.

using Frames = std::vector<zmq::message_t>;

bool Receive(zmq::socket_t& socket, Frames& frames) {
  frames.clear();
  return zmq::recv_multipart(socket, std::back_inserter(frames), zmq::recv_flags::dontwait)
      .has_value();
}

std::size_t LimitOf(std::string_view topic) {
  const auto* found = std::ranges::find(topics::kAll, topic, &TopicInfo::name);
  return found != topics::kAll.end() ? found->max_bytes : topics::kLarge;
}

class Bus {
 public:
  explicit Bus(BusAddress address) : address_(std::move(address)) {
    address_.CheckBusKey();
    if (address_.IsServed()) throw UnavailableError(fmt::format("{} is in use", address_.text));
    // Where ZeroMQ asks whether a client may join (RFC 27).
    doorman_.bind("inproc://zeromq.zap.01");
    to_subscribers_.set(zmq::sockopt::xpub_verbose, true);
    Bind(to_subscribers_, address_.ToBind(BusAddress::kSubscribers));
    Bind(from_publishers_, address_.ToBind(BusAddress::kPublishers));
    for (const TopicInfo& topic : StepKeeper::kHeard)
      SendFrame(from_publishers_, kSubscribe + std::string(topic.name));
    health_.set_daemon(kName);
    health_.set_life(RandomToken());
    health_.set_drives(true);
  }

  void Serve() {
    std::array<zmq::pollitem_t, 3> waiting{{{from_publishers_.handle(), 0, ZMQ_POLLIN, 0},
                                            {to_subscribers_.handle(), 0, ZMQ_POLLIN, 0},
                                            {doorman_.handle(), 0, ZMQ_POLLIN, 0}}};
    while (!StopRequested()) {
      try {
        zmq::poll(waiting, kHealthPeriod / 5);
        if (waiting[0].revents != 0) PassMessages();
        if (waiting[1].revents != 0) PassSubscription();
        if (waiting[2].revents != 0) AnswerTheDoor();
      } catch (const zmq::error_t& error) {
        if (error.num() != EINTR) throw;
      }
      steps_.Tend(std::chrono::steady_clock::now());
      ReportHealth();
    }
    address_.RemoveSocketFiles();
  }

 private:
  void Bind(zmq::socket_t& socket, const std::string& endpoint) const {
    // ZeroMQ deletes whatever is in the way of an ipc endpoint.
    const std::filesystem::path file = endpoint.substr(endpoint.find("://") + 3);
    if (endpoint.starts_with("ipc") && exists(file) && !is_socket(file)) {
      throw InputError(fmt::format("cannot listen on {}: a file is in the way", endpoint));
    }
    socket.set(zmq::sockopt::linger, 0);
    socket.set(zmq::sockopt::maxmsgsize, kLargestFrame);
    DropSilentConnections(socket);
    if (!address_.keys.secret_key.empty()) {
      socket.set(zmq::sockopt::curve_server, true);
      socket.set(zmq::sockopt::curve_secretkey, address_.keys.secret_key);
      socket.set(zmq::sockopt::zap_domain, kName);
    }
    if (zmq_bind(socket.handle(), endpoint.c_str()) != 0) {
      throw UnavailableError(
          fmt::format("cannot listen on {}: {}", endpoint, zmq_strerror(zmq_errno())));
    }
  }

  void PassMessages() {
    for (int count = 0; count < kMessagesPerTurn && Receive(from_publishers_, frames_); ++count) {
      const std::string_view topic = frames_[0].to_string_view();
      if (frames_.size() < 2 || topic.size() > topics::kSmall ||
          frames_[1].size() > LimitOf(topic)) {
        health_.set_dropped(health_.dropped() + 1);
        if (std::has_single_bit(health_.dropped())) {
          LogWarning(fmt::format("dropped a message that is too large or has one frame ({} so far)",
                                 health_.dropped()));
        }
        continue;
      }
      steps_.Note(std::chrono::steady_clock::now(), topic, frames_[1].to_string_view());
      SendFrame(to_subscribers_, topic, ZMQ_SNDMORE);
      // The payload is sent without a copy, since it may be a large scan.
      while (zmq_msg_send(frames_[1].handle(), to_subscribers_.handle(), 0) < 0 &&
             zmq_errno() == EINTR) {
      }
    }
  }

  void PassSubscription() {
    if (!Receive(to_subscribers_, frames_)) return;
    SendFrame(from_publishers_, frames_[0].to_string_view());
    // A new subscriber to `health` gets a report at once, so the controller notices a restarted
    // bus.
    if (frames_[0].to_string_view().ends_with(topics::kHealth.name)) next_report_ = {};
  }

  void AnswerTheDoor() {
    enum Frame { kVersion, kId, kDomain, kAddress, kIdentity, kMechanism, kKey };
    if (!Receive(doorman_, frames_)) return;
    const bool allowed =
        frames_.size() > kKey &&
        IsAllowed(frames_[kKey].to_string_view(), address_.keys, AllowedFolder(address_.key_file));
    if (!allowed)
      LogWarning("a key that is not allowed was tried from " + frames_.at(kAddress).to_string());
    for (const std::string& frame :
         {frames_.at(kVersion).to_string(), frames_.at(kId).to_string(),
          std::string(allowed ? "200" : "400"), std::string(), std::string()}) {
      SendFrame(doorman_, frame, ZMQ_SNDMORE);
    }
    SendFrame(doorman_, "");
  }

  void ReportHealth() {
    const auto now = std::chrono::steady_clock::now();
    if (now < next_report_) return;
    next_report_ = now + kHealthPeriod;
    Publish(topics::kHealth, health_.SerializeAsString());
  }

  void Publish(const TopicInfo& topic, const std::string& bytes) {
    SendFrame(to_subscribers_, topic.name, ZMQ_SNDMORE);
    SendFrame(to_subscribers_, bytes);
  }

  BusAddress address_;
  zmq::context_t context_;
  zmq::socket_t doorman_{context_, zmq::socket_type::rep};
  zmq::socket_t from_publishers_{context_, zmq::socket_type::xsub};
  zmq::socket_t to_subscribers_{context_, zmq::socket_type::xpub};
  Frames frames_;
  Health health_;
  StepKeeper steps_{std::bind_front(&Bus::Publish, this)};
  std::chrono::steady_clock::time_point next_report_;
};

}  // namespace
}  // namespace screeway

int main(int argc, char** argv) {
  return screeway::RunProgram(
      argc, argv, {screeway::kName, "The message bus.", {}},
      [](const screeway::DaemonSetup& setup) { screeway::Bus(setup.bus).Serve(); });
}
