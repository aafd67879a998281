// Reads YAML into any protobuf message, by reflection. Keys override what the message holds; a
// list replaces the list before it. Faults are InputErrors that name the source, line and key.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace google::protobuf {
class Message;
}

namespace screeway {

void MergeYamlFile(const std::filesystem::path& file, google::protobuf::Message& message);

// `setting` is KEY=VALUE, with dots between the parts of the key.
void MergeSetting(const std::string& setting, google::protobuf::Message& message);

// The one of `names` that `typed` most resembles.
std::string NearestName(std::string_view typed, const std::vector<std::string>& names);

}  // namespace screeway
