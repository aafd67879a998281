#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/core.h>
#include <gdal_utils.h>

#include "common/conversions.h"
#include "common/places/fence_lines.h"
#include "common/places/orders_check.h"
#include "console/missions/orders.h"
#include "planner/course/region.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::HasSubstr;

// On the equator and the central meridian of UTM zone 31, a thousandth of a degree is 111.3 m east
// and 110.6 m north.
const Locality equator{Geodetic{0, 3}, {}, 20000};
constexpr const char* kRoute = "111,0 111,111 ";

Orders OrdersIn(const std::string& bytes) {
  const Scratch scratch;
  return MakeOrders(ReadItinerary(scratch.Write("my mission", bytes), ""), equator);
}

// The points of a mission file's goals and routes, as text.
std::string GoalsIn(const std::string& bytes) {
  const Orders orders = OrdersIn(bytes);
  std::string text;
  const auto add = [&](double x, double y) {
    text += fmt::format("{},{} ", std::lround(x), std::lround(y));
  };
  for (const Task& task : orders.tasks()) {
    if (task.goal().home()) text += "home ";
    if (task.goal().has_place()) add(task.goal().place().x_m(), task.goal().place().y_m());
    for (const Route::Section& section : task.route().sections()) {
      for (int k = 0; k < section.x_m_size(); ++k) add(section.x_m(k), section.y_m(k));
    }
  }
  return text;
}

std::string FaultIn(const std::string& bytes) {
  return Refusal([&] { OrdersIn(bytes); });
}

// For each 111 m east of the vehicle: open (.), kept out of (x), or outside the fence (#).
std::string EastwardIn(const std::string& bytes) {
  const FenceLines lines(OrdersIn(bytes).fence());
  std::string sides;
  for (int k = 0; k < 6; ++k) {
    const char* why = lines.WhyForbidden({111.3 * k, 0});
    sides += why == nullptr ? '.' : std::string(why) == "outside the fence" ? '#' : 'x';
  }
  return sides;
}

// A rectangular GeoJSON ring from `west` to `east`, in thousandths of a degree.
std::string Ring(double west, double east) {
  return fmt::format("[[{0},-0.002],[{1},-0.002],[{1},{2}],[{0},{2}],[{0},-0.002]]",
                     3 + west / 1000, 3 + east / 1000, 0.002);
}

std::string Islet(double east) {
  return fmt::format("[[{0},-0.0001],[{1},-0.0001],[{1},0.001],[{0},0.001],[{0},-0.0001]]",
                     3 + (east - 0.3) / 1000, 3 + (east + 0.3) / 1000);
}

std::string Feature(const std::string& properties, const std::string& type,
                    const std::string& coordinates) {
  return fmt::format(
      R"(,{{"type":"Feature","properties":{{{}}},"geometry":{{"type":"{}","coordinates":{}}}}})",
      properties, type, coordinates);
}

std::string Polygon(const std::string& properties, const std::string& rings) {
  return Feature(properties, "Polygon", "[" + rings + "]");
}

std::string GeoJson(const std::string& features) {
  return R"({"type":"FeatureCollection","features":[)" +
         Feature("", "LineString", "[[3.001,0],[3.001,0.001]]").substr(1) + features + "]}";
}

std::string Kml(const std::string& more) {
  return R"(<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Site</name>
<Placemark><name>Gate</name><Point><coordinates>3.001,0,12</coordinates></Point></Placemark>
<Placemark><Point><coordinates>3.001,0.001</coordinates></Point></Placemark>
)" + more +
         "</Document></kml>";
}

std::string KmlPolygon(const std::string& name, double west, double east, double north) {
  return fmt::format(
      "<Placemark><name>{0}</name><Polygon><outerBoundaryIs><LinearRing><coordinates>{1},-{3} "
      "{2},-{3} {2},{3} {1},{3} {1},-{3}</coordinates></LinearRing></outerBoundaryIs></Polygon>"
      "</Placemark>",
      name, west, east, north);
}

