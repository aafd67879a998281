#include "common/mcap/writer.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <functional>
#include <system_error>

#include "common/input_error.h"
#include "common/mcap/codec.h"

namespace screeway::mcap {
namespace {

constexpr std::size_t kChunkBytes = 4 << 20;

void Widen(bool first, std::uint64_t time, std::uint64_t& start, std::uint64_t& end) {
  start = first ? time : std::min(start, time);
  end = first ? time : std::max(end, time);
}

}  // namespace

Writer::Writer(std::filesystem::path file, const Header& header, std::string compression)
    : path_(std::move(file)),
      compression_(std::move(compression)),
      file_(std::fopen(path_.c_str(), "wbxe"), std::fclose),
      chunk_indexes_(nullptr, std::fclose) {
  if (!file_) {
    throw InputError(fmt::format("{}: {}", path_.string(),
                                 errno == EEXIST ? "it exists, and is never overwritten"
                                                 : std::generic_category().message(errno)));
  }
  chunk_indexes_.reset(std::tmpfile());
  Check(chunk_indexes_ != nullptr);
  PutBytes(kMagic);
  Put(header);
}

// Schemas and channels stay outside the chunks, so that a damaged chunk takes none with it.
void Writer::Write(const Schema& schema) {
  const std::uint64_t start = offset_;
  if (schemas_.emplace(schema.id, schema).second) Put(schema);
  summary_bytes_ += offset_ - start;
}

void Writer::Write(const Channel& channel) {
  const std::uint64_t start = offset_;
  if (channels_.emplace(channel.id, channel).second) Put(channel);
  summary_bytes_ += offset_ - start;
}

void Writer::Write(const Message& message) {
  Widen(records_.empty(), message.log_time, chunk_.message_start_time, chunk_.message_end_time);
  Widen(statistics_.message_count++ == 0, message.log_time, statistics_.message_start_time,
        statistics_.message_end_time);
  ++statistics_.channel_message_counts[message.channel_id];
  std::string& index = message_indexes_[message.channel_id];
  Append(index, message.log_time);
  Append<std::uint64_t>(index, records_.size());
  AppendRecord(records_, message);
  if (records_.size() >= kChunkBytes) Flush();
}

void Writer::Write(const Metadata& metadata) {
  const std::uint64_t start = offset_;
  Put(metadata);
  AppendRecord(metadata_indexes_, MetadataIndex{start, offset_ - start, metadata.name});
  ++statistics_.metadata_count;
}

void Writer::Write(const Attachment& attachment) {
  std::string bytes;
  AppendRecord(bytes, attachment);
  Append(bytes, Crc(std::string_view{bytes}.substr(kPrefixBytes)));
  Store<std::uint64_t>(bytes, 1, bytes.size() - kPrefixBytes);
  AppendRecord(attachment_indexes_,
               AttachmentIndex{offset_, bytes.size(), attachment.log_time, attachment.create_time,
                               attachment.data.size(), attachment.name, attachment.media_type});
  PutBytes(bytes);
  ++statistics_.attachment_count;
}

void Writer::Flush() {
  if (!records_.empty()) {
    const std::string packed = Compress(records_, compression_);
    chunk_.chunk_start_offset = offset_;
    chunk_.compression = compression_;
    chunk_.compressed_size = packed.size();
    chunk_.uncompressed_size = records_.size();
    Put(Chunk{chunk_.message_start_time,
              chunk_.message_end_time,
              records_.size(),
              Crc(records_),
              compression_,
              {packed}});
    chunk_.chunk_length = offset_ - chunk_.chunk_start_offset;
    for (const auto& [channel, entries] : message_indexes_) {
      chunk_.message_index_offsets[channel] = offset_;
      Put(MessageIndex{channel, entries});
    }
    chunk_.message_index_length = offset_ - chunk_.chunk_start_offset - chunk_.chunk_length;
    std::string index;
    AppendRecord(index, chunk_);
    Check(std::fwrite(index.data(), 1, index.size(), chunk_indexes_.get()) == index.size());
    summary_bytes_ += index.size();
    ++statistics_.chunk_count;
    records_.clear();
    message_indexes_.clear();
    chunk_ = {};
  }
  Check(std::fflush(file_.get()) == 0);
}

void Writer::Close() {
  Flush();
  Put(DataEnd{crc_});
  crc_ = 0;
  const std::uint64_t summary_start = offset_;
  std::string group_offsets;
  const auto group = [&](std::uint8_t opcode, const std::function<void()>& put) {
    const std::uint64_t start = offset_;
    put();
    if (offset_ > start) AppendRecord(group_offsets, SummaryOffset{opcode, start, offset_ - start});
  };
  const auto put_each = [this](const auto& records) {
    return [this, &records] {
      for (const auto& [id, record] : records) Put(record);
    };
  };
  statistics_.schema_count = schemas_.size();
  statistics_.channel_count = channels_.size();
  group(Schema::kOpcode, put_each(schemas_));
  group(Channel::kOpcode, put_each(channels_));
  group(Statistics::kOpcode, [this] { Put(statistics_); });
  group(ChunkIndex::kOpcode, [this] { PutChunkIndexes(); });
  group(AttachmentIndex::kOpcode, [this] { PutBytes(attachment_indexes_); });
  group(MetadataIndex::kOpcode, [this] { PutBytes(metadata_indexes_); });

  // The footer's CRC covers the summary and the footer's other fields.
  std::string end = group_offsets;
  AppendRecord(end, Footer{summary_start, offset_, 0});
  end.resize(end.size() - sizeof crc_);
  Append(end, Crc(end, crc_));
  PutBytes(end.append(kMagic));
  Check(std::fflush(file_.get()) == 0 && fsync(fileno(file_.get())) == 0);
}

std::uint64_t Writer::SizeIfClosed() const {
  constexpr std::uint64_t kFixedRecordBytes = 4096;
  std::uint64_t size = offset_ + summary_bytes_ + kFixedRecordBytes + records_.size() +
                       records_.size() / 100;  // Compression can add a little.
  for (const auto& [channel, entries] : message_indexes_) size += entries.size();
  return size;
}

template <class Record>
void Writer::Put(const Record& record) {
  std::string bytes;
  AppendRecord(bytes, record);
  PutBytes(bytes);
}

void Writer::PutBytes(std::string_view bytes) {
  Check(std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
  offset_ += bytes.size();
  crc_ = Crc(bytes, crc_);
}

void Writer::PutChunkIndexes() {
  Check(std::fseek(chunk_indexes_.get(), 0, SEEK_SET) == 0);
  std::string block(1 << 16, '\0');
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), chunk_indexes_.get())) {
    PutBytes({block.data(), size});
  }
  Check(std::ferror(chunk_indexes_.get()) == 0);
}

void Writer::Check(bool written) const {
  if (written) return;
  throw std::system_error(errno, std::generic_category(), "cannot write " + path_.string());
}

}  // namespace screeway::mcap
