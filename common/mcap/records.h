// The records of an MCAP file. Each lists its fields once, in the order and under the names of the
// specification, and that list both reads and writes it.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace screeway::mcap {

inline constexpr std::string_view kMagic{"\x89MCAP0\r\n"};
// Before each record's content stand its opcode and the content's length.
inline constexpr std::size_t kPrefixBytes = 9;

using TextMap = std::map<std::string, std::string>;
using ChannelMap = std::map<std::uint16_t, std::uint64_t>;

// Views of bytes that the record does not own. LongBytes follow a 64-bit length, and a Tail runs to
// the end of the record.
struct LongBytes : std::string_view {};
struct Tail : std::string_view {};

#define SCREEWAY_FIELD(name) visit(#name, name)

struct Header {
  static constexpr std::uint8_t kOpcode = 0x01;
  std::string profile;
  std::string library;
  void Fields(auto&& visit) { SCREEWAY_FIELD(profile), SCREEWAY_FIELD(library); }
};

struct Footer {
  static constexpr std::uint8_t kOpcode = 0x02;
  std::uint64_t summary_start = 0;
  std::uint64_t summary_offset_start = 0;
  std::uint32_t summary_crc = 0;
  void Fields(auto&& visit) {
    SCREEWAY_FIELD(summary_start), SCREEWAY_FIELD(summary_offset_start);
    SCREEWAY_FIELD(summary_crc);
  }
};

struct Schema {
  static constexpr std::uint8_t kOpcode = 0x03;
  std::uint16_t id = 0;
  std::string name;
  std::string encoding;
  std::string data;
  void Fields(auto&& visit) {
    SCREEWAY_FIELD(id), SCREEWAY_FIELD(name), SCREEWAY_FIELD(encoding), SCREEWAY_FIELD(data);
  }
};

struct Channel {
  static constexpr std::uint8_t kOpcode = 0x04;
  std::uint16_t id = 0;
  std::uint16_t schema_id = 0;  // 0 for none.
  std::string topic;
  std::string message_encoding;
  TextMap metadata = {};
  void Fields(auto&& visit) {
    SCREEWAY_FIELD(id), SCREEWAY_FIELD(schema_id), SCREEWAY_FIELD(topic);
    SCREEWAY_FIELD(message_encoding), SCREEWAY_FIELD(metadata);
  }
};

// Times are in nanoseconds.
struct Message {
  static constexpr std::uint8_t kOpcode = 0x05;
  std::uint16_t channel_id = 0;
  std::uint32_t sequence = 0;
  std::uint64_t log_time = 0;
  std::uint64_t publish_time = 0;
  Tail data;
  void Fields(auto&& visit) {
    SCREEWAY_FIELD(channel_id), SCREEWAY_FIELD(sequence), SCREEWAY_FIELD(log_time);
    SCREEWAY_FIELD(publish_time), SCREEWAY_FIELD(data);
  }
};

struct Chunk {
  static constexpr std::uint8_t kOpcode = 0x06;
  std::uint64_t message_start_time = 0;
  std::uint64_t message_end_time = 0;
  std::uint64_t uncompressed_size = 0;
  std::uint32_t uncompressed_crc = 0;
  std::string compression;
  LongBytes records;
  void Fields(auto&& visit) {
    SCREEWAY_FIELD(message_start_time), SCREEWAY_FIELD(message_end_time);
    SCREEWAY_FIELD(uncompressed_size), SCREEWAY_FIELD(uncompressed_crc);
    SCREEWAY_FIELD(compression), SCREEWAY_FIELD(records);
  }
};

struct MessageIndex {
  static constexpr std::uint8_t kOpcode = 0x07;
  std::uint16_t channel_id = 0;
  std::string records;  // Each is a log time and an offset into the chunk's records.
  void Fields(auto&& visit) { SCREEWAY_FIELD(channel_id), SCREEWAY_FIELD(records); }
};