std::string Plan(const std::string& more_items, const std::string& fence = "{}") {
  return R"({"fileType":"Plan","version":1,"geoFence":)" + fence + R"(,"mission":{
"plannedHomePosition":[0,3,10],"items":[
{"type":"SimpleItem","command":178,"frame":2,"params":[1,5,-1,0,0,0,0]},
{"type":"SimpleItem","command":16,"frame":3,"params":[0,0,0,null,0,3.001,50]},
{"type":"ComplexItem","complexItemType":"survey","TransectStyleComplexItem":{"Items":[
 {"type":"SimpleItem","command":16,"frame":3,"params":[0,0,0,null,0.001,3.001,50]},
 {"type":"SimpleItem","command":206,"frame":2,"params":[25,0,1,0,0,0,0]}]}})" +
         more_items + "]}}";
}

std::string Utf16(const std::string& text) {
  std::string bytes = "\xff\xfe";
  for (const char letter : text) bytes += {letter, '\0'};
  return bytes;
}

TEST(MissionFile, EveryFormatGivesTheSameRouteInAnyEncoding) {
  const std::string points = R"(lat="0" lon="3.001"/><{0} lat="0.001" lon="3.001"/>)";
  const auto gpx = [&](const std::string& tag) {
    return "<" + tag + " " + fmt::format(fmt::runtime(points), tag);
  };
  const std::string head = R"(<?xml version="1.0"?><gpx version="1.1" creator="me">)";
  for (const std::string& text :
       {GeoJson(""), Kml(""), Plan(""), std::string("lat,lon\n0,3.001\n0.001,3.001"),
        head + gpx("wpt") + "</gpx>", head + gpx("wpt") + "<rte>" + gpx("rtept") + "</rte></gpx>",
        head + "<trk><trkseg>" + gpx("trkpt") + "</trkseg></trk></gpx>"}) {
    for (const std::string& bytes : {text, "\xef\xbb\xbf" + text, Utf16(text)}) {
      EXPECT_EQ(GoalsIn(bytes), kRoute) << text;
    }
    EXPECT_FALSE(OrdersIn(text).has_fence());
  }
}

TEST(MissionFile, AKmzIsUnpacked) {
  const Scratch scratch;
  const std::string file = scratch.Path("site.kmz");
  VSILFILE* member = VSIFOpenL(("/vsizip/{" + file + "}/doc.kml").c_str(), "wb");
  ASSERT_NE(member, nullptr);
  VSIFWriteL(Kml("").data(), 1, Kml("").size(), member);
  VSIFCloseL(member);
  EXPECT_EQ(ReadItinerary(file, "").steps.size(), 2);
}

