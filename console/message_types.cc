#include "console/message_types.h"

#include <stdexcept>

#include "proto/bridge.pb.h"
#include "proto/cells.pb.h"
#include "proto/daemons.pb.h"
#include "proto/driving.pb.h"
#include "proto/operator.pb.h"
#include "proto/planning.pb.h"
#include "proto/sensors.pb.h"
#include "proto/tracks.pb.h"
#include "proto/viewing.pb.h"

namespace screeway {

std::unique_ptr<google::protobuf::Message> NewMessageFor(const TopicInfo& topic) {
  // One type from each .proto file: the linker drops a file that nothing names.
  for (const auto* sample :
       {CellBatch::descriptor(), Journal::descriptor(), MapView::descriptor(),
        Mission::descriptor(), Pose::descriptor(), Request::descriptor(), Tracks::descriptor(),
        VehicleState::descriptor(), Votes::descriptor(), Work::descriptor()}) {
    if (const auto* type = sample->file()->FindMessageTypeByName(std::string(topic.type))) {
      return std::unique_ptr<google::protobuf::Message>(
          google::protobuf::MessageFactory::generated_factory()->GetPrototype(type)->New());
    }
  }
  throw std::logic_error("no type is named " + std::string(topic.type));
}

}  // namespace screeway
