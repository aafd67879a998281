#include <cpl_vsi.h>
#include <fmt/core.h>

#include "common/conversions.h"
#include "common/places/fence_lines.h"
#include "common/places/orders_check.h"
#include "console/missions/orders.h"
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

std::string GoalsIn(const std::string& bytes) {
  const Orders orders = OrdersIn(bytes);
  std::string text;
  for (const Point& goal : orders.goals()) {
    text += fmt::format("{},{} ", std::lround(goal.x_m()), std::lround(goal.y_m()));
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

// From one number of thousandths of a degree east to another.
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
  EXPECT_EQ(ReadItinerary(file, "").goals.size(), 2);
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

TEST(MissionFile, APlanReturnsToItsHome) {
  EXPECT_EQ(GoalsIn(Plan(R"(,{"type":"SimpleItem","command":20,"frame":2,"params":[]})")),
            std::string(kRoute) + "0,0 ");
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
           {"x,y,area\n1,2,\n0,9,no go\n9,9,no go\n0,19,no go\n9,19,no go", "crosses itself"},
           {"x,y,area\n1,2,\n0,9,no go\n9,9,no go", "it has 2"},
           {long_route, "1001 goals"},
           {"{\n\"type\": oops}", "line 2"},
           {"{\"a\": 1}", "not valid GeoJSON"},
           {GeoJson(Polygon("", Islet(2))), "feature 2: it is unclear"},
           {GeoJson(Polygon("", Ring(-1, 4)) + Polygon("", Ring(-2, 5))), "unclear"},
           {GeoJson(Polygon(R"("name":"keep in","role":"exclusion")", Islet(2))), "both"},
           {GeoJson(Polygon(keep_out, Ring(2, 5) + "," + Islet(3))), "hole"},
           {GeoJson(Polygon(keep_out, Islet(1))), "point 1: this goal is in a keep-out area"},
           {GeoJson(Polygon(keep_out, "[[3,\"a\"]]")), ""},
           {Kml("<Placemark>\n</Folder>"), "Line 5"},
           {Kml("<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>"), "NetworkLink"},
           {Kml("<Placemark><Polygon/></Placemark>"), "feature 3"},
           {"<html></html>", "not valid KML"},
           {Plan(R"(,{"type":"SimpleItem","command":177})"), "item 4: jumps"},
           {Plan(R"(,{"type":"SimpleItem","command":16,"frame":1})"), "frame"},
           {Plan(R"(,{"type":"ComplexItem","complexItemType":"StructureScan"})"), "StructureScan"},
           {Plan("", R"({"polygons":[{"polygon":[]}]})"), "polygon 1: key 'inclusion'"}}) {
    EXPECT_THAT(FaultIn(text), testing::AllOf(HasSubstr("my mission"), HasSubstr(cause))) << text;
  }
}

}  // namespace
}  // namespace screeway