TEST(MissionFile, GeoJsonMayNameItsCrs) {
  const auto in = [](const std::string& crs) {
    return R"({"type":"FeatureCollection","crs":)" + crs + R"(,"features":[)" +
           Feature("", "MultiPoint", "[[500111,0],[500111,111]]").substr(1) + "]}";
  };
  EXPECT_EQ(GoalsIn(in(R"({"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::32631"}})")),
            kRoute);
  EXPECT_THAT(FaultIn(in(R"({"type":"link","properties":{"href":"http://127.0.0.1:9/crs"}})")),
              HasSubstr("is not followed"));
  EXPECT_THAT(FaultIn(in(R"({"type":"name","properties":{"name":"EPSG:1"}})")), HasSubstr("crs"));
}

TEST(MissionFile, CsvIsReadAsSpreadsheetsSaveIt) {
  for (const char* text :
       {"Field 7\r\n\r\nName;LONGITUDE;Latitude\r\n\"a;b\";3,001;0\r\n;;\r\nc;3,001;0,001\r\n",
        "sep=;\nX (m);Y (m)\n111,2;0\n111;110,9\n", "y_m\tx_m\r0\t111\r111\t111\r",
        "note,x,y\n\"two\nlines\", 111 ,\"0,2\"\n# a remark\n,111,111,\n",
        "lat,lon\n0\xb0N,3\xb0 0' 3.6\"E\n0 0 3.6 N,3.001\n"}) {
    EXPECT_EQ(GoalsIn(text), kRoute) << text;
  }
}

TEST(MissionFile, AreasAreToldByTheirNamesOrByWhereTheyLie) {
  const std::string field = Ring(-1, 4.5);
  EXPECT_EQ(EastwardIn(GeoJson(Polygon("", Islet(2)) + Polygon("", field))), "..x..#");
  EXPECT_EQ(EastwardIn(GeoJson(Polygon("", field + "," + Islet(3)))), "...x.#");
  EXPECT_EQ(EastwardIn(GeoJson(Polygon(R"("name":"Pond: KEEP-OUT")", Islet(2)))), "..x...");
  EXPECT_EQ(EastwardIn(GeoJson(Polygon(R"("inclusion":false)", Islet(2)) +
                               Polygon(R"("keep_out":true)", Islet(4)))),
            "..x.x.");
  EXPECT_EQ(EastwardIn(GeoJson(Feature(R"("name":"Fence")", "LineString", field) +
                               Feature(R"("type":"no go","radius":20)", "Point", "[3.003,0]"))),
            "...x.#");
  EXPECT_EQ(EastwardIn(GeoJson(Feature(R"("name":"Fence patrol")", "LineString", field))),
            "......");
  EXPECT_EQ(EastwardIn(Kml(KmlPolygon("Field", 2.999, 3.0035, 0.002) +
                           "<Folder><name>Plans</name><Folder><name>No-go areas</name>" +
                           KmlPolygon("Pond", 3.0025, 3.006, 0.001) + "</Folder></Folder>")),
            "...x##");
  EXPECT_EQ(EastwardIn("x,y,area\n9,9,\n200,-9,keep out\n250,-9,keep out\n225,9,keep out\n"),
            "..x...");
  EXPECT_EQ(EastwardIn(Plan("", R"({"version":2,
"circles":[{"inclusion":true,"circle":{"center":[0,3],"radius":400}}],
"polygons":[{"inclusion":false,"polygon":[[-0.001,3.0015],[-0.001,3.0025],[0.001,3.002]]}]})")),
            "..x.##");
}

TEST(MissionFile, ACircleErrsOnTheSafeSide) {
  for (const char* inclusion : {"true", "false"}) {
    const bool keeps_in = inclusion[0] == 't';
    const double radius = keeps_in ? 1000 : 100;
    const FenceLines lines(
        OrdersIn(Plan("", fmt::format(R"({{"circles":[{{"inclusion":{},"circle":{{"center":[0,3],)"
                                      R"("radius":{}}}}}]}})",
                                      inclusion, radius)))
            .fence());
    for (int degrees = 0; degrees < 360; ++degrees) {
      const Vec2 way = (radius + (keeps_in ? 0.001 : -0.001)) * Direction(Radians(degrees));
      EXPECT_NE(lines.WhyForbidden(way), nullptr);
      EXPECT_EQ(lines.WhyForbidden((keeps_in ? 0.997 : 1.003) * way), nullptr);
    }
  }
}

TEST(MissionFile, APlanReturnsToWhereTheVehicleWasArmed) {
  EXPECT_EQ(GoalsIn(Plan(R"(,{"type":"SimpleItem","command":20,"frame":2,"params":[]})")),
            std::string(kRoute) + "home ");
}

TEST(MissionFile, ALineIsARouteAndBarePointsAreGoalsUnlessTheOperatorSaysOtherwise) {
  const auto kinds = [](const std::string& bytes, std::optional<bool> follow) {
    const Scratch scratch;
    const Orders orders =
        MakeOrders(ReadItinerary(scratch.Write("a", bytes), "", {.follow = follow}), equator);
    std::string text;
    for (const Task& task : orders.tasks()) text += task.has_route() ? 'r' : 'g';
    return text;
  };
  EXPECT_EQ(kinds(GeoJson(""), {}), "r");
  EXPECT_EQ(kinds(GeoJson(""), false), "gg");
  EXPECT_EQ(kinds(Kml(""), {}), "gg");
  EXPECT_EQ(kinds(Kml(""), true), "r");
  EXPECT_EQ(kinds("x,y,pause\n1,0,\n9,0,5\n20,0,", true), "rr");
}

TEST(MissionFile, AGoalHasItsHeadingSpeedRadiusAndPause) {
  for (const std::string& text :
       {std::string("x,y,Heading (deg),speed_km_h,radius_m,pause_s\n9,9,90,3.6,0.5,7"),
        std::string("x;y;bearing;speed;radius;pause\n9;9;0;1 m/s;0,5;7"),
        R"({"type":"FeatureCollection","features":[)" +
            Feature(R"("yaw":1.5708,"speed":1,"radius":0.5,"pause":7)", "Point", "[3.001,0]")
                .substr(1) +
            "]}"}) {
    const Task task = OrdersIn(text).tasks(0);
    EXPECT_NEAR(task.goal().heading_rad(), kPi / 2, 1e-4) << text;
    EXPECT_NEAR(task.speed_m_s(), 1, 1e-9);
    EXPECT_EQ(task.radius_m(), 0.5);
    EXPECT_EQ(task.pause_s(), 7);
  }
}

TEST(MissionFile, MissionPlannersListsHaveSpeedsPausesJumpsAndFences) {
  const std::string mission =
      "QGC WPL 110\r\n0\t1\t0\t16\t0\t0\t0\t0\t0.002\t3.002\t12\t1\r\n"
      "1\t0\t3\t16\t4\t0\t0\tnan\t0\t3.001\t0\t1\r\n2\t0\t3\t178\t1\t1.5\t-1\t0\t0\t0\t0\t1\r\n"
      "3\t0\t3\t16\t0\t0\t0\t0\t0,001\t3,001\t0\t1\r\n4\t0\t3\t177\t1\t1\t0\t0\t0\t0\t0\t1\r\n"
      "5\t0\t3\t20\t0\t0\t0\t0\t0\t0\t0\t1\r\n";
  EXPECT_EQ(GoalsIn(mission), std::string(kRoute) + kRoute + "home ");
  const Orders orders = OrdersIn(mission);
  EXPECT_EQ(orders.tasks(0).pause_s(), 4);
  EXPECT_EQ(orders.tasks(0).speed_m_s(), 0);
  EXPECT_EQ(orders.tasks(1).speed_m_s(), 1.5);
  EXPECT_EQ(EastwardIn(mission +
                       "6 0 0 5001 3 0 0 0 -0.004 2.999 0 1\n7 0 0 5001 3 0 0 0 0.004 2.999 0 1\n"
                       "8 0 0 5001 3 0 0 0 0 3.0045 0 1\n9 0 0 5004 20 0 0 0 0 3.003 0 1\n"),
            "...x.#");
}

TEST(MissionFile, Nav2sWaypointsHaveHeadings) {
  for (const char* text :
       {"# logged\nwaypoints:\n- {latitude: 0, longitude: 3.001, yaw: -1.5708}\n",
        "waypoints:\n  waypoint0:\n    pose: [111.2, 0, 0]\n    orientation: [0.7071, 0, 0, "
        "-0.7071]\n"}) {
    EXPECT_EQ(GoalsIn(text), "111,0 ");
    EXPECT_NEAR(OrdersIn(text).tasks(0).goal().heading_rad(), -kPi / 2, 1e-3);
  }
}

TEST(MissionFile, ShapefilesAndGeoPackagesAreReadInTheirOwnCrs) {
  const Scratch scratch;
  const std::string source = scratch.Write(
      "in.geojson",
      R"({"type":"FeatureCollection","features":[)" +
          Polygon(R"("name":"fence","speed_limit":2)", Ring(-1, 4.5) + "," + Islet(2)).substr(1) +
          "]}");
  GDALAllRegister();
  for (const char* name : {"field.shp", "field.gpkg", "field.shp.zip"}) {
    GDALDatasetH in = GDALOpenEx(source.c_str(), GDAL_OF_VECTOR, nullptr, nullptr, nullptr);
    CPLStringList words(CSLTokenizeString("-t_srs EPSG:32631"));
    GDALVectorTranslateOptions* options = GDALVectorTranslateOptionsNew(words.List(), nullptr);
    GDALClose(GDALVectorTranslate(scratch.Path(name).c_str(), nullptr, 1, &in, options, nullptr));
    GDALVectorTranslateOptionsFree(options);
    GDALClose(in);
    const Fence fence = MakeOrders(ReadItinerary("", scratch.Path(name)), equator).fence();
    EXPECT_EQ(FenceLines(fence).WhyForbidden({490, 0}), nullptr) << name;
    EXPECT_STREQ(FenceLines(fence).WhyForbidden({510, 0}), "outside the fence");
    EXPECT_STREQ(FenceLines(fence).WhyForbidden({222, 0}), "in a keep-out area");
    EXPECT_EQ(fence.speed_zones(0).speed_m_s(), 2);
  }
  std::filesystem::remove(scratch.Path("field.prj"));
  EXPECT_THAT(Refusal([&] { ReadItinerary("", scratch.Path("field.shp")); }),
              HasSubstr("needs its .prj"));
}

TEST(MissionFile, ACornerListIsAPolygon) {
  const Scratch scratch;
  const std::string corners =
      "-0.001 2.999\n-0.001 3.002\n0,001 3,002\n0.001 2.999\n-0.001 2.999\n";
  // The second file begins with a fence's return point.
  for (const std::string& text : {"#saved by Mission Planner\n" + corners, "0 3\n" + corners}) {
    const Fence fence =
        MakeOrders(ReadItinerary("", scratch.Write("a.poly", text)), equator).fence();
    ASSERT_EQ(fence.keep_in_size(), 1);
    EXPECT_EQ(fence.keep_in(0).corners_size(), 4);
  }
}

TEST(MissionFile, ASpeedZoneIsNamedOrHasAPropertyAndKeepsNothingOut) {
  for (const auto& [properties, speed] :
       std::vector<std::pair<std::string, double>>{{R"("name":"Slow 1 m/s")", 1},
                                                   {R"("name":"Yard 2, 5,4km/h")", 1.5},
                                                   {R"("name":"10 MPH")", 4.4704},
                                                   {R"("max_speed":0.5)", 0.5},
                                                   {R"("maxspeed":"9 km/h")", 2.5}}) {
    const std::string text = GeoJson(Polygon("", Ring(-1, 4.5)) + Polygon(properties, Islet(2)));
    EXPECT_EQ(EastwardIn(text), ".....#") << properties;
    EXPECT_NEAR(OrdersIn(text).fence().speed_zones(0).speed_m_s(), speed, 1e-9);
  }
}

TEST(MissionFile, UnnamedAreasThatOverlapAreKeptInAndOnesApartAreNot) {
  EXPECT_EQ(EastwardIn(GeoJson(Polygon("", Ring(2.5, 3.5)) + Polygon("", Ring(1.2, 2.7)) +
                               Polygon("", Ring(-1, 1.5)) + Polygon("", Ring(4.5, 5.5)))),
            "....##");
  EXPECT_EQ(
      EastwardIn(GeoJson(Polygon("", Ring(-1, 3.1)) + Polygon(R"("type":"obstacle")", Islet(3)))),
      "...x##");
}

TEST(MissionFile, TheOvershootOfAWalkedOutlineIsMended) {
  for (const char* end : {"-4.95,-5.05,fence", "-5,-5.3,fence\n-4,-4.9,fence\n0,-5.1,fence"}) {
    const Fence fence =
        OrdersIn(std::string("x,y,area\n1,2,\n-5,-5,fence\n15,-5,fence\n15,5,fence\n-5,5,fence\n") +
                 end)
            .fence();
    const Polyline corners = CornersOf(fence.keep_in(0));
    EXPECT_FALSE(Region::FindCrossing(corners));
    EXPECT_NEAR(Region::Inside(corners).area(), 200, 1);
  }
}

TEST(MissionFile, LapsThatAreGivenReplaceASavedMissions) {
  const Scratch scratch;
  const std::string file = scratch.Write(
      "saved.geojson", R"({"screeway_mission":{"version":1,"units":"metres","laps":3},"features":[
{"properties":{"role":"goal"},"geometry":{"coordinates":[5,0]}}]})");
  EXPECT_EQ(ReadItinerary(file, "").style.laps, 3);
  EXPECT_EQ(ReadItinerary(file, "", {.laps = 1}).style.laps, 1);
}

