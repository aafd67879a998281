#include "vehicle_io/actuation/can/dbc.h"

#include <random>

#include "common/io/files.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using ::testing::HasSubstr;

DbcSignal Signal(const std::string& layout, const std::string& more = "") {
  return ParseDbc("BO_ 1 M: 8 X\n SG_ S : " + layout + " \"\" X\n" + more, "t")[0].signals.at(0);
}

std::string Bytes(const DbcSignal& signal, double value) {
  std::string data(signal.BytesNeeded(), '\0');
  signal.WriteRaw(signal.RawOf(value), data);
  return data;
}

TEST(Dbc, LaysOutBothByteOrders) {
  EXPECT_EQ(Bytes(Signal("4|12@1+ (1,0) [0|0]"), 0xABC), "\xC0\xAB");
  EXPECT_EQ(Bytes(Signal("3|12@0+ (1,0) [0|0]"), 0xABC), "\x0A\xBC");
  EXPECT_EQ(Bytes(Signal("7|12@0+ (1,0) [0|0]"), 0xABC), "\xAB\xC0");
  EXPECT_EQ(Bytes(Signal("7|16@0- (1E-003,0) [0|0]"), -1.5), "\xFA\x24");
}

TEST(Dbc, ClampsAndNeverWraps) {
  const auto through = [](const DbcSignal& signal, double value) {
    return signal.ValueOf(signal.RawOf(value));
  };
  EXPECT_EQ(through(Signal("0|8@1+ (1,0) [5|100]"), 300), 100);
  EXPECT_EQ(through(Signal("0|8@1+ (1,0) [5|100]"), std::nan("")), 5);
  EXPECT_EQ(through(Signal("0|8@1+ (1,0) [-9|999]"), 256), 255);
  EXPECT_EQ(through(Signal("0|8@1+ (1,0) [-9|999]"), -1), 0);
  EXPECT_EQ(through(Signal("0|8@1- (-0.5,0) [0|0]"), 1e300), 64);
  EXPECT_EQ(through(Signal("0|8@1- (-0.5,0) [0|0]"), -1e300), -63.5);
  EXPECT_EQ(through(Signal("0|64@1- (1,0) [0|0]"), -1e300), -0x1p63);
  EXPECT_EQ(Signal("0|64@1+ (1,0) [0|0]").RawOf(1e300), ~0ULL);
  EXPECT_LT(through(Signal("0|32@1- (1,0) [0|0]", "SIG_VALTYPE_ 1 S : 1;"), 1e300), 1e39);
  EXPECT_EQ(through(Signal("0|64@1- (1,0) [0|0]", "SIG_VALTYPE_ 1 S : 2;"), 0.1), 0.1);
}

TEST(Dbc, FollowsNestedMultiplexers) {
  const DbcMessage message = ParseDbc(R"(BO_ 1 M: 3 X
 SG_ Leaf m0 : 16|8@1+ (1,0) [0|0] "" X
 SG_ Inner m2M : 8|8@1+ (1,0) [0|0] "" X
 SG_ Outer M : 0|8@1+ (1,0) [0|0] "" X
SG_MUL_VAL_ 1 Leaf Inner 3-5, 9-9;)",
                                      "t")[0];
  const DbcSignal& leaf = message.signals[0];
  std::string data(3, '\0');
  message.Write(leaf, 7, data);
  EXPECT_EQ(data, "\2\3\7");
  EXPECT_EQ(message.Read(leaf, "\2\11\7"), 7);
  EXPECT_FALSE(message.Read(leaf, "\2\6\7"));
  EXPECT_FALSE(message.Read(leaf, "\1\3\7"));
  EXPECT_FALSE(message.Read(leaf, "\2\3"));
}

