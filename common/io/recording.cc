#include "common/io/recording.h"

#include <fmt/core.h>

#include <cstring>

#include "common/input_error.h"
#include "common/io/yaml_writer.h"
#include "common/mcap/codec.h"
#include "common/mcap/reader.h"
#include "common/mcap/writer.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

constexpr const char* kMark = "screeway";
constexpr const char* kLibrary = "screeway ";
constexpr const char* kVersion = "1";
constexpr const char* kConfigName = "config.yaml";
constexpr const char* kMapName = "map.pb";

}  // namespace

std::string RecordedConfig(Config config) {
  config.set_base("hmmwv");
  return ToYaml(config);
}

std::unique_ptr<mcap::Writer> BeginRecording(const std::filesystem::path& file,
                                             const RecordingHead& head) {
  auto writer = std::make_unique<mcap::Writer>(
      file, mcap::Header{"", kLibrary + std::string(SCREEWAY_VERSION)});
  writer->Write(mcap::Metadata{kMark, {{"version", kVersion}}});
  writer->Write(mcap::Attachment{0, 0, kConfigName, "application/yaml", {head.config_yaml}});
  if (!head.map.empty()) {
    writer->Write(mcap::Attachment{0, 0, kMapName, "application/x-protobuf", {head.map}});
  }
  writer->Flush();
  return writer;
}

std::optional<RecordingHead> ReadRecordingHead(const std::filesystem::path& file) {
  mcap::Reader reader(file);
  std::optional<std::string> version;
  RecordingHead head;
  for (auto record = reader.NextRecord(); record && record->opcode != mcap::Message::kOpcode;
       record = reader.NextRecord()) {
    if (record->opcode == mcap::Header::kOpcode) {
      const std::string library = mcap::Parse<mcap::Header>(record->content).library;
      if (library.starts_with(kLibrary)) head.release = library.substr(std::strlen(kLibrary), 20);
    } else if (record->opcode == mcap::Metadata::kOpcode) {
      auto metadata = mcap::Parse<mcap::Metadata>(record->content);
      if (metadata.name == kMark) version = metadata.metadata["version"];
    } else if (record->opcode == mcap::Attachment::kOpcode) {
      const auto attachment = mcap::Parse<mcap::Attachment>(record->content);
      if (attachment.name == kConfigName) head.config_yaml = attachment.data;
      if (attachment.name == kMapName) head.map = attachment.data;
    }
  }
  if (!version) return std::nullopt;
  if (*version != kVersion) {
    throw InputError(
        fmt::format("{}: it is a recording of version {:.20}, and this release reads {}",
                    file.string(), *version, kVersion));
  }
  if (head.config_yaml.empty()) throw InputError(file.string() + ": its configuration is missing");
  return head;
}

}  // namespace screeway
