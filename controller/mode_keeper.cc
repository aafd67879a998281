#include "controller/mode_keeper.h"

#include <utility>

#include "common/io/log.h"
#include "proto/daemons.pb.h"

namespace screeway {
namespace {

constexpr std::size_t kMostDaemons = 256;

}  // namespace

ModeKeeper::ModeKeeper(EventLoop& loop, const Config& config, std::function<void()> on_change)
    : loop_(loop), desk_(loop), max_lapse_s_(config.safety().max_lapse_s()) {
  state_.set_mode_reason("it has not been armed");
  loop.Subscribe(topics::kRequest, [this, on_change](const Request& request) {
    if (!request.has_mode()) return;
    desk_.Answer(request, [&](Reply& reply) {
      Answer(request, reply);
      if (reply.accepted()) on_change();
    });
  });
  loop.Subscribe(topics::kVehicle, [this, on_change](const VehicleState& vehicle) {
    vehicle_ = vehicle;
    if (Disarm(vehicle.ended_arming() == arming_ ? vehicle.ended_because() : DeviceTrouble()))
      on_change();
  });
  loop.Subscribe(topics::kHealth, [this, on_change = std::move(on_change)](const Health& health) {
    if (!health.drives() || (lives_.size() == kMostDaemons && !lives_.contains(health.daemon())))
      return;
    const std::uint64_t earlier = std::exchange(lives_[health.daemon()], health.life());
    if (earlier != 0 && earlier != health.life() && Disarm(health.daemon() + " was restarted"))
      on_change();
  });
}

void ModeKeeper::Update(Condition condition) {
  condition_ = std::move(condition);
  const bool autonomous = mode() == MODE_AUTONOMOUS;
  const std::string lack = autonomous || !condition_.position ? condition_.missing_evidence : "";
  // When the clock leaps, the evidence was lacking meanwhile, though it may be back by now.
  if (std::abs(loop_.Now() - sound_at_s_) > max_lapse_s_) {
    Disarm(lack.empty() ? "the vehicle was not heard for a while" : lack);
  }
  if (lack.empty()) sound_at_s_ = loop_.Now();
  if (autonomous) Disarm(condition_.motion_fault);
  if (!state_.by_fault()) return;
  const std::string trouble = DeviceTrouble();
  const std::string& fault = trouble.empty() ? condition_.motion_fault : trouble;
  if (!fault.empty()) state_.set_mode_reason(fault);
}

std::string ModeKeeper::WhyHeld() const {
  if (!state_.by_fault()) return state_.mode_reason();
  const std::string hindrance = Hindrance(MODE_AUTONOMOUS);
  return hindrance.empty() ? "it waits to be armed after a fault (" + state_.mode_reason() + ")"
                           : hindrance;
}

ControllerState ModeKeeper::State() const {
  ControllerState state = state_;
  state.set_arming(arming_);
  state.set_evidence_fresh(condition_.missing_evidence.empty());
  state.set_hindrance(Hindrance(MODE_AUTONOMOUS));
  return state;
}

void ModeKeeper::Answer(const Request& request, Reply& reply) {
  const Mode mode = request.mode();
  const std::string hindrance = Hindrance(mode);
  if (!hindrance.empty()) return reply.set_text("not armed: " + hindrance);
  if (mode == MODE_AUTONOMOUS) state_.clear_armed_at();
  if (mode == MODE_AUTONOMOUS && !request.resume() && condition_.position) {
    *state_.mutable_armed_at() = *condition_.position;
  }
  reply.set_accepted(true);
  reply.set_text(mode == MODE_AUTONOMOUS ? "armed by the operator"
                 : mode == MODE_MANUAL   ? "taken over by the operator"
                 : mode == MODE_STOPPED  ? "stopped by the operator"
                                         : "disarmed by the operator");
  if (Stops(request) && !request.why().empty()) reply.set_text(request.why());
  LogInfo(reply.text());
  Enter(mode, reply.text(), Moves(mode) ? request.id() : 0);
}

std::string ModeKeeper::DeviceTrouble() const {
  for (const DeviceState& device : vehicle_.devices()) {
    if (!device.trouble().empty()) return device.name() + ": " + device.trouble();
  }
  return "";
}

// Manual driving is how a vehicle is brought out of a bad place, so it needs only the devices.
std::string ModeKeeper::Hindrance(Mode mode) const {
  if (!Moves(mode)) return "";
  if (std::string trouble = DeviceTrouble(); !trouble.empty()) return trouble;
  if (!condition_.position) return condition_.missing_evidence;
  if (mode == MODE_MANUAL || vehicle_.replayed()) return "";
  return condition_.motion_fault.empty() ? condition_.missing_evidence : condition_.motion_fault;
}

bool ModeKeeper::Disarm(const std::string& fault) {
  if (fault.empty() || arming_ == 0 || vehicle_.replayed()) return false;
  LogWarning("disarmed: " + fault);
  Enter(MODE_DISARMED, fault, 0);
  state_.set_by_fault(true);
  return true;
}

void ModeKeeper::Enter(Mode mode, const std::string& reason, std::uint64_t arming) {
  state_.set_mode(mode);
  state_.set_mode_reason(reason);
  state_.set_by_fault(false);
  arming_ = arming;
  sound_at_s_ = loop_.Now();
}

}  // namespace screeway
