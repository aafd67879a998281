#pragma once

#include <filesystem>
#include <fstream>
#include <optional>

#include "common/mcap/records.h"

namespace screeway::mcap {

bool IsMcap(const std::filesystem::path& file);

// Reads an MCAP file from its start, one chunk in memory at a time. It needs no index, so a file
// that was cut off opens up to the cut. A damaged chunk is passed over.
// What it returns is valid until the next call.
class Reader {
 public:
  struct Record {
    std::uint8_t opcode;
    std::string_view content;  // To be decoded by Parse, in codec.h.
  };

  // Throws InputError unless the file begins as MCAP.
  explicit Reader(std::filesystem::path file);

  // The next record in the file, with each chunk replaced by the records in it.
  std::optional<Record> NextRecord();
  // The next message in the file, whose order need not be that of the messages' times.
  std::optional<Message> NextMessage();

  // Where the last record lies in the file; for one in a chunk, where the chunk does.
  std::uint64_t offset() const { return offset_; }
  // Continues reading from a value of offset().
  void SeekTo(std::uint64_t offset);
  // The first time of each chunk, with its offset; and the last time of all. IndexChunks reads on
  // to the end of the file, but unpacks no chunk.
  struct Index {
    std::map<std::uint64_t, std::uint64_t> chunks;
    std::uint64_t end_time = 0;
  };
  Index IndexChunks();

  // The channels read so far. Each message's channel is among them.
  const std::map<std::uint16_t, Channel>& channels() const { return channels_; }
  // Empty for a channel without a schema.
  const std::string& SchemaName(const Channel& channel) const;

  // The first thing that was wrong with the file so far; empty if nothing. It is logged as well.
  const std::string& damage() const { return damage_; }

 private:
  // Reads no more than `most_chunk_bytes` of a chunk, and skips the rest of it.
  std::optional<Record> NextInFile(std::uint64_t most_chunk_bytes = UINT64_MAX);
  Record NextInChunk();
  // Keeps schemas and channels. Throws Damage unless the record can be parsed.
  void Learn(const Record& record);
  void Note(const std::string& damage);

  std::filesystem::path file_;
  std::ifstream stream_;
  std::uint64_t size_ = 0;
  std::uint64_t offset_ = 0;  // Of the last record that was read from the file.
  bool ended_ = false;
  std::string content_;
  std::string chunk_;
  std::size_t chunk_position_ = 0;
  std::map<std::uint16_t, Channel> channels_;
  std::map<std::uint16_t, Schema> schemas_;
  std::string damage_;
};

}  // namespace screeway::mcap
