// Reads YAML into any protobuf message, by reflection. Keys override what the message holds; a
// list replaces the list before it. Faults are InputErrors that name the source, line and key.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace google::protobuf {
class Message;
}

namespace screeway {

// Both return the keys that were given a value, with dots between their parts.
std::vector<std::string> MergeYamlFile(const std::filesystem::path& file,
                                       google::protobuf::Message& message);

// `setting` is KEY=VALUE, with dots between the parts of the key.
std::vector<std::string> MergeSetting(const std::string& setting,
                                      google::protobuf::Message& message);

}  // namespace screeway
