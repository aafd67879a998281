// Real receivers' logs against what gpsd makes of them. A .chk file repeats each sentence, and
// follows it with gpsd's reports.
#include <fmt/core.h>

#include <fstream>
#include <map>

#include "common/io/files.h"
#include "tests/support/test_support.h"
#include "vehicle_io/positioning/compass.h"
#include "vehicle_io/positioning/nmea.h"

namespace screeway {
namespace {

using ::testing::Contains;
using ::testing::DoubleNear;
using Values = std::map<std::string, std::vector<double>>;

// gpsd reports an epoch several times as it learns more. These are all of its values, under the
// device's time of the sentence that they follow.
std::map<double, Values> ReadExpected(const std::filesystem::path& file) {
  std::map<double, Values> expected;
  std::ifstream stream(file);
  NmeaDecoder decoder;
  double time_s = -1;
  std::string gga_time;
  for (std::string line; std::getline(stream, line);) {
    for (const NmeaReport& report : decoder.Feed(line + "\n")) {
      if (report.fix.quality) time_s = report.fix.device_time_s.value_or(-1);
    }
    // gpsd lets GLL override the rest of an epoch, even where its GGA was of another moment.
    if (line.starts_with("$GPGGA")) gga_time = line.substr(6, 7);
    if (line.starts_with("$GPGLL") && line.find(gga_time) == std::string::npos) time_s = -1;
    if (!line.starts_with(R"({"class":"TPV")") && !line.starts_with(R"({"class":"ATT")")) continue;
    for (const std::string key : {"lat", "lon", "altMSL", "speed", "track", "heading"}) {
      if (const std::size_t at = line.find('"' + key + "\":"); at != std::string::npos) {
        expected[time_s][key].push_back(std::stod(line.substr(at + key.size() + 3)));
      }
    }
  }
  return expected;
}

struct Log {
  std::string name;
  std::size_t sentences;
  std::size_t damaged;
  std::string compared;  // How many positions, altitudes, speeds, courses over ground and headings.
  double tolerance_deg = 1e-9;
};

void Compare(const Log& log) {
  NmeaDecoder decoder;
  const std::string file = OutsideFile("gnss/" + log.name + ".log");
  const std::vector<NmeaReport> epochs = MergeEpochs(decoder.Feed(ReadFile(file, 1 << 20)));
  EXPECT_EQ(decoder.counts().sentences, log.sentences);
  EXPECT_EQ(decoder.counts().damaged, log.damaged);

  std::map<double, Values> expected = ReadExpected(file + ".chk");
  std::map<std::string, int> compared;
  for (const NmeaReport& epoch : epochs) {
    const Fix& fix = epoch.fix;
    EXPECT_TRUE(fix.device_time_s || !fix.position);
    if (!fix.device_time_s || !expected.contains(*fix.device_time_s)) continue;
    SCOPED_TRACE(UtcText(epoch));
    Values& theirs = expected[*fix.device_time_s];
    const auto check = [&](const std::string& key, double value, double tolerance) {
      if (theirs[key].empty()) return;
      EXPECT_THAT(theirs[key], Contains(DoubleNear(value, tolerance))) << key;
      ++compared[key];
    };
    EXPECT_EQ(fix.position.has_value(), !theirs["lat"].empty());
    if (fix.position) check("lat", fix.position->lat_deg, log.tolerance_deg);
    if (fix.position) check("lon", fix.position->lon_deg, log.tolerance_deg);
    if (fix.altitude_m) check("altMSL", *fix.altitude_m, 1e-4);
    if (fix.speed_m_s) check("speed", *fix.speed_m_s, 1e-3);
    if (fix.course_rad) check("track", ToCompass(*fix.course_rad), 1e-4);
    if (fix.heading_rad) check("heading", ToCompass(*fix.heading_rad), 1e-3);
  }
  EXPECT_EQ(fmt::format("{} {} {} {} {}", compared["lat"], compared["altMSL"], compared["speed"],
                        compared["track"], compared["heading"]),
            log.compared);
}

TEST(NmeaLogs, AgreeWithGpsd) {
  SKIP_WITHOUT("gnss");
  for (const Log& log :
       std::vector<Log>{{"bt451", 144, 0, "12 12 11 5 0"},
                        // gpsd takes this plotter's GLL, which is sampled a moment after its GGA.
                        {"bundg_zeus_9", 4999, 0, "108 100 107 107 0", 5e-6},
                        {"haicom-305N", 325, 0, "68 68 67 67 0"},
                        {"hemi", 753, 0, "6 6 6 6 4"},
                        {"nmea-rtk", 244, 0, "122 122 122 122 0"},
                        {"quectel-eg25-g", 861, 0, "23 23 23 23 0"},
                        {"rst39", 152, 0, "40 39 4 4 4"},
                        {"skytraq-PX1172RH_DS", 195, 0, "9 9 9 9 9"},
                        {"sl869", 165, 1, "8 8 8 8 0"},
                        {"unicore-um621", 882, 0, "16 16 16 0 0"}}) {
    SCOPED_TRACE(log.name);
    Compare(log);
  }
}

}  // namespace
}  // namespace screeway
