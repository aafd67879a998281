#include "common/io/yaml_writer.h"

#include <fmt/format.h>
#include <google/protobuf/message.h>
#include <yaml-cpp/yaml.h>

#include <map>

#include "common/io/limits.h"
#include "common/io/words.h"

namespace screeway {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

void WriteMessage(const Message& message, YAML::Emitter& out);

// Writes the value of a field that is not repeated.
void WriteValue(const Message& message, const FieldDescriptor& field, YAML::Emitter& out) {
  const auto& values = *message.GetReflection();
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return WriteMessage(values.GetMessage(message, &field), out);
    case FieldDescriptor::CPPTYPE_STRING:
      out << YAML::DoubleQuoted << values.GetString(message, &field);
      return;
    case FieldDescriptor::CPPTYPE_BOOL:
      out << values.GetBool(message, &field);
      return;
    case FieldDescriptor::CPPTYPE_UINT32:
      out << values.GetUInt32(message, &field);
      return;
    case FieldDescriptor::CPPTYPE_ENUM:
      out << PlainName(values.GetEnum(message, &field)->name());
      return;
    default:
      out << fmt::format("{}", values.GetDouble(message, &field));
  }
}

// Writes a map, or a list of messages or of texts.
void WriteRepeated(const Message& message, const FieldDescriptor& field, YAML::Emitter& out) {
  const auto& values = *message.GetReflection();
  const int count = values.FieldSize(message, &field);
  if (!field.is_map()) {
    out << YAML::BeginSeq;
    for (int k = 0; k < count; ++k) {
      if (field.message_type() != nullptr) {
        WriteMessage(values.GetRepeatedMessage(message, &field, k), out);
      } else {
        out << YAML::DoubleQuoted << values.GetRepeatedString(message, &field, k);
      }
    }
    out << YAML::EndSeq;
    return;
  }
  // A protobuf map's order changes from run to run.
  std::map<std::string, const Message*> sorted;
  for (int k = 0; k < count; ++k) {
    const Message& entry = values.GetRepeatedMessage(message, &field, k);
    sorted[entry.GetReflection()->GetString(entry, field.message_type()->map_key())] = &entry;
  }
  out << YAML::BeginMap;
  for (const auto& [key, entry] : sorted) {
    WriteValue(*entry, *field.message_type()->map_value(), out << YAML::Key << key << YAML::Value);
  }
  out << YAML::EndMap;
}

void WriteMessage(const Message& message, YAML::Emitter& out) {
  out << YAML::BeginMap;
  for (int k = 0; k < message.GetDescriptor()->field_count(); ++k) {
    const FieldDescriptor& field = *message.GetDescriptor()->field(k);
    if (IsRetired(field)) continue;
    if (field.has_presence() && !message.GetReflection()->HasField(message, &field)) continue;
    out << YAML::Key << field.name() << YAML::Value;
    (field.is_repeated() ? WriteRepeated : WriteValue)(message, field, out);
  }
  out << YAML::EndMap;
}

}  // namespace

std::string ToYaml(const Message& message) {
  YAML::Emitter out;
  WriteMessage(message, out);
  return std::string(out.c_str()) + "\n";
}

}  // namespace screeway
