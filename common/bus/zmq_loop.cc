#include "common/bus/zmq_loop.h"

#include <utility>
#include <zmq_addon.hpp>

#include "common/bus/bus_socket.h"
#include "common/bus/random_token.h"
#include "common/io/log.h"
#include "proto/daemons.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {
namespace {

using std::chrono::milliseconds;

constexpr milliseconds kLongestWait{20};
constexpr milliseconds kRealVehicleWait{2};
constexpr milliseconds kProbePeriod{10};
constexpr milliseconds kLongestDrain{5000};
constexpr int kReconnectMs = 20;
constexpr int kLingerMs = 100;
// Timers get their turn after this many messages, however many more wait.
constexpr int kMessagesPerTurn = 200;

double LastTickBy(double time_s) {
  // Rounding must not lose a tick that is due exactly.
  return std::floor(time_s * topics::kClock.rate_hz + 1e-6) / topics::kClock.rate_hz;
}

}  // namespace

struct ZmqLoop::Sockets {
  zmq::context_t context;
  zmq::socket_t publisher{context, zmq::socket_type::pub};
  zmq::socket_t subscriber{context, zmq::socket_type::sub};
};

ZmqLoop::ZmqLoop(const BusAddress& bus)
    : sockets_(std::make_unique<Sockets>()), bus_(bus), life_(RandomToken()) {
  for (zmq::socket_t* socket : {&sockets_->publisher, &sockets_->subscriber}) {
    socket->set(zmq::sockopt::reconnect_ivl, kReconnectMs);
    DropSilentConnections(*socket);
    if (bus.keys.secret_key.empty()) continue;
    socket->set(zmq::sockopt::curve_serverkey, bus.keys.bus_key);
    socket->set(zmq::sockopt::curve_publickey, bus.keys.public_key);
    socket->set(zmq::sockopt::curve_secretkey, bus.keys.secret_key);
  }
  // Nothing queues for a bus that is away, so nothing stale is sent when it returns.
  sockets_->publisher.set(zmq::sockopt::immediate, true);
  sockets_->publisher.set(zmq::sockopt::linger, kLingerMs);
  sockets_->subscriber.set(zmq::sockopt::linger, 0);
  sockets_->publisher.connect(bus.ToConnect(BusAddress::kPublishers));
  sockets_->subscriber.connect(bus.ToConnect(BusAddress::kSubscribers));
  Subscribe(topics::kClock, [this](const Clock& clock) {
    if (!leads_clock_) SetTime(clock.time_s());
  });
}

ZmqLoop::~ZmqLoop() = default;

void ZmqLoop::LeadClock(double speed) {
  leads_clock_ = true;
  clock_runs_ = speed > 0;
  if (!clock_runs_) return;
  tick_length_ = std::chrono::duration_cast<WallClock::duration>(
      std::chrono::duration<double>(1 / (topics::kClock.rate_hz * speed)));
  next_tick_ = WallClock::now();
}

void ZmqLoop::LeadRealClock(double from_s) {
  SetTime(LastTickBy(from_s));
  LeadClock(1);
  clock_leaps_ = true;
}

void ZmqLoop::LeadClockByHand(double from_s) {
  LeadRealClock(from_s);
  clock_runs_ = false;
}

void ZmqLoop::AdvanceClockTo(double time_s) {
  if (LastTickBy(time_s) > LastTickBy(Now())) PublishTick(LastTickBy(time_s));
}

void ZmqLoop::KeepStep(std::function<bool()> ready) {
  ready_to_step_ = std::move(ready);
  Subscribe(topics::kRollCall, [this](const Sync& call) { unanswered_round_ = call.token(); });
}

bool ZmqLoop::Join(const std::string& daemon, const std::function<bool()>& give_up) {
  daemon_ = daemon;
  // Subscriptions reach the bus in order, so the probe's echo proves that the earlier ones have
  // arrived too.
  Subscribe(topics::kPresence, [this](const Presence& presence) {
    if (presence.token() == awaited_token_) awaited_token_ = 0;
  });
  WallClock::time_point complain_at = WallClock::now() + kLongestDrain;
  const bool joined = RoundTrip([&] {
    if (WallClock::now() > complain_at) {
      LogWarning(fmt::format(
          "{} does not answer yet. Is the bus running, and does it allow this --key?", bus_.text));
      complain_at = WallClock::time_point::max();
    }
    return give_up();
  });
  if (!joined) return false;
  next_report_ = WallClock::now();
  Presence presence;
  presence.set_daemon(daemon);
  presence.set_joined(true);
  Publish(topics::kPresence, presence);
  return true;
}

