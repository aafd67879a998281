#include "vehicle_io/clouds/bag_reader.h"

#include <fmt/core.h>

#include "common/io/files.h"

namespace screeway {
namespace {

using std::filesystem::path;

constexpr std::pair<std::string_view, std::string_view> kOtherKinds[] = {
    {".db3",
     "an SQLite bag; convert it to MCAP with `mcap convert IN.db3 OUT.mcap`, or with "
     "`ros2 bag convert` and storage_id: mcap"},
    {".zstd",
     "a bag whose files are compressed whole; unpack each with `zstd -d IN.mcap.zstd -o OUT.mcap`"},
    {".bag", "a ROS 1 bag; convert it to a ROS 2 bag in MCAP, as with `rosbags-convert`"}};

std::vector<path> FilesOf(path bag, std::string_view extension) {
  std::error_code error;
  if (bag.filename() == "metadata.yaml" && exists(bag, error)) bag = absolute(bag).parent_path();
  if (is_directory(bag, error)) return FilesIn(bag, extension);
  const bool matches = extension == ".mcap"
                           ? mcap::IsMcap(bag)
                           : LowerExtension(bag) == extension && exists(bag, error);
  return matches ? std::vector{bag} : std::vector<path>{};
}

// Empty unless it is a bag of another kind.
std::string_view Advice(const path& bag) {
  for (const auto& [extension, advice] : kOtherKinds) {
    if (!FilesOf(bag, extension).empty()) return advice;
  }
  return "";
}

}  // namespace

bool IsBag(const path& path) {
  const auto files = FilesOf(path, ".mcap");
  if (files.empty() || !mcap::IsMcap(files.front())) return !Advice(path).empty();
  mcap::Reader reader(files.front());
  while (const auto record = reader.NextRecord()) {
    if (!reader.channels().empty())
      return reader.channels().begin()->second.message_encoding == "cdr";
    // The profile is the header's first field, after its length.
    if (record->opcode == mcap::Header::kOpcode && record->content.find("ros2") == 4) return true;
  }
  return false;
}

BagReader::BagReader(const path& bag, std::string topic)
    : files_(FilesOf(bag, ".mcap")), topic_(std::move(topic)) {
  if (!files_.empty()) return;
  const std::string_view advice = Advice(bag);
  throw InputError(
      fmt::format("{}: {}", bag.string(),
                  advice.empty() ? "neither an MCAP file nor a folder of them" : advice));
}

std::optional<RosMessage> BagReader::Next() {
  while (file_ < files_.size()) {
    if (!reader_) reader_ = std::make_unique<mcap::Reader>(files_[file_]);
    const std::optional<mcap::Message> record = reader_->NextMessage();
    if (!record) {
      reader_.reset();
      ++file_;
      continue;
    }
    const mcap::Channel& channel = reader_->channels().at(record->channel_id);
    if (!topic_.empty() && channel.topic != topic_) continue;
    RosMessage message;
    message.topic = channel.topic;
    message.type = reader_->SchemaName(channel);
    message.log_time_s = static_cast<double>(record->log_time) / 1e9;
    try {
      if (channel.message_encoding == "cdr") DecodeRosMessage(record->data, message);
      return message;
    } catch (const InputError& error) {
      if (damaged_++ > 0) continue;
      first_damage_ = fmt::format("{}: {} at {:.3f} s: {}", files_[file_].string(), channel.topic,
                                  message.log_time_s, error.what());
    }
  }
  return std::nullopt;
}

}  // namespace screeway
