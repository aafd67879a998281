#include "console/run/recorded_run.h"

#include "common/bus/signals.h"
#include "common/io/recording.h"
#include "common/mcap/reader.h"
#include "planner/planner_node.h"

namespace screeway {

RecordedRun::RecordedRun(const Config& config, RunFolder& folder)
    : config_(config),
      folder_(folder),
      watch_(loop_, config, {.vehicle = Vehicle::kReplayed}, &folder) {
  folder.RecordTrajectory(loop_, Vehicle::kReplayed);
}

void RecordedRun::Read(const std::filesystem::path& recording, const std::string& start_map_file) {
  // A planner that hears no orders, and whose timers never fire, only keeps the map.
  constexpr std::array<TopicInfo, 3> kMapped{topics::kPose, topics::kVehicle, topics::kCells};
  ScriptedLoop mapping;
  PlannerNode mapper(mapping, config_, {start_map_file, folder_.map_file()});
  mcap::Reader reader(recording);
  Step step;
  for (auto message = reader.NextMessage(); message && !StopRequested();
       message = reader.NextMessage()) {
    const std::string& topic = reader.channels().at(message->channel_id).topic;
    step.set_time_s(LogSeconds(message->log_time));
    step.mutable_input()->set_topic(topic);
    loop_.Take(step, message->data);
    if (std::ranges::count(kMapped, topic, &TopicInfo::name) > 0) mapping.Take(step, message->data);
  }
  mapper.Finish();
}

int RecordedRun::Report(const Ending& ending) {
  watch_.End(ending);
  return watch_.Report({});
}

}  // namespace screeway
