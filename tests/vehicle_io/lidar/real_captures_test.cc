// Captures from real sensors, against the values that their publishers give.
#include <md5.h>

#include <array>
#include <fstream>
#include <nlohmann/json.hpp>

#include "common/geometry.h"
#include "common/io/bytes.h"
#include "tests/support/test_support.h"
#include "tests/vehicle_io/lidar/lidar_fixture.h"
#include "vehicle_io/clouds/cloud.h"

namespace screeway {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class RealCaptures : public ::testing::Test {
 protected:
  void SetUp() override { SKIP_WITHOUT("lidar"); }

  static Decoded Read(const std::string& name) {
    Decoded decoded = DecodeFile(OutsideFile("lidar/" + name + ".pcap"));
    EXPECT_EQ(decoded.counts.damaged + decoded.counts.lost + decoded.counts.late, 0) << name;
    for (const LidarSweep& sweep : decoded.sweeps) {
      ExpectSoundScan(sweep.ToScan(1));
      EXPECT_EQ(sweep.layout, decoded.sweeps.front().layout) << name;
    }
    return decoded;
  }
};

// VeloView's x is to the right and its y forward.
void ExpectVeloViewValues(const std::vector<LidarSweep>& sweeps, const std::string& name) {
  std::ifstream file(OutsideFile("lidar/veloview/" + name));
  std::size_t frame = 0;
  int points_checked = 0;
  std::string key;
  for (std::size_t number = 0; file >> key >> number;) {
    if (key == "frame") frame = number;
    if (key == "frame_count") {
      ASSERT_EQ(sweeps.size(), number);
    } else if (key == "point_count") {
      EXPECT_EQ(sweeps.at(frame).PointCount(), number);
    } else if (key == "point_values") {
      std::array<double, 5> values{};
      for (double& value : values) file >> value;
      const LidarPoint point = sweeps.at(frame).Points().at(number);
      const Vec2 published{values[1], -values[0]};
      EXPECT_NEAR(Norm({point.x_m, point.y_m}), Norm(published), 1e-3) << number;
      EXPECT_NEAR(Degrees(Bearing({point.x_m, point.y_m}) - Bearing(published)), 0, 0.02) << number;
      EXPECT_NEAR(point.z_m, values[2], 1e-3) << number;
      EXPECT_EQ(point.intensity, values[3]) << number;
      ++points_checked;
    }
  }
  EXPECT_GE(points_checked, 2);
}

TEST_F(RealCaptures, VeloViewHdl32) {
  const Decoded decoded = Read("veloview/monterey-first-100-packets");
  ExpectVeloViewValues(decoded.sweeps, "monterey.test");
  EXPECT_EQ(decoded.counts.decoded, 2702);
  EXPECT_THAT(decoded.sentences.at(0).text, ::testing::MatchesRegex(R"(\$GPRMC,220632,.*\*09)"));
  EXPECT_THAT(decoded.warnings, IsEmpty());
}

TEST_F(RealCaptures, VeloViewVlp16ThatClaimsToBeAnHdl32) {
  const Decoded decoded = Read("veloview/vlp-16-test-90deg-1-50-frames");
  ExpectVeloViewValues(decoded.sweeps, "vlp-16.test");
  EXPECT_THAT(decoded.warnings, ElementsAre(HasSubstr("by their timing it is vlp-16")));
}

TEST_F(RealCaptures, Mrpt) {
  EXPECT_THAT(PointCounts(Read("mrpt/sample_velodyne_hdl32").sweeps),
              ElementsAre(23216, 57734, 57882, 7873));
  const Decoded vlp16 = Read("mrpt/sample_velodyne_vlp16_gps");
  EXPECT_THAT(PointCounts(vlp16.sweeps), ElementsAre(14522, 18561, 18554, 18482, 3367));
  EXPECT_THAT(vlp16.sentences.at(0).text, HasSubstr("3649.7478558,N,00224.4542928,W"));
}

// How many points of the reference have one of ours within 1 mm in height and in distance from the
// axis, and within the tolerance in azimuth.
std::size_t CountMatched(const Cloud& reference, const std::vector<LidarSweep>& sweeps,
                         double tolerance_deg) {
  std::vector<LidarPoint> ours;
  for (const LidarSweep& sweep : sweeps) std::ranges::copy(sweep.Points(), back_inserter(ours));
  std::ranges::sort(ours, {}, &LidarPoint::z_m);
  std::size_t matched = 0;
  for (std::size_t at = 0; at < reference.xyz.size(); at += 3) {
    const Vec2 plan{reference.xyz[at], reference.xyz[at + 1]};
    const double z = reference.xyz[at + 2];
    matched += std::any_of(std::ranges::lower_bound(ours, z - 1e-3, {}, &LidarPoint::z_m),
                           std::ranges::lower_bound(ours, z + 1e-3, {}, &LidarPoint::z_m),
                           [&](const LidarPoint& point) {
                             const Vec2 ours_in_plan{point.x_m, point.y_m};
                             return std::abs(Norm(ours_in_plan) - Norm(plan)) < 1e-3 &&
                                    std::abs(WrapAngle(Bearing(ours_in_plan) - Bearing(plan))) <
                                        Radians(tolerance_deg);
                           });
  }
  return matched;
}

TEST_F(RealCaptures, NebulaDualReturnVlp16) {
  const Decoded decoded = Read("nebula/vlp16/vlp16_repackaged");
  // Four whole turns, and the rest of the last packet.
  ASSERT_EQ(decoded.sweeps.size(), 5);
  const Cloud reference = ReadCloud(OutsideFile("lidar/nebula/vlp16/1673400472138016708.pcd"));
  ASSERT_EQ(reference.size(), 14831);
  const LidarSweep& fourth = decoded.sweeps[3];
  // The reference does not advance the azimuth within the last of a packet's six pairs of blocks,
  // and puts some second echoes a block further on.
  EXPECT_EQ(CountMatched(reference, {fourth}, 0.45), reference.size());
  EXPECT_GT(CountMatched(reference, {fourth}, 0.02), reference.size() * 4 / 5);
  EXPECT_NEAR(fourth.PointCount() + fourth.SecondPointCount(), 14831, 100);
}

TEST_F(RealCaptures, NebulaVlp32WithAFieldOfViewThroughZero) {
  const Decoded decoded = Read("nebula/vlp32/vlp32_repackaged");
  // Five passes, each of which is cut at zero.
  ASSERT_EQ(decoded.sweeps.size(), 6);
  const Cloud reference = ReadCloud(OutsideFile("lidar/nebula/vlp32/1713492677464078412.pcd"));
  ASSERT_EQ(reference.size(), 26216);
  // The reference times the beams as if they fired one by one, where they fire in pairs.
  EXPECT_EQ(CountMatched(reference, {decoded.sweeps[0], decoded.sweeps[1]}, 0.2), reference.size());
}

TEST_F(RealCaptures, OusterFramesAndPoints) {
  struct Published {
    std::string name;
    std::vector<std::uint32_t> frames;
    int first_points;
  };
  for (const Published& published :
       std::vector<Published>{{"OS-0-32-U1_v2.2.0_1024x10", {1453}, 21631},
                              {"OS-1-128_v2.3.0_1024x10_lb_n3", {1795, 1796, 1797}, 107647},
                              {"OS-1-32-G_v2.1.1_1024x10", {638}, 27310},
                              {"OS-2-128-U1_v2.3.0_1024x10", {1259}, 119682},
                              {"OS-1-128_767798045_1024x10_20230712_120049", {229}, 16373},
                              {"crc_test", {254, 255}, 28055}}) {
    const Decoded decoded = Read("ouster/" + published.name);
    EXPECT_EQ(FrameIds(decoded.sweeps), published.frames) << published.name;
    EXPECT_EQ(decoded.sweeps.at(0).PointCount(), published.first_points) << published.name;
  }
}

std::string RangeDigest(const LidarSweep& sweep, int which_return) {
  const std::size_t columns = sweep.layout->columns();
  std::string image(4 * columns * sweep.layout->beams(), '\0');
  for (std::size_t firing = 0; firing < sweep.firings.size(); ++firing) {
    std::size_t pixel = std::lround(sweep.firings[firing].turns * sweep.layout->columns());
    for (const LidarSweep::Echo echo : sweep.EchoesOf(firing, which_return)) {
      Store<std::uint32_t>(image, 4 * pixel, echo.range_mm);
      pixel += columns;
    }
  }
  std::array<char, MD5_DIGEST_STRING_LENGTH> digest{};
  return MD5Data(reinterpret_cast<const std::uint8_t*>(image.data()), image.size(), digest.data());
}

TEST_F(RealCaptures, OusterRangeDigests) {
  for (const std::string name :
       {"ouster/OS-0-32-U1_v2.2.0_1024x10", "ouster/OS-1-32-G_v2.1.1_1024x10",
        "ouster/OS-2-128-U1_v2.3.0_1024x10"}) {
    const auto published = nlohmann::json::parse(
        std::ifstream(OutsideFile("lidar/" + name + "_digest.json")))["scans"][0];
    const LidarSweep sweep = Read(name).sweeps.at(0);
    EXPECT_EQ(RangeDigest(sweep, 0), published.at("RANGE").get<std::string>()) << name;
    if (sweep.returns == 1) continue;
    EXPECT_EQ(RangeDigest(sweep, 1), published.at("RANGE2").get<std::string>()) << name;
  }
}

}  // namespace
}  // namespace screeway
