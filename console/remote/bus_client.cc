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

BusAddress FindBus(const BusChoice& choice) {
  if (!choice.address.empty()) {
    BusAddress bus = BusAddress::Parse(choice);
    if (!bus.IsServed()) throw std::runtime_error(fmt::format("no bus is running at {}", bus.text));
    return bus;
  }
  std::set<std::string> running;
  for (const auto& entry : std::filesystem::directory_iterator(RuntimeFolder())) {
    if (entry.path().extension() != ".in") continue;
    const std::string text = "ipc://" + std::filesystem::path(entry).replace_extension().string();
    if (BusAddress::Parse({text}).IsServed()) running.insert(text);
  }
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
  for (int sends = 0; sends < kSends && !StopRequested(); ++sends) {
    if (stop_heard_ && Moves(request.mode())) {
      reply_.Clear();
      reply_.set_text("not armed: the vehicle has been stopped meanwhile");
      return reply_;
    }
    if (expires) request.set_expiry_s(loop_.Now() + kRequestLifeSeconds);
    loop_.Publish(topics::kRequest, request);
    if (WaitUntil(kResendSeconds, [this] { return reply_.id() == awaited_id_; })) return reply_;
  }
  throw std::runtime_error(fmt::format("the {} on {} does not answer", who, address_.text));
}

}  // namespace screeway
