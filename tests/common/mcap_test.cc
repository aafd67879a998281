#include <fstream>
#include <nlohmann/json.hpp>
#include <random>

#include "common/io/files.h"
#include "common/io/words.h"
#include "common/mcap/codec.h"
#include "common/mcap/reader.h"
#include "common/mcap/repair.h"
#include "common/mcap/writer.h"
#include "tests/support/test_support.h"

namespace screeway::mcap {
namespace {

using nlohmann::json;
using testing::HasSubstr;

// The notation of the conformance suite: numbers as text, and data as a list of them.
json Notation(std::string_view name, const auto& field) {
  if constexpr (std::integral<std::decay_t<decltype(field)>>) {
    return std::to_string(field);
  } else if constexpr (requires { field.begin()->second; }) {
    json map = json::object();
    for (const auto& [key, value] : field) map[Notation("", key)] = Notation("", value);
    return map;
  } else {
    if (name != "data") return std::string(field);
    json bytes = json::array();
    for (const unsigned char byte : field) bytes.push_back(std::to_string(byte));
    return bytes;
  }
}

template <class Type>
void Describe(const char* type, const Reader::Record& record, json& records) {
  if (record.opcode != Type::kOpcode) return;
  std::map<std::string, json> sorted;
  Parse<Type>(record.content).Fields([&](const char* name, const auto& field) {
    sorted[name] = Notation(name, field);
  });
  json fields = json::array();
  for (const auto& [name, value] : sorted) fields.push_back(json::array({name, value}));
  records.push_back({{"type", type}, {"fields", fields}});
}

json Describe(const std::filesystem::path& file) {
  json records = json::array();
  Reader reader(file);
  while (const auto record = reader.NextRecord()) {
    Describe<Header>("Header", *record, records);
    Describe<Footer>("Footer", *record, records);
    Describe<Schema>("Schema", *record, records);
    Describe<Channel>("Channel", *record, records);
    Describe<Message>("Message", *record, records);
    Describe<ChunkIndex>("ChunkIndex", *record, records);
    Describe<Attachment>("Attachment", *record, records);
    Describe<AttachmentIndex>("AttachmentIndex", *record, records);
    Describe<Statistics>("Statistics", *record, records);
    Describe<Metadata>("Metadata", *record, records);
    Describe<MetadataIndex>("MetadataIndex", *record, records);
    Describe<SummaryOffset>("SummaryOffset", *record, records);
    Describe<DataEnd>("DataEnd", *record, records);
  }
  EXPECT_EQ(reader.damage(), "");
  return records;
}

TEST(Mcap, ReadsTheConformanceFilesAsTheirJsonSays) {
  SKIP_WITHOUT("bags/mcap_conformance");
  int files = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(OutsideFile("bags/mcap_conformance"))) {
    std::filesystem::path file = entry.path();
    if (file.extension() != ".mcap") continue;
    const json read = Describe(file);
    EXPECT_EQ(read, json::parse(std::ifstream(file.replace_extension("json")))["records"]) << file;
    ++files;
  }
  EXPECT_EQ(files, 15);
}

// Ten chunks of ten messages, whose data is their number.
std::string WriteSample(const Scratch& scratch, const std::string& compression) {
  std::string file = scratch.Path("sample-" + compression);
  Writer writer(file, {"profile", "library"}, compression);
  writer.Write(Metadata{"about", {{"key", "value"}}});
  writer.Write(Attachment{1, 2, "note", "text/plain", {"words"}});
  writer.Write(Schema{1, "Count", "text", "digits"});
  writer.Write(Channel{7, 1, "counts", "text"});
  for (std::uint32_t k = 0; k < 100; ++k) {
    writer.Write(Message{7, k, 1000 + k, 1000 + k, {std::to_string(k)}});
    if (k % 10 == 9) writer.Flush();
  }
  writer.Close();
  return file;
}

std::vector<int> NumbersIn(Reader& reader) {
  std::vector<int> numbers;
  while (const auto message = reader.NextMessage()) {
    numbers.push_back(static_cast<int>(ParseNumber(message->data).value_or(-1)));
  }
  return numbers;
}

TEST(Mcap, ReadsWhatItWroteInEachCompression) {
  const Scratch scratch;
  for (const char* compression : {"", "zstd", "lz4"}) {
    const std::string file = WriteSample(scratch, compression);
    Reader reader(file);
    const std::vector<int> numbers = NumbersIn(reader);
    ASSERT_EQ(numbers.size(), 100);
    EXPECT_EQ(numbers[99], 99);
    EXPECT_EQ(reader.SchemaName(reader.channels().at(7)), "Count");
    EXPECT_THAT(Describe(file).dump(),
                HasSubstr(R"(["chunk_count","10"],["message_count","100"])"));
  }
}

TEST(Mcap, AFileCutAnywhereOpensUpToTheCutAndIsRepaired) {
  const Scratch scratch;
  const std::string whole = ReadFile(WriteSample(scratch, "zstd"), 1 << 20);
  std::size_t most = 0;
  for (std::size_t size = 50; size < whole.size() - 37; size += 97) {
    const std::string cut = scratch.Write("cut", whole.substr(0, size));
    Reader reader(cut);
    const std::vector<int> numbers = NumbersIn(reader);
    EXPECT_THAT(reader.damage(), HasSubstr("cut off"));
    EXPECT_GE(numbers.size(), std::exchange(most, numbers.size()));

    const std::string copy = scratch.Path("copy" + std::to_string(size));
    EXPECT_EQ(CopyWhatIsWhole(cut, copy).messages, numbers.size());
    Reader repaired(copy);
    EXPECT_EQ(NumbersIn(repaired), numbers);
    EXPECT_EQ(repaired.damage(), "");
  }
  EXPECT_EQ(most, 100);
}

TEST(Mcap, ADamagedChunkCostsOnlyItsOwnMessages) {
  const Scratch scratch;
  std::string bytes = ReadFile(WriteSample(scratch, ""), 1 << 20);
  bytes[bytes.find("55\x05")] = '6';
  Reader reader(scratch.Write("damaged", bytes));
  const std::vector<int> numbers = NumbersIn(reader);
  ASSERT_EQ(numbers.size(), 90);
  EXPECT_EQ(numbers[50], 60);
  EXPECT_THAT(reader.damage(), HasSubstr("a chunk is damaged at byte"));
}

TEST(Mcap, RandomDamageNeverInventsAMessage) {
  const Scratch scratch;
  std::mt19937 random(1);
  for (const char* compression : {"", "zstd", "lz4"}) {
    const std::string whole = ReadFile(WriteSample(scratch, compression), 1 << 20);
    for (int round = 0; round < 100; ++round) {
      std::string bytes = whole;
      const unsigned bit = 1U << random() % 3;
      char& byte = bytes[8 + random() % (bytes.size() - 8)];
      byte = static_cast<char>(byte ^ bit);
      Reader reader(scratch.Write("damaged", bytes));
      const std::vector<int> numbers = NumbersIn(reader);
      EXPECT_THAT(numbers, testing::Each(testing::AllOf(testing::Ge(0), testing::Lt(100))));
      EXPECT_EQ(std::ranges::adjacent_find(numbers, std::greater_equal()), numbers.end());
    }
  }
}

TEST(Mcap, RefusesForeignFilesAndNeverOverwrites) {
  const Scratch scratch;
  const std::string file = scratch.Write("other", "some other file");
  EXPECT_THAT(Refusal([&] { Reader{file}; }), HasSubstr("other: it is not an MCAP file"));
  EXPECT_THAT(Refusal([&] { Writer(file, {}); }), HasSubstr("never overwritten"));
  EXPECT_EQ(ReadFile(file, 100), "some other file");
}

}  // namespace
}  // namespace screeway::mcap