TEST(MissionFile, EmptyFeaturesArePassedOver) {
  EXPECT_EQ(
      GoalsIn(Kml("<Placemark><name>A note</name></Placemark><Placemark><Polygon/></Placemark>")),
      kRoute);
  EXPECT_EQ(GoalsIn(GeoJson(Feature("", "LineString", "[]") + Feature("", "MultiPolygon", "[]") +
                            R"(,{"type":"Feature","properties":{},"geometry":null})")),
            kRoute);
}

TEST(MissionFile, ARefusalNamesThePlaceAndTheCause) {
  std::string long_route = "x,y\n";
  for (int k = 0; k <= kMostGoals; ++k) long_route += fmt::format("{},0\n", k);
  const std::string keep_out = R"("name":"keep out")";
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "is empty"},
           {"1,2\n3,4", "header row"},
           {"x,y\n", "no goals"},
           {"x,y\n1,2\n3,four", ":3: y 'four'"},
           {"x,y\n1,2\n3", ":3: y '': it is empty"},
           {"x,y\n1,5,2,5", ":2: it has more cells"},
           {"x,y\n\"1,200\",5", "thousands"},
           {"x (ft),y (ft)\n1,2", "in metres"},
           {"x,y\n3.00100,0.00100", "look like degrees"},
           {"x,y,note\n1,2,\"a\n3,4,b", ":2: a quotation mark"},
           {"lat,lon\n3.001,0", ":2: as a latitude and longitude it is"},
           {"lat,lon\n0E,3N", "N or S"},
           {"x,y,name\n1,2,keep out", "is a point"},
           {"x,y,area\n1,2,\n0,9,no go\n9,9,no go\n0,19,no go\n9,19,no go",
            "crosses itself at 4.5,14.0"},
           {"x,y,area\n1,2,\n0,30,no go\n6,11,no go\n-10,23,no go\n10,23,no go\n-6,11,no go",
            "crosses itself at"},
           {"x,y,area\n1,2,\n0,9,no go\n9,9,no go", "it has 2"},
           {long_route, "more than 1000 goals"},
           {"{\n\"type\": oops}", "line 2"},
           {"{\"a\": 1}", "not valid GeoJSON"},
           {GeoJson(Polygon("", Islet(2))), "feature 2: it is unclear"},
           {GeoJson(Polygon(R"("name":"fence")", Ring(-1, 4)) + Polygon("", Ring(3, 5))),
            "unclear"},
           {GeoJson(Polygon(R"("name":"keep in","role":"exclusion")", Islet(2))), "both"},
           {GeoJson(Polygon(keep_out, Ring(2, 5) + "," + Islet(3))), "hole"},
           {GeoJson(Polygon(keep_out, Islet(1))), "point 1: this goal is in a keep-out area"},
           {GeoJson(Polygon(keep_out, "[[3,\"a\"]]")), ""},
           {Kml("<Placemark>\n</Folder>"), "Line 5"},
           {Kml("<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>"), "NetworkLink"},
           {Kml("<Placemark><LineString><coordinates>a,b</coordinates></LineString></Placemark>"),
            "cannot be read"},
           {"QGC WPL 110\n0 1 0 16 0 0 0 0 0 3 0 1\n1 0 3 16 0 0 0 0 0 x 0 1",
            ":3: 'x' is not a number"},
           {"QGC WPL 110\n0 1 0 16 0 0 0 0 0 3", ":2: it has 10 numbers"},
           {"QGC WPL 110\n0 0 0 5001 4 0 0 0 0 3 0 1", "should have 4 corners, and has 1"},
           {"waypoints:\n- {latitude: 0}", ":2: its longitude is missing"},
           {"QGC WPL 110\n0 0 0 5005 50 0 0 0 0 0 0 0", ":2: a fence that moves"},
           {GeoJson(Polygon(keep_out, "[[3,1],[null,1],[4,2],[3,2]]")), "is null"},
           {"waypoints: [", "my mission:"},
           {"x,y,pause\n1,2,-3", ":2: its pause is negative"},
           {"<html></html>", "not valid KML"},
           {Plan(R"(,{"type":"SimpleItem","command":177,"params":[1,-1]})"),
            "item 4: a jump without end"},
           {Plan(R"(,{"type":"SimpleItem","command":16,"frame":1,"params":[0,0,0,0,5,5,0]})"),
            "frame"},
           {Plan(R"(,{"type":"ComplexItem","complexItemType":"StructureScan"})"), "StructureScan"},
           {Plan("", R"({"polygons":[{"polygon":[]}]})"), "polygon 1: key 'inclusion'"}}) {
    EXPECT_THAT(FaultIn(text), testing::AllOf(HasSubstr("my mission"), HasSubstr(cause))) << text;
  }
}

}  // namespace
}  // namespace screeway
