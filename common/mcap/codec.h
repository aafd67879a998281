// Converts between MCAP records and their bytes.
#pragma once

#include <concepts>
#include <stdexcept>

#include "common/io/bytes.h"
#include "common/mcap/records.h"

namespace screeway::mcap {

// Bytes that are not what the format says.
struct Damage : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Takes fields from the front of some bytes. Throws Damage at their end.
class FieldReader {
 public:
  explicit FieldReader(std::string_view bytes) : bytes_(bytes) {}

  bool empty() const { return bytes_.empty(); }

  template <std::integral Number>
  void Read(Number& number) {
    number = Load<Number>(Take(sizeof number), 0);
  }
  void Read(std::string& text) { text = TakeCounted<std::uint32_t>(); }
  void Read(LongBytes& bytes) { bytes = {TakeCounted<std::uint64_t>()}; }
  void Read(Tail& bytes) { bytes = {Take(bytes_.size())}; }
  template <class Key, class Value>
  void Read(std::map<Key, Value>& map) {
    for (FieldReader entries(TakeCounted<std::uint32_t>()); !entries.empty();) {
      Key key{};
      entries.Read(key);
      entries.Read(map[key]);
    }
  }

 private:
  std::string_view Take(std::uint64_t count) {
    if (count > bytes_.size()) throw Damage("a record is shorter than its fields");
    const std::string_view taken = bytes_.substr(0, count);
    bytes_.remove_prefix(count);
    return taken;
  }

  template <class Count>
  std::string_view TakeCounted() {
    Count count = 0;
    Read(count);
    return Take(count);
  }

  std::string_view bytes_;
};

void WriteField(std::string& out, std::integral auto number) { Append(out, number); }
inline void WriteField(std::string& out, const Tail& bytes) { out += bytes; }
inline void WriteField(std::string& out, const std::string& text) {
  Append<std::uint32_t>(out, text.size());
  out += text;
}
inline void WriteField(std::string& out, const LongBytes& bytes) {
  Append<std::uint64_t>(out, bytes.size());
  out += bytes;
}
template <class Key, class Value>
void WriteField(std::string& out, const std::map<Key, Value>& map) {
  std::string entries;
  for (const auto& [key, value] : map) {
    WriteField(entries, key);
    WriteField(entries, value);
  }
  WriteField(out, entries);
}

// Parses a record's content. Bytes beyond the known fields are ignored, as the format asks.
template <class Record>
Record Parse(std::string_view content) {
  Record record;
  FieldReader reader(content);
  record.Fields([&](const char* /*name*/, auto& field) { reader.Read(field); });
  return record;
}

template <class Record>
void AppendRecord(std::string& out, Record record) {
  const std::size_t start = out.size();
  out += static_cast<char>(Record::kOpcode);
  Append<std::uint64_t>(out, 0);
  record.Fields([&](const char* /*name*/, const auto& field) { WriteField(out, field); });
  Store<std::uint64_t>(out, start + 1, out.size() - start - kPrefixBytes);
}

std::uint32_t Crc(std::string_view bytes, std::uint32_t so_far = 0);

// `compression` is "zstd", "lz4" or empty.
std::string Compress(std::string_view records, const std::string& compression);
// The chunk's records, checked against its size and CRC. Throws Damage.
std::string Uncompress(const Chunk& chunk);

}  // namespace screeway::mcap
