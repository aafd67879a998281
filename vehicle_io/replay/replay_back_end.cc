#include "vehicle_io/replay/replay_back_end.h"

#include <utility>

#include "common/input_error.h"

namespace screeway {
namespace {

// Requests are held back at the start, since they are refused until poses come.
constexpr double kRequestDelaySeconds = 0.2;

}  // namespace

Readings ReplayBackEnd::Read(double now_s) {
  Readings readings;
  for (; next_ && next_->time_s <= now_s + 1e-6; Advance()) {
    if (auto* pose = std::get_if<Pose>(&next_->message)) readings.poses.push_back(std::move(*pose));
    if (auto* scan = std::get_if<Scan>(&next_->message)) readings.scans.push_back(std::move(*scan));
    if (auto* fix = std::get_if<GnssFix>(&next_->message))
      readings.fixes.push_back(std::move(*fix));
    auto* request = std::get_if<Request>(&next_->message);
    if (request == nullptr || (!requests_.empty() && requests_.back().id() == request->id()))
      continue;
    requests_.emplace_back(std::move(*request)).clear_expiry_s();
  }
  if (now_s > kRequestDelaySeconds) readings.requests = std::exchange(requests_, {});
  return readings;
}

VehicleState ReplayBackEnd::State() const {
  VehicleState state;
  state.set_replayed(true);
  state.set_source_ended(!next_);
  if (const auto origin = source_->Origin()) *state.mutable_origin() = ToGeoPoint(*origin);
  DeviceState& device = *state.add_devices();
  device.set_name("source");
  device.set_trouble(trouble_);
  return state;
}

void ReplayBackEnd::Advance() {
  try {
    next_ = source_->Next();
  } catch (const InputError& error) {
    // The run ends cleanly, so that the map of what came before is kept.
    trouble_ = error.what();
    next_.reset();
  }
}

}  // namespace screeway
