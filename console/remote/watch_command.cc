#include "console/remote/watch_command.h"

#include <fmt/format.h>
#include <google/protobuf/util/json_util.h>

#include "common/bus/signals.h"
#include "common/input_error.h"
#include "common/io/words.h"
#include "console/message_types.h"
#include "console/remote/bus_client.h"

namespace screeway {
namespace {

const TopicInfo& TopicNamed(const std::string& name) {
  std::vector<std::string> names;
  for (const TopicInfo& topic : topics::kAll) {
    if (topic.name == name) return topic;
    names.emplace_back(topic.name);
  }
  throw InputError(fmt::format("there is no topic '{}'; did you mean '{}'? The topics are {}", name,
                               NearestName(name, names), fmt::join(names, ", ")));
}

// With a count of 0, prints until Ctrl-C, or until the bus is gone.
int WatchTopic(const BusChoice& bus, const std::string& topic, int count) {
  if (count < 0) throw InputError("--count must not be negative");
  namespace protobuf = google::protobuf;
  const TopicInfo& info = TopicNamed(topic);
  const std::unique_ptr<protobuf::Message> message = NewMessageFor(info);
  protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;

  BusClient client(bus);
  int printed = 0;
  const auto enough = [&] { return count > 0 && printed >= count; };
  client.loop().SubscribeBytes(info, [&](std::string_view bytes) {
    std::string line;
    if (enough() || !message->ParseFromArray(bytes.data(), static_cast<int>(bytes.size())) ||
        !protobuf::util::MessageToJsonString(*message, &line, options).ok()) {
      return;
    }
    fmt::print("{}\n", line);
    if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write the output");
    ++printed;
  });
  while (!client.WaitUntil(1, enough) && !StopRequested() && client.address().IsServed()) {
  }
  return count == 0 || enough() ? 0 : 1;
}

}  // namespace

Verb WatchVerb() {
  const auto topic = std::make_shared<std::string>();
  const auto count = std::make_shared<int>();
  return {
      "watch",
      "Print a topic's messages as JSON lines",
      "watch pose --count 1",
      {{"TOPIC", topic.get(), "Such as pose, votes or mission"},
       {"--count", count.get(), "Stop after this many"}},
      [topic, count](const CommonFlags& flags) { return WatchTopic(flags.bus, *topic, *count); },
      true};
}

}  // namespace screeway