void ZmqLoop::Drain() {
  const WallClock::time_point limit = WallClock::now() + kLongestDrain;
  RoundTrip([&] { return WallClock::now() > limit || !bus_.IsServed(); });
}

bool ZmqLoop::RoundTrip(const std::function<bool()>& give_up) {
  Presence probe;
  probe.set_daemon(daemon_);
  probe.set_token(awaited_token_ = RandomToken());
  while (awaited_token_ != 0) {
    if (give_up()) return false;
    Publish(topics::kPresence, probe);
    const WallClock::time_point again = WallClock::now() + kProbePeriod;
    RunUntil([&] { return awaited_token_ == 0 || WallClock::now() > again; });
  }
  return true;
}

void ZmqLoop::PublishBytes(const TopicInfo& topic, std::string bytes) {
  SendFrame(sockets_->publisher, topic.name, ZMQ_SNDMORE);
  SendFrame(sockets_->publisher, bytes);
}

void ZmqLoop::RunUntil(const std::function<bool()>& done) {
  while (!done()) {
    const auto until_tick = std::chrono::ceil<milliseconds>(next_tick_ - WallClock::now());
    const milliseconds longest = clock_leaps_ ? kRealVehicleWait : kLongestWait;
    ReceiveWaitingMessages(clock_runs_ ? std::clamp(until_tick, milliseconds{0}, longest)
                                       : longest);
    if (clock_runs_ && WallClock::now() >= next_tick_) TickClock();
    while (FireDueTimer()) {
    }
    AnswerRollCall();
    ReportHealthIfDue();
  }
}

void ZmqLoop::AnswerRollCall() {
  if (unanswered_round_ == 0 || !ready_to_step_()) return;
  Sync answer;
  answer.set_token(std::exchange(unanswered_round_, 0));
  answer.set_daemon(daemon_);
  Publish(topics::kRollAnswer, answer);
}

void ZmqLoop::ReportHealthIfDue() {
  if (WallClock::now() < next_report_) return;
  next_report_ = WallClock::now() + kHealthPeriod;
  Health health;
  health.set_daemon(daemon_);
  health.set_life(life_);
  health.set_dropped(dropped());
  health.set_keeps_step(ready_to_step_ != nullptr);
  if (add_health_) add_health_(health);
  Publish(topics::kHealth, health);
}

void ZmqLoop::OnFirstSubscriber(const TopicInfo& topic) {
  sockets_->subscriber.set(zmq::sockopt::subscribe, topic.name);
}

void ZmqLoop::ReceiveWaitingMessages(milliseconds patience) {
  try {
    zmq::pollitem_t item{sockets_->subscriber.handle(), 0, ZMQ_POLLIN, 0};
    zmq::poll(&item, 1, patience);
    std::vector<zmq::message_t> frames;
    for (int count = 0; count < kMessagesPerTurn; ++count) {
      frames.clear();
      if (!zmq::recv_multipart(sockets_->subscriber, std::back_inserter(frames),
                               zmq::recv_flags::dontwait)) {
        return;
      }
      if (frames.size() >= 2) Deliver(frames[0].to_string_view(), frames[1].to_string_view());
    }
  } catch (const zmq::error_t& error) {
    if (error.num() != EINTR) throw;
  }
}

void ZmqLoop::TickClock() {
  const std::int64_t ticks =
      1 + (clock_leaps_ ? (WallClock::now() - next_tick_) / tick_length_ : 0);
  next_tick_ = std::max(next_tick_ + ticks * tick_length_, WallClock::now() - tick_length_);
  PublishTick(Now() + static_cast<double>(ticks) / topics::kClock.rate_hz);
}

void ZmqLoop::PublishTick(double time_s) {
  SetTime(time_s);
  // The bridge's timers go first, so that others hear of a time after its poses and scans.
  while (FireDueTimer()) {
  }
  Clock clock;
  clock.set_time_s(Now());
  Publish(topics::kClock, clock);
}

}  // namespace screeway
