// Checks messages against the limits that stand beside their fields in proto/.
#pragma once

#include <string>

namespace google::protobuf {
class FieldDescriptor;
class Message;
}  // namespace google::protobuf

namespace screeway {

// What is wrong with `value` for that field, such as "must be at least 1, not 0"; empty if nothing.
std::string CheckLimits(const google::protobuf::FieldDescriptor& field, double value);

// Whether the field is a key of an earlier release, which is accepted and has no effect.
bool IsRetired(const google::protobuf::FieldDescriptor& field);

// The first field of `message` that is outside its limits, by name; empty if there is none.
std::string FindBrokenLimit(const google::protobuf::Message& message);

// Parses the bytes into `message`. False if they are malformed or a field is outside its limits.
bool ParseWithinLimits(std::string_view bytes, google::protobuf::Message& message);

}  // namespace screeway
