#include "vehicle_io/clouds/cloud.h"

#include <lzf.h>

#include <algorithm>
#include <random>

#include "common/io/bytes.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

template <class... Numbers>
std::string Bytes(Numbers... numbers) {
  std::string bytes;
  (Append(bytes, numbers), ...);
  return bytes;
}

template <class... Numbers>
std::string BigEndian(Numbers... numbers) {
  const auto reversed = [](const std::string& text) {
    return std::string(text.rbegin(), text.rend());
  };
  return (reversed(Bytes(numbers)) + ...);
}

auto TwoPoints() { return ElementsAre(1.5, -2, 3, 4.5, 5, -6); }

std::string MixedPcd(const std::string& encoding) {
  return "# made up\r\nVERSION 0.7\r\nFIELDS _ z x y\r\nSIZE 1 8 4 2\r\nTYPE U F F I\r\n"
         "COUNT 2 1 1 1\r\nWIDTH 1\r\nHEIGHT 2\r\nDATA " +
         encoding + "\r\n";
}

std::string TextPcd() { return MixedPcd("ascii") + "0 0 3 1.5 -2\r\n\r\n9 9\t-6 +4.5 5"; }

std::string BinaryPcd() {
  return MixedPcd("binary") + Bytes('a', 'b', 3.0, 1.5F, std::int16_t{-2}) +
         Bytes('c', 'd', -6.0, 4.5F, std::int16_t{5}) + "padding";
}

std::string CompressedPcd() {
  const std::string plain =
      "abcd" + Bytes(3.0, -6.0, 1.5F, 4.5F, std::int16_t{-2}, std::int16_t{5});
  std::string packed(100, '\0');
  packed.resize(lzf_compress(plain.data(), plain.size(), packed.data(), packed.size()));
  return MixedPcd("binary_compressed") +
         Bytes<std::uint32_t, std::uint32_t>(packed.size(), plain.size()) + packed;
}

std::string MixedPly(const std::string& format) {
  return "ply\nformat " + format +
         " 1.0\ncomment made up\nelement face 1\nproperty list uchar int corners\n"
         "element vertex 2\nproperty short y\nproperty list uchar uchar tags\nproperty float x\n"
         "property float64 z\nelement edge 7\nproperty int from\nend_header\n";
}

std::string TextPly() { return MixedPly("ascii") + "2 7 8\n-2 1 9 1.5 3\n5 0 4.5 -6\n"; }

std::string LittlePly() {
  return MixedPly("binary_little_endian") + Bytes('\2', 7, 8, std::int16_t{-2}, '\1', 'a', 1.5F,
                                                  3.0, std::int16_t{5}, '\0', 4.5F, -6.0);
}

TEST(Cloud, ReadsEveryPcdEncodingWhateverTheFields) {
  EXPECT_THAT(ParsePcd(TextPcd()).xyz, TwoPoints());
  EXPECT_THAT(ParsePcd(BinaryPcd()).xyz, TwoPoints());
  EXPECT_THAT(ParsePcd(CompressedPcd()).xyz, TwoPoints());
}

TEST(Cloud, ReadsEveryPlyFormatPastOtherElementsAndLists) {
  EXPECT_THAT(ParsePly(TextPly()).xyz, TwoPoints());
  EXPECT_THAT(ParsePly(LittlePly()).xyz, TwoPoints());
  EXPECT_THAT(ParsePly(MixedPly("binary_big_endian") + BigEndian('\2', 7, 8, std::int16_t{-2}, '\1',
                                                                 'a', 1.5F, 3.0, std::int16_t{5},
                                                                 '\0', 4.5F, -6.0))
                  .xyz,
              TwoPoints());
}

TEST(Cloud, LeavesOutMissingEchoes) {
  EXPECT_THAT(
      ParsePcd("FIELDS x y z\nPOINTS 5\nDATA ascii\nnan 1 1\n0 0 0\n0 0 1\n1 -inf 1\n1e99 1 1").xyz,
      ElementsAre(0, 0, 1));
}

