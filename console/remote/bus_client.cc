#include "console/remote/bus_client.h"

#include <fmt/format.h>

#include <set>

#include "common/bus/random_token.h"
#include "common/bus/request_desk.h"
#include "common/bus/signals.h"
#include "common/bus/steady_time.h"
#include "common/input_error.h"

namespace screeway {
namespace {

constexpr double kResendSeconds = 0.05;
constexpr int kSends = 60;

constexpr double kHeartbeatSeconds = 0.5;
// A long route must not be sent again before every daemon has read it.
constexpr double kBytesPerSecond = 2e6;

std::set<std::string> RunningBuses() {
  std::set<std::string> running;
  for (const auto& entry : std::filesystem::directory_iterator(RuntimeFolder())) {
    if (entry.path().extension() != ".in") continue;
    const std::string text = "ipc://" + std::filesystem::path(entry).replace_extension().string();
    if (BusAddress::Parse({text}).IsServed()) running.insert(text);
  }
  return running;
}

BusAddress FindBus(const BusChoice& choice) {
  if (!choice.address.empty()) {
    BusAddress bus = BusAddress::Parse(choice);
    if (!bus.IsServed()) throw std::runtime_error(fmt::format("no bus is running at {}", bus.text));
    return bus;
  }
  const std::set<std::string> running = RunningBuses();
  if (running.empty()) throw std::runtime_error("nothing is running; start 'screeway sim' first");
  if (running.size() > 1) {
    throw InputError(fmt::format("several systems are running; choose one with --bus: {}",
                                 fmt::join(running, ", ")));
  }
  return BusAddress::Parse({*running.begin(), choice.key_file});
}

}  // namespace

BusClient::BusClient(const BusChoice& choice) : address_(FindBus(choice)), loop_(address_) {
  loop_.Subscribe(topics::kReply, [this](const Reply& reply) {
    if (reply.id() == awaited_id_) reply_ = reply;
  });
  loop_.Subscribe(topics::kRequest,
                  [this](const Request& request) { stop_heard_ |= Stops(request); });
  loop_.Every(kHeartbeatSeconds, [this] { loop_.Publish(topics::kHeartbeat, Heartbeat()); });
}

bool BusClient::WaitUntil(double seconds, const std::function<bool()>& done) {
  const double end_s = SteadyTime() + seconds;
  loop_.RunUntil([&] { return done() || StopRequested() || SteadyTime() >= end_s; });
  return done();
}

void BusClient::AwaitClock() {
  if (WaitUntil(kSends * kResendSeconds, [this] { return loop_.Now() > 0; })) return;
  throw std::runtime_error(
      fmt::format("the vehicle is not heard on {}; see 'screeway status'", address_.text));
}

Reply BusClient::Ask(Request request, const std::string& who) {
  // A stop waits for nothing, and never expires.
  const bool expires = !Stops(request);
  if (expires) AwaitClock();
  awaited_id_ = RandomToken();
  request.set_id(awaited_id_);
  const double period_s =
      kResendSeconds + static_cast<double>(request.ByteSizeLong()) / kBytesPerSecond;
  // The planner may take seconds over a large field.
  const double patience_s =
      (request.has_orders() || request.has_preview() ? 3 : 1) * kSends * kResendSeconds;
  for (int sends = 0; sends * period_s < patience_s && !StopRequested(); ++sends) {
    if (stop_heard_ && Moves(request.mode())) {
      reply_.Clear();
      reply_.set_text("not armed: the vehicle has been stopped meanwhile");
      return reply_;
    }
    if (expires) request.set_expiry_s(loop_.Now() + kRequestLifeSeconds);
    loop_.Publish(topics::kRequest, request);
    if (WaitUntil(period_s, [this] { return reply_.id() == awaited_id_; })) return reply_;
  }
  throw std::runtime_error(fmt::format("the {} on {} does not answer", who, address_.text));
}

bool IsAnyRunning() { return !RunningBuses().empty(); }

Reply AskAndTell(BusClient& client, const Request& request) {
  const char* who = request.has_mode() ? "controller"
                    : request.vouch()  ? "perception daemon"
                                       : "planner";
  Reply reply = client.Ask(request, who);
  fmt::print(reply.accepted() ? stdout : stderr, "{}\n", reply.text());
  return reply;
}

}  // namespace screeway
