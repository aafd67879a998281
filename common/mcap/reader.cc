#include "common/mcap/reader.h"

#include <utility>

#include "common/input_error.h"
#include "common/io/log.h"
#include "common/mcap/codec.h"

namespace screeway::mcap {
namespace {

constexpr std::uint64_t kMaxRecordBytes = 1 << 30;

bool ReadMagic(std::istream& stream) {
  std::string start(kMagic.size(), '\0');
  return stream.read(start.data(), std::ssize(start)) && start == kMagic;
}

}  // namespace

bool IsMcap(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  return ReadMagic(stream);
}

Reader::Reader(std::filesystem::path file) : file_(std::move(file)) {
  std::error_code error;
  size_ = file_size(file_, error);
  if (error) throw InputError(fmt::format("{}: {}", file_.string(), error.message()));
  stream_.open(file_, std::ios::binary);
  if (!stream_) throw InputError(file_.string() + ": cannot be read");
  if (!ReadMagic(stream_)) throw InputError(file_.string() + ": it is not an MCAP file");
}

std::optional<Reader::Record> Reader::NextRecord() {
  while (true) {
    try {
      const std::optional<Record> record =
          chunk_position_ < chunk_.size() ? NextInChunk() : NextInFile();
      if (!record) return std::nullopt;
      if (record->opcode != Chunk::kOpcode) {
        Learn(*record);
        return record;
      }
      chunk_ = Uncompress(Parse<Chunk>(record->content));
      chunk_position_ = 0;
    } catch (const Damage& damage) {
      Note(damage.what());
    }
  }
}

std::optional<Message> Reader::NextMessage() {
  while (const std::optional<Record> record = NextRecord()) {
    if (record->opcode == Message::kOpcode) return Parse<Message>(record->content);
  }
  return std::nullopt;
}

void Reader::SeekTo(std::uint64_t offset) {
  stream_.clear();
  stream_.seekg(static_cast<std::streamoff>(offset));
  chunk_.clear();
  ended_ = false;
}

Reader::Index Reader::IndexChunks() {
  constexpr std::size_t kTimesBytes = 16;
  Index index;
  try {
    while (const std::optional<Record> record = NextInFile(kTimesBytes)) {
      if (record->opcode == Channel::kOpcode) Learn(*record);
      if (record->opcode != Chunk::kOpcode || record->content.size() < kTimesBytes) continue;
      index.chunks.emplace(Load<std::uint64_t>(record->content, 0), offset_);
      index.end_time = std::max(index.end_time, Load<std::uint64_t>(record->content, 8));
    }
  } catch (const Damage& damage) {
    Note(damage.what());
  }
  return index;
}

const std::string& Reader::SchemaName(const Channel& channel) const {
  static const std::string none;
  const auto schema = schemas_.find(channel.schema_id);
  return schema == schemas_.end() ? none : schema->second.name;
}

std::optional<Reader::Record> Reader::NextInFile(std::uint64_t most_chunk_bytes) {
  if (ended_) return std::nullopt;
  ended_ = true;
  offset_ = stream_.tellg();
  content_.resize(kPrefixBytes);
  if (!stream_.read(content_.data(), kPrefixBytes)) throw Damage("it is cut off");
  const auto opcode = Load<std::uint8_t>(content_, 0);
  const auto length = Load<std::uint64_t>(content_, 1);
  // The file may have grown since it was opened.
  if (std::error_code error; offset_ + kPrefixBytes + std::min(length, kMaxRecordBytes) > size_) {
    const std::uintmax_t size = file_size(file_, error);
    size_ = std::max<std::uint64_t>(error ? size_ : size, offset_ + kPrefixBytes);
  }
  // A crash of the computer can leave zeros where the end should be.
  if (opcode == 0 || length > std::min(size_ - offset_ - kPrefixBytes, kMaxRecordBytes)) {
    throw Damage("it is cut off");
  }
  content_.resize(opcode == Chunk::kOpcode ? std::min(length, most_chunk_bytes) : length);
  if (!stream_.read(content_.data(), std::ssize(content_))) throw Damage("it cannot be read on");
  if (content_.size() < length)
    stream_.seekg(static_cast<std::streamoff>(offset_ + kPrefixBytes + length));
  ended_ = opcode == Footer::kOpcode;
  return Record{opcode, content_};
}

Reader::Record Reader::NextInChunk() {
  FieldReader fields(std::string_view{chunk_}.substr(chunk_position_));
  const std::size_t start = std::exchange(chunk_position_, chunk_.size());
  std::uint8_t opcode = 0;
  LongBytes content;
  fields.Read(opcode);
  fields.Read(content);
  if (opcode == Chunk::kOpcode) throw Damage("a chunk holds a chunk");
  chunk_position_ = start + kPrefixBytes + content.size();
  return {opcode, content};
}

void Reader::Learn(const Record& record) {
  if (record.opcode == Schema::kOpcode) {
    const auto schema = Parse<Schema>(record.content);
    schemas_.emplace(schema.id, schema);
  } else if (record.opcode == Channel::kOpcode) {
    const auto channel = Parse<Channel>(record.content);
    channels_.emplace(channel.id, channel);
  } else if (record.opcode == Message::kOpcode) {
    if (!channels_.contains(Parse<Message>(record.content).channel_id)) {
      throw Damage("a message has no channel");
    }
  } else if (record.opcode == Header::kOpcode) {
    Parse<Header>(record.content);
  } else if (record.opcode == Attachment::kOpcode) {
    Parse<Attachment>(record.content);
  } else if (record.opcode == Metadata::kOpcode) {
    Parse<Metadata>(record.content);
  }
}

void Reader::Note(const std::string& damage) {
  if (!damage_.empty()) return;
  damage_ = fmt::format("{} at byte {}", damage, offset_);
  LogWarning(fmt::format("{}: {}; only what is whole is used", file_.string(), damage_));
}

}  // namespace screeway::mcap