TEST(Dbc, ReadsFilesAsTheyAreFound) {
  const std::string text =
      "// by hand\nNS_ :\n\tBO_\n\tVAL_\n"
      "VAL_ 2147483905 S -1\"Back\"\n  1 \"On; \\\"really\\\"\"\n"
      "BO_ 3221225472 VECTOR__INDEPENDENT_SIG_MSG: 0 X\n SG_ Lost : 0|8@1+ (1,0) [0|0] \"\" X\n"
      "CM_ \"A 5\" wheel, and\nBO_ 9 Quoted: 8 X\nin C:\\\";\n"
      "BO_ 2147483905  M :8 X\n"
      "SG_ S: 0 | 8 @ 1 - ( +.5 , 0 ) [-1.79769313486232E+308|1.79769313486232E+308] \"\xB0\"\n"
      "BO_ 4096 Unmarked: 8 X\nVAL_ 77 Gone 0 \"x\";\nVAL_ Environment 0 \"x\";";
  std::vector<std::string> forms = {text, "\xEF\xBB\xBF" + text, "\xFF\xFE", "\xFE\xFF", "", ""};
  for (const char letter : text) {
    forms[2] += {letter, '\0'};
    forms[3] += {'\0', letter};
    forms[4] += letter == '\n' ? "\r\n" : std::string(1, letter);
    forms[5] += letter == '\n' ? '\r' : letter;
  }
  for (const std::string& form : forms) {
    const std::vector<DbcMessage> dbc = ParseDbc(form, "t");
    ASSERT_EQ(dbc.size(), 2);
    EXPECT_EQ(dbc[0].id, 257);
    EXPECT_TRUE(dbc[0].extended && dbc[1].extended);
    EXPECT_EQ(dbc[0].signals.at(0).ValueOf(255), -0.5);
    EXPECT_EQ(dbc[0].signals.at(0).value_names.at(255), "Back");
    EXPECT_EQ(dbc[0].signals.at(0).value_names.size(), 2);
  }
}

TEST(Dbc, NamesTheLineAndTheFault) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "kit.dbc: is no DBC file"},
      {"\nBO_ 0x10 M: 8 X", "kit.dbc:2: BO_ needs a decimal id where it has '0x10'"},
      {"SG_ S : 0|8@1+ (1,0) [0|0]", "kit.dbc:1: SG_ comes before any message"},
      {"BO_ 1 M: 8 X\r\n SG_ S : 0|8@2+ (1,0) [0|0]", "kit.dbc:2: SG_ needs 0+, 0-, 1+ or 1-"},
      {"BO_ 1 M: 8 X\n SG_ S : 0|8@1+ (0,1,0) [0|0]", "needs ')' where it has ','"},
      {"BO_ 1 M: 8 X\n SG_ S : 0|8@1+ (1,", "ends where it needs an offset"},
      {"BO_ 1 M: 8 X\n\nCM_ \"open", "kit.dbc:3: a quote is not closed"},
      {"BO_ 1 M: 8 X\n SG_ S m1M : 0|8@1+ (1,0) [0|0]\nSG_MUL_VAL_ 1 S S 1-1;", "in a circle"}};
  for (const auto& each : cases) {
    EXPECT_THAT(Refusal([&] { ParseDbc(each.first, "kit.dbc"); }), HasSubstr(each.second));
  }
}

TEST(Dbc, ReadsOrRefusesAnyDamagedFile) {
  const std::string whole = ReadFile(SourceFile("config/can/example.dbc"), 1 << 20);
  std::mt19937 dice(1);
  int refused = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    std::string text = whole.substr(0, trial % 4 == 0 ? 1 + dice() % whole.size() : whole.size());
    for (int k = 0; k < 3; ++k) text[dice() % text.size()] = whole[dice() % whole.size()];
    const std::string refusal = Refusal([&] {
      for (const DbcMessage& message : ParseDbc(text, "t")) {
        for (const DbcSignal& signal : message.signals) {
          std::string data(message.size, '\0');
          message.Write(signal, signal.RawOf(1), data);
          EXPECT_EQ(message.Read(signal, data).value_or(signal.RawOf(1)), signal.RawOf(1));
        }
      }
    });
    refused += refusal.empty() ? 0 : 1;
  }
  EXPECT_GT(refused, 100);
  EXPECT_LT(refused, 1900);
}

}  // namespace
}  // namespace screeway