TEST(Cloud, TellsTheFormatByContentAndThenByExtension) {
  const Scratch scratch;
  for (const std::string& file :
       {scratch.Write("a.bin", TextPly()), scratch.Write("b", "\xEF\xBB\xBF" + BinaryPcd()),
        scratch.Write("c.ply", ToPcd(ParsePcd(TextPcd()))),
        scratch.Write("d.BIN", Bytes(1.5F, -2.F, 3.F, 9.F, 4.5F, 5.F, -6.F, 9.F))}) {
    EXPECT_TRUE(IsCloudFile(file)) << file;
    EXPECT_THAT(ReadCloud(file).xyz, TwoPoints()) << file;
  }
  const std::string other = scratch.Write("notes.txt", "plywood\n");
  EXPECT_FALSE(IsCloudFile(other));
  EXPECT_FALSE(IsCloudFile(scratch.Path("absent.pcd")));
  EXPECT_THAT(Refusal([&] { ReadCloud(other); }), HasSubstr("notes.txt: not a PCD"));
}

TEST(Cloud, SaysWhereAFileIsWrong) {
  const Scratch scratch;
  const auto refusal = [&](const std::string& name, const std::string& content) {
    return Refusal([&] { ReadCloud(scratch.Write(name, content)); });
  };
  EXPECT_THAT(refusal("a.pcd", MixedPcd("ascii") + "0 0 3 1,5 2"),
              HasSubstr("a.pcd: line 10: \"1,5\" is not a number"));
  EXPECT_THAT(refusal("a.pcd", MixedPcd("ascii") + "0 0 3 1 2"), HasSubstr("after 1 of 2 points"));
  EXPECT_THAT(refusal("a.pcd", "FIELDS x y z\nPOINTS 4000000000\nDATA binary\n"),
              HasSubstr("only 0 of 4000000000"));
  EXPECT_THAT(refusal("a.pcd", "FIELDS x y\nPOINTS 1\nDATA ascii\n"), HasSubstr("lack x, y or z"));
  EXPECT_THAT(refusal("a.pcd", MixedPcd("binary_compressed") + Bytes(1, 1 << 30, 0)),
              HasSubstr("damaged or cut off"));
  EXPECT_THAT(refusal("a.pcd", ""), HasSubstr("without a DATA line"));
  EXPECT_THAT(refusal("a.ply", MixedPly("binary_big_endian")), HasSubstr("ends before"));
  EXPECT_THAT(refusal("a.ply", "\xFF\xFEp"), HasSubstr("UTF-16"));
  EXPECT_EQ(refusal("a.bin", "\xFF\xFE" + std::string(14, '?')), "");
  EXPECT_THAT(refusal("a.bin", "12345"), HasSubstr("not a whole number of KITTI points"));
}

TEST(Cloud, DamagedBytesGiveACloudOrAnInputError) {
  std::mt19937 dice(1);
  int refused = 0;
  for (const std::string& sound :
       {TextPcd(), BinaryPcd(), CompressedPcd(), TextPly(), LittlePly()}) {
    for (int trial = 0; trial < 2000; ++trial) {
      std::string bytes =
          sound.substr(0, trial % 4 == 0 ? 1 + dice() % sound.size() : sound.size());
      bytes[dice() % bytes.size()] = static_cast<char>(trial % 2 ? dice() : '0' + dice() % 10);
      const auto parse = sound.starts_with("ply") ? ParsePly : ParsePcd;
      refused += !Refusal([&] { EXPECT_LE(parse(bytes).size(), 3); }).empty();
    }
  }
  EXPECT_GT(refused, 5000);
}

TEST(Cloud, RealFilesAgreeAcrossFormats) {
  SKIP_WITHOUT("clouds");
  const auto read = [](const std::string& name) {
    return ReadCloud(OutsideFile("clouds/" + name));
  };
  const Cloud text = read("pypcd4/ascii.pcd");
  EXPECT_EQ(text.size(), 213);
  EXPECT_EQ(read("pypcd4/binary.pcd").xyz, text.xyz);
  EXPECT_EQ(read("pypcd4/binary_compressed.pcd").xyz, text.xyz);
  EXPECT_GT(read("ndt_omp/251370668.pcd").size(), 60000);
  EXPECT_EQ(read("ndt_omp/251370668.pcd").xyz, read("small_gicp/target.ply").xyz);
  EXPECT_EQ(read("rellis3d/000104.bin").size(), 131072 - 53364);
  EXPECT_EQ(read("rellis3d/000104.bin").xyz, read("rellis3d/frame000104-1581624663_170.ply").xyz);
}

}  // namespace
}  // namespace screeway
