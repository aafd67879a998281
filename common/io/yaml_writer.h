#pragma once

#include <string>

namespace google::protobuf {
class Message;
}

namespace screeway {

// YAML that MergeYamlFile reads back to the same message, whatever it is merged into: zeros are
// written too.
std::string ToYaml(const google::protobuf::Message& message);

}  // namespace screeway
