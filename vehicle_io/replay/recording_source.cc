#include "vehicle_io/replay/recording_source.h"

#include "common/io/limits.h"
#include "common/topics.h"

namespace screeway {

std::optional<Cue> RecordingSource::Next() {
  while (const std::optional<mcap::Message> recorded = reader_.NextMessage()) {
    const std::string& topic = reader_.channels().at(recorded->channel_id).topic;
    if (topic == topics::kVehicle.name) NoteOrigin(*recorded);
    std::optional<Cue> cue;
    if (topic == topics::kPose.name) cue = Retime<Pose>(*recorded);
    if (topic == topics::kScan.name) cue = Retime<Scan>(*recorded);
    if (topic == topics::kFix.name) cue = Retime<GnssFix>(*recorded);
    if (topic == topics::kRequest.name && with_requests_) cue = Retime<Request>(*recorded);
    if (cue) return cue;
  }
  return std::nullopt;
}

void RecordingSource::NoteOrigin(const mcap::Message& vehicle_state) {
  VehicleState state;
  if (ParseWithinLimits(vehicle_state.data, state) && state.has_origin())
    origin_ = ToGeodetic(state.origin());
}

template <class Message>
std::optional<Cue> RecordingSource::Retime(const mcap::Message& recorded) {
  Message message;
  if (!ParseWithinLimits(recorded.data, message)) return std::nullopt;
  double time_s = static_cast<double>(recorded.log_time) / 1e9;
  if constexpr (requires { message.time_s(); }) {
    // On the bus, a recorder hears of a time only after the poses and scans of that time.
    time_s = std::max(time_s, message.time_s());
    message.set_time_s(message.time_s() + (timeline_.Place(time_s) - time_s));
  }
  return Cue{timeline_.Place(time_s), std::move(message)};
}

}  // namespace screeway
