// Sends arbitrary messages to every node but the bridge, while a mission is under way.
#include <fuzzer/FuzzedDataProvider.h>

#include <random>

#include "common/config.h"
#include "common/simulated_loop.h"
#include "console/message_types.h"
#include "console/nodes.h"
#include "planner/planner_node.h"
#include "proto/options.pb.h"
#include "proto/sensors.pb.h"
#include "tests/fuzz/target.h"

namespace screeway {
namespace {

namespace protobuf = google::protobuf;
using Field = protobuf::FieldDescriptor;

constexpr int kMostMessages = 12;

// A number that is usually within the field's limits, since other messages are dropped on receipt.
double NumberFor(const Field& field, FuzzedDataProvider& dice) {
  const Limits& allowed = field.options().GetExtension(limits);
  switch (dice.ConsumeIntegralInRange(0, 7)) {
    case 0:
      return dice.PickValueInArray({0.0, 0.4, 1.0, 2.0});
    case 1:
      return allowed.has_min() ? allowed.min() : -1e300;
    case 2:
      return allowed.has_max() ? allowed.max() : 1e300;
    case 3:
      return dice.PickValueInArray({1e-300, 3e38, -3e38, 1e9, kInfinity, std::nan("")});
    default:
      return dice.ConsumeIntegral<std::int8_t>() / dice.PickValueInArray({1.0, 100.0});
  }
}

void Fill(protobuf::Message& message, FuzzedDataProvider& dice) {
  const protobuf::Reflection& values = *message.GetReflection();
  for (int k = 0; k < message.GetDescriptor()->field_count(); ++k) {
    const Field* field = message.GetDescriptor()->field(k);
    const auto put = [&](auto set, auto add, auto value) {
      (values.*(field->is_repeated() ? add : set))(&message, field, value);
    };
    const auto whole = [&] { return std::fmin(std::fmax(NumberFor(*field, dice), -2e9), 2e9); };
    using Values = protobuf::Reflection;
    int count = field->is_repeated() ? dice.PickValueInArray({0, 1, 2, 3, 4, 6, 51})
                                     : dice.ConsumeIntegralInRange(0, 1);
    for (; count > 0; --count) {
      switch (field->cpp_type()) {
        case Field::CPPTYPE_DOUBLE:
          put(&Values::SetDouble, &Values::AddDouble, NumberFor(*field, dice));
          break;
        case Field::CPPTYPE_FLOAT:
          put(&Values::SetFloat, &Values::AddFloat, static_cast<float>(NumberFor(*field, dice)));
          break;
        case Field::CPPTYPE_INT32:
          put(&Values::SetInt32, &Values::AddInt32, static_cast<int>(whole()));
          break;
        case Field::CPPTYPE_UINT32:
          put(&Values::SetUInt32, &Values::AddUInt32, static_cast<int>(whole()));
          break;
        case Field::CPPTYPE_UINT64:
          put(&Values::SetUInt64, &Values::AddUInt64, dice.ConsumeIntegral<std::int8_t>());
          break;
        case Field::CPPTYPE_BOOL:
          put(&Values::SetBool, &Values::AddBool, true);
          break;
        case Field::CPPTYPE_ENUM:
          put(&Values::SetEnumValue, &Values::AddEnumValue, dice.ConsumeIntegralInRange(0, 5));
          break;
        case Field::CPPTYPE_MESSAGE:
          Fill(*(field->is_repeated() ? values.AddMessage(&message, field)
                                      : values.MutableMessage(&message, field)),
               dice);
          break;
        default: {
          const std::string bytes(dice.PickValueInArray({1, 4, 128, 5000}),
                                  dice.ConsumeIntegralInRange<char>(0, 4));
          values.SetString(&message, field,
                           field->type() == Field::TYPE_BYTES
                               ? bytes
                               : dice.PickValueInArray({"goal", "obstacles", "path", "other"}));
        }
      }
    }
  }
}

// A well-formed scan of one of the three kinds. Fill would seldom make one.
Scan ScanFrom(FuzzedDataProvider& dice, double time_s) {
  Scan scan;
  scan.set_time_s(time_s);
  const Field& range = *Scan::descriptor()->FindFieldByName("ranges_m");
  const int kind = dice.ConsumeIntegralInRange(0, 2);
  const auto spread = [&](protobuf::RepeatedField<float>& angles, float most) {
    const float first = dice.ConsumeFloatingPointInRange(-most, most);
    const float step = dice.PickValueInArray({0.02F, 1e-6F, 0.7F, 1e-30F});
    for (int k = 0; k < 4; ++k) angles.Add(first + static_cast<float>(k) * step);
  };
  if (kind != 0) {
    spread(*scan.mutable_elevations_rad(), 1.5);
    spread(*scan.mutable_azimuths_rad(), 3.1);
    (kind == 1 ? scan.mutable_row_offsets_s() : scan.mutable_column_offsets_s())->Resize(4, 0);
  }
  for (int k = 0; k < (kind == 0 ? 48 : 16); ++k) {
    (kind == 0 ? scan.mutable_points_m() : scan.mutable_ranges_m())
        ->Add(static_cast<float>(NumberFor(range, dice)));
  }
  return scan;
}

void Messages(std::string_view bytes) {
  // The configuration is small, so that many runs fit in a second.
  static const Config config =
      LoadConfig({"rover",
                  {"planner.expansions_per_cycle=2000", "manoeuvres.max_expansions=200",
                   "perception.range_m=9"}});
  FuzzedDataProvider dice(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
  SimulatedLoop loop;
  std::vector<std::unique_ptr<Node>> nodes;
  for (const NodeKind& kind : NodesOf(config, {})) nodes.push_back(kind.make(loop));
  Pose pose;
  loop.Publish(topics::kPose, pose);
  Request request;
  request.mutable_goal()->set_x_m(5);
  loop.Publish(topics::kRequest, request);
  for (int count = 0; count < kMostMessages && dice.remaining_bytes() > 0; ++count) {
    pose.set_time_s(loop.Now());
    if (dice.ConsumeBool())
      loop.Publish(dice.ConsumeBool() ? topics::kPose : topics::kOdometry, pose);
    const TopicInfo& topic =
        topics::kAll.at(dice.ConsumeIntegralInRange<std::size_t>(0, topics::kAll.size() - 1));
    const auto message = NewMessageFor(topic);
    Fill(*message, dice);
    loop.PublishBytes(topic, message->SerializeAsString());
    if (dice.ConsumeBool()) loop.Publish(topics::kScan, ScanFrom(dice, loop.Now()));
    loop.RunFor(dice.PickValueInArray({0.0, 0.1, 0.5}));
  }
}

}  // namespace

std::vector<FuzzTarget> BusTargets() {
  // The samples are long, since each message takes many bytes.
  std::vector<std::string> samples(40, std::string(400, '\0'));
  std::minstd_rand random(1);
  for (std::string& sample : samples)
    std::ranges::generate(sample, [&] { return static_cast<char>(random() >> 8); });
  return {{"messages", Messages, samples}};
}

}  // namespace screeway
