#include "common/io/limits.h"

#include <fmt/core.h>

#include <cmath>

#include "proto/options.pb.h"

namespace screeway {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;

std::string CheckLength(const FieldDescriptor& field, std::size_t length) {
  const std::size_t most = field.options().GetExtension(limits).max_length();
  return most == 0 || length <= most
             ? ""
             : fmt::format(" is {} long, and the limit is {}", length, most);
}

// Checks one element of a repeated field, or a single field's value.
std::string CheckValue(const Message& message, const FieldDescriptor& field, int index) {
  const Reflection& values = *message.GetReflection();
  const auto check = [&](auto single, auto repeated) {
    const std::string fault =
        CheckLimits(field, field.is_repeated() ? (values.*repeated)(message, &field, index)
                                               : (values.*single)(message, &field));
    return fault.empty() ? fault : " " + fault;
  };
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return check(&Reflection::GetDouble, &Reflection::GetRepeatedDouble);
    case FieldDescriptor::CPPTYPE_FLOAT:
      return check(&Reflection::GetFloat, &Reflection::GetRepeatedFloat);
    case FieldDescriptor::CPPTYPE_INT32:
      return check(&Reflection::GetInt32, &Reflection::GetRepeatedInt32);
    case FieldDescriptor::CPPTYPE_UINT32:
      return check(&Reflection::GetUInt32, &Reflection::GetRepeatedUInt32);
    case FieldDescriptor::CPPTYPE_ENUM: {
      const int number = field.is_repeated() ? values.GetRepeatedEnumValue(message, &field, index)
                                             : values.GetEnumValue(message, &field);
      return field.enum_type()->FindValueByNumber(number) != nullptr ? "" : " has an unknown value";
    }
    case FieldDescriptor::CPPTYPE_STRING: {
      std::string unused;
      return field.is_repeated()
                 ? ""
                 : CheckLength(field, values.GetStringReference(message, &field, &unused).size());
    }
    case FieldDescriptor::CPPTYPE_MESSAGE: {
      const std::string fault =
          FindBrokenLimit(field.is_repeated() ? values.GetRepeatedMessage(message, &field, index)
                                              : values.GetMessage(message, &field));
      return fault.empty() ? fault : "." + fault;
    }
    default:
      return "";
  }
}

}  // namespace

std::string CheckLimits(const FieldDescriptor& field, double value) {
  if (!std::isfinite(value)) return "must be a finite number";
  const Limits& allowed = field.options().GetExtension(limits);
  if (allowed.has_min() && value < allowed.min()) {
    return fmt::format("must be at least {}, not {}", allowed.min(), value);
  }
  if (allowed.has_max() && value > allowed.max()) {
    return fmt::format("must be at most {}, not {}", allowed.max(), value);
  }
  return "";
}

bool IsRetired(const FieldDescriptor& field) {
  return field.options().GetExtension(limits).retired();
}

std::string FindBrokenLimit(const Message& message) {
  const Reflection& values = *message.GetReflection();
  const auto& type = *message.GetDescriptor();
  for (int position = 0; position < type.field_count(); ++position) {
    const FieldDescriptor& field = *type.field(position);
    if (IsRetired(field) || (field.has_presence() && !values.HasField(message, &field))) continue;
    if (field.is_repeated() && field.options().GetExtension(limits).unchecked()) continue;
    const int count = field.is_repeated() ? values.FieldSize(message, &field) : 1;
    if (const std::string fault = CheckLength(field, count); !fault.empty())
      return field.name() + fault;
    for (int index = 0; index < count; ++index) {
      const std::string fault = CheckValue(message, field, index);
      if (!fault.empty()) return field.name() + fault;
    }
  }
  return "";
}

bool ParseWithinLimits(std::string_view bytes, google::protobuf::Message& message) {
  return message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())) &&
         FindBrokenLimit(message).empty();
}

}  // namespace screeway
