#include "vehicle_io/clouds/bag_reader.h"

#include <fmt/core.h>
#include <zstd.h>

#include "common/input_error.h"
#include "common/io/bytes.h"
#include "common/io/files.h"

namespace screeway {
namespace {

using std::filesystem::path;

std::vector<path> FilesOf(path bag) {
  std::error_code error;
  if (bag.filename() == "metadata.yaml" && exists(bag, error)) bag = absolute(bag).parent_path();
  if (!is_directory(bag, error)) return exists(bag, error) ? std::vector{bag} : std::vector<path>{};
  for (const char* extension : {".mcap", ".db3", ".bag", ".zstd"}) {
    if (std::vector<path> files = FilesIn(bag, extension); !files.empty()) return files;
  }
  return {};
}

bool IsCompressedWhole(const path& file) { return LowerExtension(file) == ".zstd"; }

// With `--compression-mode message`, rosbag2 packs each message by itself.
void DecodeRecord(std::string_view bytes, RosEncoding encoding, RosMessage& message) {
  constexpr std::uint64_t kLargestMessageBytes = 256 << 20;
  const bool packed = encoding == RosEncoding::kCdr && bytes.size() > 4 &&
                      Load<std::uint32_t>(bytes, 0) == ZSTD_MAGICNUMBER;
  if (!packed) return DecodeRosMessage(bytes, message, encoding);
  const std::uint64_t size = ZSTD_getFrameContentSize(bytes.data(), bytes.size());
  std::string plain(size <= kLargestMessageBytes ? size : 0, '\0');
  if (ZSTD_decompress(plain.data(), plain.size(), bytes.data(), bytes.size()) != plain.size())
    throw InputError("its compression is damaged");
  DecodeRosMessage(plain, message, encoding);
}

}  // namespace

bool IsBag(const path& path) {
  const auto files = FilesOf(path);
  return !files.empty() && (IsBagFile(files.front()) || IsCompressedWhole(files.front()));
}

BagReader::BagReader(const path& bag, std::string topic)
    : files_(FilesOf(bag)), topic_(std::move(topic)) {
  if (files_.empty()) throw InputError(bag.string() + ": neither a bag nor a folder of them");
  if (!IsCompressedWhole(files_.front())) return;
  throw InputError(
      bag.string() +
      ": its files are compressed whole; unpack each with `zstd -d FILE.zstd -o FILE`");
}

std::optional<RosMessage> BagReader::Next() {
  while (file_ < files_.size()) {
    if (!reader_) reader_ = OpenBagFile(files_[file_], topic_);
    const std::optional<BagRecord> record = reader_->Next();
    if (!record) {
      reader_.reset();
      ++file_;
      continue;
    }
    if (!topic_.empty() && record->topic != topic_) continue;
    RosMessage message;
    message.topic = record->topic;
    message.type = record->type;
    message.log_time_s = record->log_time_s;
    try {
      if (record->encoding) DecodeRecord(record->bytes, *record->encoding, message);
      return message;
    } catch (const InputError& error) {
      if (damaged_++ > 0) continue;
      first_damage_ = fmt::format("{}: {} at {:.3f} s: {}", files_[file_].string(), record->topic,
                                  message.log_time_s, error.what());
    }
  }
  return std::nullopt;
}

}  // namespace screeway
