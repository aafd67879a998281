#include "console/missions/locality.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::HasSubstr;

const Locality pittsburgh{Geodetic{40.42, -79.92}, {10, 0}, 20000};

Vec2 Locate(const std::string& text, Units units = Units::kEither) {
  return pittsburgh.LocateGoal(ParsePlace(text, units));
}

TEST(Place, DegreesAreReadAsPeopleTypeThem) {
  for (const char* text : {"40.425,-79.9125",
                           "40.425, -79.9125",
                           "+40.425 -79.9125",
                           "(40.425, −79.9125)",
                           "40,425 -79,9125",
                           "40,425; -79,9125",
                           "40.425N 79.9125W",
                           "40,425N, 79,9125W",
                           "n40.425,w79.9125",
                           "79.9125 W 40.425 N",
                           "W79.9125N40.425",
                           "40.425° N / 79.9125° W",
                           "40.425 north, 79.9125 West",
                           "40.425° -79.9125°",
                           "40°25'30\"N 79°54'45\"W",
                           "40° 25′ 30″ N, 79° 54′ 45″ W",
                           "40º25’30”N 79º54’45”W",
                           "40°25'30''N 79°54'45''W",
                           "40d25m30sN 79d54m45sW",
                           "N40d25m30s W79d54m45s",
                           "40d25m30s -79d54m45s",
                           "40 25 30 N 79 54 45 W",
                           "40 25 30 -79 54 45",
                           "40:25:30N 79:54:45W",
                           "N 40° 25.500 W 079° 54.750",
                           "40 25.5, -79 54.75",
                           "40°25.5' -79.9125°",
                           "geo:40.425,-79.9125",
                           "GEO:40.425,-79.9125,310;crs=WGS84;u=35",
                           "geo:40.425,-79.9125?z=17",
                           "geo:0,0?q=40.425,-79.9125(Gate)"}) {
    SCOPED_TRACE(text);
    Vec2 at;
    EXPECT_EQ(Refusal([&] { at = Locate(text); }), "");
    // At this latitude a degree is 84.86 km to the east and 111.04 km to the north.
    EXPECT_NEAR(at.x, 636.5, 0.1);
    EXPECT_NEAR(at.y, 555.2, 0.1);
  }
}

TEST(Place, SouthIsToldFromSeconds) {
  for (const char* text : {"33d30m36sS 151d15m0sE", "33 30 36S 151 15E", "33°30'36s 151°15'e",
                           "S33d30m36s E151d15m", "-33 30 36, 151 15"}) {
    EXPECT_DOUBLE_EQ(ParsePlace(text).first, -33.51) << text;
    EXPECT_DOUBLE_EQ(ParsePlace(text).second, 151.25) << text;
  }
  EXPECT_DOUBLE_EQ(ParsePlace("51 30 0, -0 7 30").second, -0.125);
}

TEST(Place, TwoBareNumbersAreMetresUnlessTheyLookLikeDegrees) {
  EXPECT_EQ(Locate("120.5,-40").x, 120.5);
  EXPECT_EQ(Locate("-3 -1e2").y, -100);
  EXPECT_EQ(Locate("40,-80").x, 40);
  EXPECT_EQ(Locate("120.12345,30.12345").x, 120.12345);
  EXPECT_NEAR(Locate("40.42,-79.92").x, 0, 1e-6);
  EXPECT_EQ(Locate("40.4213,-79.9187", Units::kMetres).x, 40.4213);
  EXPECT_THAT(Refusal([] { Locate("40,-80", Units::kDegrees); }), HasSubstr("47.2 km"));
}

TEST(Place, ARefusalNamesTheSlip) {
  for (const auto& entry : std::vector<std::pair<const char*, const char*>>{
           {"-79.92,40.42", "swapped? Latitude 40.420000, longitude -79.920000 is 10 m"},
           {"40.42,79.92", "minus sign missing"},
           {"40.42N 79.92E", "hemisphere wrong"},
           {"79.92,40.42", "swapped, and a minus sign"},
           {"48.8584,2.2945", "swapped"},
           {"48.8584,2.2945", "--metres"},
           {"90000,0", "the limit is 20 km"},
           {"95N 10E", "no latitude 95"},
           {"40 61 0 N 79 0 0 W", "less than 60"},
           {"40.5 30 N 79 0 W", "X,Y"},
           {"40N 79S", "E or W"},
           {"40N, 79", "E or W"},
           {"40N -79W", "not both"},
           {"geo:1,2;crs=moon-2011", "wgs84"},
           {"geo:0,0?q=the+gate", "geo:LATITUDE"},
           {"12", "X,Y"},
           {"1,2,3", "X,Y"},
           {"1,5,2,5", "X,Y"},
           {"nan,0", "X,Y"},
           {"", "X,Y"}}) {
    EXPECT_THAT(Refusal([&] { Locate(entry.first); }), HasSubstr(entry.second)) << entry.first;
  }
}

TEST(Place, DegreesNeedAnOriginAndCrossTheDateLine) {
  const Locality nowhere{{}, {}, 20000};
  EXPECT_EQ(nowhere.LocateGoal(ParsePlace("40.42,-79.92")).x, 40.42);
  EXPECT_THAT(Refusal([&] { nowhere.LocateGoal(ParsePlace("40N 79W")); }), HasSubstr("its own"));
  const Locality fiji{Geodetic{-16.8, 179.999}, {}, 20000};
  EXPECT_NEAR(fiji.LocateGoal(ParsePlace("-16.8,-179.999")).x, 213.2, 0.1);
  EXPECT_THAT(Refusal([&] { fiji.LocateGoal(ParsePlace("179.99,-16.8")); }), HasSubstr("swapped"));
}

}  // namespace
}  // namespace screeway
