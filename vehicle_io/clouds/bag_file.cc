#include "vehicle_io/clouds/bag_file.h"

#include "common/input_error.h"
#include "common/mcap/reader.h"

namespace screeway {
namespace {

constexpr std::string_view kSqliteMagic = "SQLite format 3";
constexpr std::string_view kRos1Magic = "#ROS";

std::optional<RosEncoding> EncodingOf(const mcap::Channel& channel) {
  if (channel.message_encoding == "cdr") return RosEncoding::kCdr;
  return channel.message_encoding == "ros1" ? std::optional(RosEncoding::kRos1) : std::nullopt;
}

class McapBag : public BagFile {
 public:
  explicit McapBag(const std::filesystem::path& file) : reader_(file) {}

  std::optional<BagRecord> Next() override {
    const std::optional<mcap::Message> message = reader_.NextMessage();
    if (!message) return std::nullopt;
    const mcap::Channel& channel = reader_.channels().at(message->channel_id);
    return BagRecord{channel.topic, reader_.SchemaName(channel),
                     static_cast<double>(message->log_time) / 1e9, EncodingOf(channel),
                     message->data};
  }

 private:
  mcap::Reader reader_;
};

bool BeginsWith(const std::filesystem::path& file, std::string_view magic) {
  std::error_code error;
  if (!is_regular_file(file, error)) return false;
  std::string start(magic.size(), '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return start == magic;
}

}  // namespace

bool IsBagFile(const std::filesystem::path& file) {
  if (!mcap::IsMcap(file)) return BeginsWith(file, kSqliteMagic) || BeginsWith(file, kRos1Magic);
  mcap::Reader reader(file);
  while (const auto record = reader.NextRecord()) {
    if (!reader.channels().empty())
      return EncodingOf(reader.channels().begin()->second).has_value();
    // The profile is the header's first field, after its length.
    if (record->opcode == mcap::Header::kOpcode && record->content.find("ros") == 4) return true;
  }
  return false;
}

std::unique_ptr<BagFile> OpenBagFile(const std::filesystem::path& file, const std::string& topic) {
  if (mcap::IsMcap(file)) return std::make_unique<McapBag>(file);
  return Naming(file, [&] {
    if (BeginsWith(file, kSqliteMagic)) return OpenSqliteBag(file, topic);
    if (BeginsWith(file, kRos1Magic)) return OpenRos1Bag(file);
    throw InputError("it is no MCAP, SQLite or ROS 1 bag");
  });
}

}  // namespace screeway
