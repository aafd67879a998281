#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>

#include "common/mcap/records.h"

namespace screeway::mcap {

// Writes an indexed, chunked MCAP file, in memory that does not grow with it. Whatever was flushed
// can be read even if the file is never closed. A failure to write throws std::system_error.
class Writer {
 public:
  // Never overwrites: throws InputError if the file exists or cannot be made.
  // `compression` is "zstd", "lz4" or empty.
  Writer(std::filesystem::path file, const Header& header, std::string compression = "zstd");

  // The caller numbers schemas and channels, and writes each before its use. A repeat is ignored.
  void Write(const Schema& schema);
  void Write(const Channel& channel);
  void Write(const Message& message);
  void Write(const Metadata& metadata);
  void Write(const Attachment& attachment);

  // Ends the present chunk, and hands it to the operating system.
  void Flush();
  // Writes the index. Nothing may follow.
  void Close();

  // An upper bound on the file's size in bytes, if the file were closed now.
  std::uint64_t SizeIfClosed() const;
  std::uint64_t bytes_written() const { return offset_; }

 private:
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  template <class Record>
  void Put(const Record& record);
  void PutBytes(std::string_view bytes);
  void PutChunkIndexes();
  void Check(bool written) const;

  std::filesystem::path path_;
  std::string compression_;
  File file_;
  File chunk_indexes_;  // Kept in a temporary file, since their number has no bound.
  std::uint64_t offset_ = 0;
  std::uint64_t summary_bytes_ = 0;  // The size of the schemas, channels and chunk indexes.
  std::uint32_t crc_ = 0;
  std::string records_;
  ChunkIndex chunk_;
  std::map<std::uint16_t, std::string> message_indexes_;
  std::map<std::uint16_t, Schema> schemas_;
  std::map<std::uint16_t, Channel> channels_;
  std::string attachment_indexes_;
  std::string metadata_indexes_;
  Statistics statistics_;
};

}  // namespace screeway::mcap
