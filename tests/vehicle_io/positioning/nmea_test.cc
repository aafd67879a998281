#include "vehicle_io/positioning/nmea.h"

#include <random>

#include "common/geometry.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

constexpr char kGgaBody[] = "GNGGA,101530.25,3330.00,S,07045.00,W,4,17,0.8,512.5,M,27.1,M,1.0,0001";
constexpr char kRmcBody[] = "GPRMC,101530.25,A,3330.01,S,07045.00,W,10.0,180.0,290224,,,D";

std::vector<NmeaReport> Decode(const std::vector<std::string>& bodies) {
  std::string stream;
  for (const std::string& body : bodies) stream += NmeaLine(body);
  return NmeaDecoder().Feed(stream);
}

Fix FixOf(const std::string& body) { return Decode({body}).at(0).fix; }

TEST(Nmea, MergesTheSentencesOfAnEpoch) {
  const auto epochs = MergeEpochs(Decode({kRmcBody, kGgaBody, "HEHDT,0.0,T", "GPGSV,1,1,00",
                                          "PASHR,101530.290,90.0,T,+2.0,+3.0,,,,,1,0"}));
  ASSERT_EQ(epochs.size(), 2);
  const Fix& fix = epochs[0].fix;
  EXPECT_EQ(UtcText(epochs[0]), "2024-02-29T10:15:30.250Z");
  EXPECT_EQ(fix.quality, FixQuality::kRtkFixed);
  EXPECT_EQ(fix.position->lat_deg, -33.5);
  EXPECT_EQ(fix.position->lon_deg, -70.75);
  EXPECT_EQ(fix.altitude_m, 512.5);
  EXPECT_NEAR(*fix.speed_m_s, 5.1444, 1e-4);
  EXPECT_EQ(fix.course_rad, -kPi / 2);
  EXPECT_EQ(fix.heading_rad, kPi / 2);
  EXPECT_EQ(epochs[0].satellites, 17);
  EXPECT_EQ(epochs[0].hdop, 0.8);
  EXPECT_EQ(epochs[0].geoid_separation_m, 27.1);
  EXPECT_DOUBLE_EQ(*epochs[1].fix.roll_rad, Radians(2));
  EXPECT_DOUBLE_EQ(*epochs[1].fix.pitch_rad, -Radians(3));
}

TEST(Nmea, KeepsTheQualityOfGgaThroughRmc) {
  EXPECT_EQ(FixOf(kRmcBody).quality, FixQuality::kDifferential);
  EXPECT_EQ(Decode({kGgaBody, kRmcBody})[1].fix.quality, FixQuality::kRtkFixed);
}

TEST(Nmea, BelievesNothingThatIsMarkedInvalid) {
  for (const char* body :
       {"GPGGA,101530,3330,S,07045,W,0,05,,5,M,,M,,", "GPGGA,,,,,,1,,,,,,,,",
        "GPGGA,101530,3330,S,07045,W,1,00,,5,M,,M,,", "GPRMC,101530,V,3330,S,07045,W,1,2,290224,,",
        "GPRMC,101530,A,3330,S,07045,W,1,2,290224,,,S"}) {
    EXPECT_EQ(FixOf(body).quality, FixQuality::kNone) << body;
    EXPECT_FALSE(FixOf(body).position || FixOf(body).speed_m_s) << body;
  }
  EXPECT_FALSE(FixOf("GPVTG,1,T,,M,2,N,3,K,N").speed_m_s);
  EXPECT_FALSE(FixOf("GPHDT,,T").heading_rad);
  EXPECT_FALSE(FixOf("GPTHS,90,V").heading_rad);
  EXPECT_EQ(FixOf("GPTHS,90,A").heading_rad, 0);
  EXPECT_FALSE(FixOf("PASHR,101530,90,T,0,0,,1,1,60,1,0").heading_rad);
  const auto epochs =
      MergeEpochs(Decode({kGgaBody, "GPGGA,,,,,,0,,,,,,,,", "GPVTG,1,T,,M,2,N,3,K,A"}));
  ASSERT_EQ(epochs.size(), 2);
  EXPECT_FALSE(epochs[1].fix.speed_m_s);
}

TEST(Nmea, ReadsEveryFormOfVtg) {
  for (const char* body :
       {"GPVTG,90,T,,M,,N,18.52,K,A", "GPVTG,90,T,,,10,N,,K", "GPVTG,90,88,10,18.5"}) {
    EXPECT_NEAR(*FixOf(body).speed_m_s, 5.1444, 1e-4) << body;
    EXPECT_EQ(FixOf(body).course_rad, 0) << body;
  }
}

TEST(Nmea, ReadsUtf16) {
  std::string log = "\xFF\xFE";
  for (const char letter : NmeaLine(kGgaBody)) log += {letter, '\0'};
  EXPECT_EQ(NmeaDecoder().Feed(log).size(), 1);
}

TEST(Nmea, SkipsComments) {
  const std::string line = NmeaLine(kGgaBody);
  EXPECT_EQ(NmeaDecoder().Feed("# " + line + line + "#" + line).size(), 1);
}

