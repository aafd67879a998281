// ROS 1's bag format 2.0. It is read from its start, so a bag without an index opens too.
#include <bzlib.h>

#include <fstream>
#include <map>

#include "common/input_error.h"
#include "common/io/log.h"
#include "common/mcap/codec.h"
#include "vehicle_io/clouds/bag_file.h"

namespace screeway {
namespace {

using mcap::Damage;

constexpr std::string_view kVersionLine = "#ROSBAG V2.0\n";
constexpr std::uint32_t kLargestRecordBytes = 1 << 30;
enum Opcode : std::uint8_t { kMessageOp = 2, kChunkOp = 5, kConnectionOp = 7 };

// Takes a length, and so many bytes, from the front of `bytes`.
std::string_view TakeBlock(std::string_view& bytes) {
  if (bytes.size() < 4 || Load<std::uint32_t>(bytes, 0) > bytes.size() - 4)
    throw Damage("a record is cut short");
  const std::string_view block = bytes.substr(4, Load<std::uint32_t>(bytes, 0));
  bytes.remove_prefix(4 + block.size());
  return block;
}

// A header is a run of blocks, each of them NAME=VALUE.
std::string_view FieldIn(std::string_view header, const std::string& name) {
  while (!header.empty()) {
    const std::string_view field = TakeBlock(header);
    if (field.starts_with(name + "=")) return field.substr(name.size() + 1);
  }
  throw Damage("a record lacks its " + name);
}

template <class Number>
Number NumberIn(std::string_view header, const std::string& name) {
  const std::string_view value = FieldIn(header, name);
  if (value.size() != sizeof(Number)) throw Damage("a record has a wrong " + name);
  return Load<Number>(value, 0);
}

std::string Unpack(std::string_view header, std::string& packed) {
  const std::string_view compression = FieldIn(header, "compression");
  auto size = NumberIn<std::uint32_t>(header, "size");
  if (compression == "none") return std::move(packed);
  if (compression == "lz4") {
    mcap::Chunk chunk;
    chunk.uncompressed_size = size;
    chunk.compression = compression;
    chunk.records = {packed};
    return mcap::Uncompress(chunk);
  }
  std::string records(compression == "bz2" && size <= kLargestRecordBytes ? size : 0, '\0');
  if (records.empty() || BZ2_bzBuffToBuffDecompress(records.data(), &size, packed.data(),
                                                    packed.size(), 0, 0) != BZ_OK) {
    throw Damage("a chunk is damaged");
  }
  return records;
}

class Ros1Bag : public BagFile {
 public:
  explicit Ros1Bag(const std::filesystem::path& file)
      : file_(file), stream_(file, std::ios::binary), unread_bytes_(file_size(file)) {
    if (Read(kVersionLine.size()) != kVersionLine)
      throw InputError(
          "only version 2.0 of ROS 1's bags is read; `rosbag fix` converts older ones");
  }

  std::optional<BagRecord> Next() override {
    while (!in_chunk_.empty() || unread_bytes_ > 0) {
      try {
        if (std::optional<BagRecord> record = NextRecord()) return record;
      } catch (const Damage& damage) {
        in_chunk_ = {};
        if (std::exchange(damaged_, true)) continue;
        LogWarning(fmt::format("{}: {}; what is whole is read", file_.string(), damage.what()));
      }
    }
    return std::nullopt;
  }

 private:
  struct Connection {
    std::string topic;
    std::string type;
  };

  // Nothing for a record that is no message.
  std::optional<BagRecord> NextRecord() {
    if (!in_chunk_.empty()) {
      const std::string_view header = TakeBlock(in_chunk_);
      return Interpret(header, TakeBlock(in_chunk_));
    }
    const std::string header = ReadBlock();
    block_ = ReadBlock();
    if (NumberIn<std::uint8_t>(header, "op") != kChunkOp) return Interpret(header, block_);
    // A recorder that was killed leaves its last chunk with a length of 0, and its records behind.
    if (!block_.empty()) in_chunk_ = block_ = Unpack(header, block_);
    return std::nullopt;
  }

  std::optional<BagRecord> Interpret(std::string_view header, std::string_view data) {
    const auto opcode = NumberIn<std::uint8_t>(header, "op");
    if (opcode != kMessageOp && opcode != kConnectionOp) return std::nullopt;
    const auto id = NumberIn<std::uint32_t>(header, "conn");
    if (opcode == kConnectionOp) {
      connections_[id] = {std::string(FieldIn(header, "topic")),
                          std::string(FieldIn(data, "type"))};
      return std::nullopt;
    }
    const auto connection = connections_.find(id);
    if (connection == connections_.end()) return std::nullopt;
    const auto [seconds, nanoseconds] = NumberIn<std::array<std::uint32_t, 2>>(header, "time");
    return BagRecord{connection->second.topic, connection->second.type,
                     seconds + 1e-9 * nanoseconds, RosEncoding::kRos1, data};
  }

  std::string ReadBlock() {
    const std::string length = Read(4);
    const std::uint32_t size = length.size() == 4 ? Load<std::uint32_t>(length, 0) : UINT32_MAX;
    if (size <= std::min<std::uintmax_t>(unread_bytes_, kLargestRecordBytes)) return Read(size);
    unread_bytes_ = 0;
    throw Damage("the file is cut short");
  }

  std::string Read(std::size_t size) {
    std::string bytes(size, '\0');
    bytes.resize(stream_.read(bytes.data(), std::ssize(bytes)).gcount());
    unread_bytes_ =
        bytes.size() == size ? unread_bytes_ - std::min<std::uintmax_t>(size, unread_bytes_) : 0;
    return bytes;
  }

  std::filesystem::path file_;
  std::ifstream stream_;
  std::uintmax_t unread_bytes_;
  std::string block_;
  std::string_view in_chunk_;  // The part of block_ that is yet to be read.
  std::map<std::uint32_t, Connection> connections_;
  bool damaged_ = false;
};

}  // namespace

std::unique_ptr<BagFile> OpenRos1Bag(const std::filesystem::path& file) {
  return std::make_unique<Ros1Bag>(file);
}

}  // namespace screeway