struct ChunkIndex {
  static constexpr std::uint8_t kOpcode = 0x08;
  std::uint64_t message_start_time = 0;
  std::uint64_t message_end_time = 0;
  std::uint64_t chunk_start_offset = 0;
  std::uint64_t chunk_length = 0;
  ChannelMap message_index_offsets;
  std::uint64_t message_index_length = 0;
  std::string compression;
  std::uint64_t compressed_size = 0;
  std::uint64_t uncompressed_size = 0;
  void Fields(auto&& visit) {
    SCREEWAY_FIELD(message_start_time), SCREEWAY_FIELD(message_end_time);
    SCREEWAY_FIELD(chunk_start_offset), SCREEWAY_FIELD(chunk_length);
    SCREEWAY_FIELD(message_index_offsets), SCREEWAY_FIELD(message_index_length);
    SCREEWAY_FIELD(compression), SCREEWAY_FIELD(compressed_size), SCREEWAY_FIELD(uncompressed_size);
  }
};

// A CRC follows these fields.
struct Attachment {
  static constexpr std::uint8_t kOpcode = 0x09;
  std::uint64_t log_time = 0;
  std::uint64_t create_time = 0;
  std::string name;
  std::string media_type;
  LongBytes data;
  void Fields(auto&& visit) {
    SCREEWAY_FIELD(log_time), SCREEWAY_FIELD(create_time), SCREEWAY_FIELD(name);
    SCREEWAY_FIELD(media_type), SCREEWAY_FIELD(data);
  }
};

struct AttachmentIndex {
  static constexpr std::uint8_t kOpcode = 0x0A;
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
  std::uint64_t log_time = 0;
  std::uint64_t create_time = 0;
  std::uint64_t data_size = 0;
  std::string name;
  std::string media_type;
  void Fields(auto&& visit) {
    SCREEWAY_FIELD(offset), SCREEWAY_FIELD(length), SCREEWAY_FIELD(log_time);
    SCREEWAY_FIELD(create_time), SCREEWAY_FIELD(data_size), SCREEWAY_FIELD(name);
    SCREEWAY_FIELD(media_type);
  }
};

struct Statistics {
  static constexpr std::uint8_t kOpcode = 0x0B;
  std::uint64_t message_count = 0;
  std::uint16_t schema_count = 0;
  std::uint32_t channel_count = 0;
  std::uint32_t attachment_count = 0;
  std::uint32_t metadata_count = 0;
  std::uint32_t chunk_count = 0;
  std::uint64_t message_start_time = 0;
  std::uint64_t message_end_time = 0;
  ChannelMap channel_message_counts;
  void Fields(auto&& visit) {
    SCREEWAY_FIELD(message_count), SCREEWAY_FIELD(schema_count), SCREEWAY_FIELD(channel_count);
    SCREEWAY_FIELD(attachment_count), SCREEWAY_FIELD(metadata_count), SCREEWAY_FIELD(chunk_count);
    SCREEWAY_FIELD(message_start_time), SCREEWAY_FIELD(message_end_time);
    SCREEWAY_FIELD(channel_message_counts);
  }
};

struct Metadata {
  static constexpr std::uint8_t kOpcode = 0x0C;
  std::string name;
  TextMap metadata;
  void Fields(auto&& visit) { SCREEWAY_FIELD(name), SCREEWAY_FIELD(metadata); }
};

struct MetadataIndex {
  static constexpr std::uint8_t kOpcode = 0x0D;
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
  std::string name;
  void Fields(auto&& visit) {
    SCREEWAY_FIELD(offset), SCREEWAY_FIELD(length), SCREEWAY_FIELD(name);
  }
};

struct SummaryOffset {
  static constexpr std::uint8_t kOpcode = 0x0E;
  std::uint8_t group_opcode = 0;
  std::uint64_t group_start = 0;
  std::uint64_t group_length = 0;
  void Fields(auto&& visit) {
    SCREEWAY_FIELD(group_opcode), SCREEWAY_FIELD(group_start), SCREEWAY_FIELD(group_length);
  }
};

struct DataEnd {
  static constexpr std::uint8_t kOpcode = 0x0F;
  std::uint32_t data_section_crc = 0;
  void Fields(auto&& visit) { SCREEWAY_FIELD(data_section_crc); }
};

#undef SCREEWAY_FIELD

}  // namespace screeway::mcap