TEST(Nmea, CountsAndSkipsDamage) {
  NmeaDecoder decoder;
  const std::string stream = "$GPHDT,1,T*00\r\n$GPHDT,1,T\r\n$GPHDT,1" + NmeaLine("GPHDT,nan,T") +
                             NmeaLine("GPHDT,361,T") + NmeaLine("GPGGA,106130,3330,S,07045,W,1") +
                             NmeaLine("GPGGA,101530,3370,S,07045,W,1") +
                             NmeaLine("GPGGA,101530,3330,,07045,W,1") + NmeaLine("PASHR,POS,0,T");
  EXPECT_TRUE(decoder.Feed(stream).empty());
  EXPECT_EQ(decoder.counts().damaged, 8);
  EXPECT_EQ(decoder.counts().sentences, 1);
  EXPECT_TRUE(LooksLikeNmea(stream));
  EXPECT_FALSE(LooksLikeNmea("$GPHDT,1,T*00\r\n"));
}

TEST(Nmea, ReportsAtTheLastDigitOfTheChecksumWhateverStandsAround) {
  std::mt19937 dice(1);
  NmeaDecoder decoder;
  for (const std::string prefix :
       {"", "\\s:roof,c:1700000000*5A\\", "2024-02-29 10:15:30.3 ", "$GPG"}) {
    std::string stream;
    for (int i = 0; i < 5000; ++i) stream += static_cast<char>(dice());
    for (const char byte : stream + prefix + "$GNTHS,244.67,A*1") {
      ASSERT_TRUE(decoder.Feed({&byte, 1}).empty());
    }
    EXPECT_EQ(decoder.Feed("a").size(), 1) << prefix;
  }
}

TEST(Nmea, CarriesTheClockAndTheDateThroughMidnight) {
  const auto reports =
      Decode({"GPGGA,235959.8,,,,,0", "GPZDA,235959.8,31,12,1999,,", "GPGGA,000000.0,,,,,0",
              "GPGGA,235959.9,,,,,0", "GPGGA,000000.1,,,,,0"});
  ASSERT_EQ(reports.size(), 4);
  EXPECT_EQ(UtcText(reports[0]), "23:59:59.800Z");
  EXPECT_EQ(UtcText(reports[1]), "2000-01-01T00:00:00.000Z");
  EXPECT_EQ(UtcText(reports[2]), "1999-12-31T23:59:59.900Z");
  EXPECT_NEAR(*reports[3].fix.device_time_s - *reports[0].fix.device_time_s, 0.3, 1e-6);
}

TEST(Nmea, ReadsWhatItWrites) {
  std::mt19937 dice(2);
  const auto any = [&](double most) { return std::uniform_real_distribution(-most, most)(dice); };
  for (int trial = 0; trial < 200; ++trial) {
    const Fix fix{1709201730.25,
                  static_cast<FixQuality>(1 + trial % 5),
                  Geodetic{trial == 0 ? 41 - 1e-13 : any(90), any(180)},
                  any(400),
                  5 + any(5),
                  any(3),
                  any(3),
                  any(1),
                  any(1),
                  std::nullopt};
    using enum NmeaType;
    for (const auto& types : {std::vector{kGga, kVtg, kPashr}, std::vector{kRmc, kHdt}}) {
      std::string stream;
      for (const NmeaType type : types) stream += WriteNmea(type, fix);
      const NmeaReport epoch = MergeEpochs(NmeaDecoder().Feed(stream)).at(0);
      const bool with_gga = types[0] == kGga;
      EXPECT_EQ(UtcText(epoch), with_gga ? "10:15:30.250Z" : "2024-02-29T10:15:30.250Z");
      EXPECT_EQ(epoch.fix.quality, fix.quality);
      EXPECT_NEAR(epoch.fix.position->lat_deg, fix.position->lat_deg, 1e-10);
      EXPECT_NEAR(epoch.fix.position->lon_deg, fix.position->lon_deg, 1e-10);
      std::vector fields{&Fix::speed_m_s, &Fix::course_rad, &Fix::heading_rad};
      if (with_gga)
        fields.insert(fields.end(), {&Fix::altitude_m, &Fix::pitch_rad, &Fix::roll_rad});
      for (const auto field : fields) EXPECT_NEAR((epoch.fix.*field).value(), *(fix.*field), 5e-5);
    }
  }
}

TEST(Nmea, ReadsTheMakersOwnSentencesOfAttitude) {
  for (const char* body :
       {"GNHPR,074615.00,90.00,3.00,2.00,4,47,0.00,0999",
        "PSSN,HRP,074615.00,290224,90.0,2.0,3.0,0.1,0.2,0.2,20,2,0.5,E", "PRDID,3.00,2.00,90.00"}) {
    const Fix fix = FixOf(body);
    EXPECT_NEAR(fix.heading_rad.value_or(9), 0, 1e-9) << body;
    EXPECT_DOUBLE_EQ(fix.roll_rad.value_or(9), Radians(2)) << body;
    EXPECT_DOUBLE_EQ(fix.pitch_rad.value_or(9), -Radians(3)) << body;
  }
  EXPECT_FALSE(FixOf("GNHPR,074615.00,90.00,3.00,0.00,4,47,0.00,0999").roll_rad);
  EXPECT_FALSE(FixOf("GNHPR,074615.00,90.00,3.00,0.00,5,47,0.00,0999").heading_rad);
  EXPECT_FALSE(FixOf("PSSN,HRP,074615.00,290224,90.0,,,0.1,,,20,0,0.5,E").heading_rad);
}

}  // namespace
}  // namespace screeway
