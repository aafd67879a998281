// Fuzz targets for the text and the files that users supply.
#include "common/bus_keys.h"
#include "common/config.h"
#include "common/grid/cell_patch.h"
#include "common/io/files.h"
#include "common/io/yaml_message.h"
#include "console/maps/trajectory_export.h"
#include "console/missions/orders.h"
#include "console/rasters/image.h"
#include "console/rasters/ros_map.h"
#include "console/search/moving_ai.h"
#include "planner/map/site.h"
#include "planner/store/map_file.h"
#include "tests/fuzz/target.h"
#include "vehicle_io/sim/faults.h"
#include "vehicle_io/sim/world_file.h"

namespace screeway {
namespace {

constexpr const char* kMovingAiMap = "type octile\nheight 2\nwidth 3\nmap\n.@T\nSWG\n";

Locality Somewhere() { return {Geodetic{40.42, -79.92}, {}, 20000}; }

void MissionFile(std::string_view bytes) {
  MakeOrders(ReadItinerary(ScratchFile("mission", bytes), ""), Somewhere());
}

// The bytes are a SavedMap without its checksum.
void Map(std::string_view bytes) {
  static const Config config = LoadConfig({});
  SavedMap map;
  if (map.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    SaveMapFile(ScratchPath("map.pb"), map);
  } else {
    ScratchFile("map.pb", bytes);
  }
  Site site(config);
  site.Restore(LoadMapFile(ScratchPath("map.pb")), {});
  site.given().Unfold({}, 10);
  site.map().UpdateBuffers();
}

std::string MapSample() {
  SavedMap map;
  map.set_cell_size_m(0.4);
  *map.add_patches() = MakePatch(CellBox::Around({0, 0}, 1), [](Cell cell) { return cell.i + 2; });
  for (CostRaster* raster : {map.add_ground(), map.add_priors()}) {
    raster->set_pixel_size_m(1);
    raster->set_width(2);
    raster->set_costs("\x01\x09\xFF\x20");
    raster->mutable_corner()->set_x_m(1);
  }
  map.mutable_origin()->set_lat_deg(40);
  map.add_setbacks()->set_x_m(9);
  return map.SerializeAsString();
}

void RosMapFile(std::string_view yaml) {
  ScratchFile("a.pgm", "P2 2 2 255 0 100 205 254\n");
  ReadRosMap(ScratchFile("a.yaml", yaml));
}

}  // namespace

std::vector<FuzzTarget> UserFileTargets() {
  const auto shipped = [](const char* name) { return ReadFile(ShareFolder() / name, 1 << 20); };
  return {
      {"config",
       [](std::string_view yaml) {
         LoadConfig({ScratchFile("a.yaml", yaml), {}});
       },
       {shipped("navlab2.yaml"), shipped("can/example.yaml")}},
      {"setting",
       [](std::string_view text) {
         Config config;
         MergeSetting(std::string(text), config);
       },
       {"arbiter.voters.a={weight: 1, veto: yes}", "vehicle.front_m=3"}},
      {"world",
       [](std::string_view yaml) { LoadWorld(ScratchFile("a.yaml", yaml)); },
       {"origin: {lat: 1, lon: 2}\nstart: {x: 0, y: 0}\ngoals: [{x: 9, y: 1}]\nwater: [{x: 6, y: "
        "9, radius: 2}]\nobstacles:\n- {shape: box, x: 30, y: 5, length: 4, width: 1, height: 2, "
        "until_s: 5}\n"}},
      {"fault",
       [](std::string_view text) { Faults({std::string(text)}).Active(Fault::kRain, 1); },
       {"rain@10+5"}},
      {"key",
       [](std::string_view text) { BusKeys::Parse(text, "a.key"); },
       {BusKeys::Generate().ToCertificate()}},
      {"place",
       [](std::string_view text) { Somewhere().LocateGoal(ParsePlace(std::string(text))); },
       {"120,-40", "40°25′30″N 79°54′45″W", "40,425; -79,9125", "geo:40.425,-79.9125;u=35"}},
      {"mission-csv",
       MissionFile,
       {"Site\nlat;lon;area\n40,4201;-79,92;\n",
        "x,y,area\n60,0,\n30,-10,\"keep out\"\n45,-10,keep out\n38,8,keep out\n"}},
      {"mission-plan",
       MissionFile,
       {R"({"fileType":"Plan","version":1,"geoFence":{"circles":[{"inclusion":true,"circle":{"center":[40.42,-79.92],"radius":500}}],
"polygons":[{"inclusion":false,"polygon":[[40.421,-79.92],[40.422,-79.92],[40.422,-79.921]]}]},"mission":{"plannedHomePosition":[40.42,-79.92,0],
"items":[{"type":"SimpleItem","command":16,"frame":3,"params":[0,0,0,null,40.4201,-79.92,5]},{"type":"SimpleItem","command":20,"frame":2}]}})"}},
      {"mission-lists",
       MissionFile,
       {"QGC WPL 110\n0 1 0 16 0 0 0 0 40.42 -79.92 0 1\n1 0 3 16 2 0 0 0 40.4201 -79.92 0 1\n2 0 "
        "3 177 1 2 0 0 0 0 0 1\n"
        "3 0 0 5003 90 0 0 0 40.42 -79.92 0 1\n",
        "waypoints:\n- {latitude: 40.4201, longitude: -79.92, yaw: 1}\n- {pose: [1, 2], "
        "orientation: [1, 0, 0, 0]}\n"}},
      {"fence-corners",
       [](std::string_view text) {
         MakeOrders(ReadItinerary("", ScratchFile("fence", text)), Somewhere());
       },
       {"40.419 -79.921\n40.419 -79.919\n40.421 -79.919\n40.421 -79.921\n"}},
      {"mission-gis",
       MissionFile,
       {R"({"type":"FeatureCollection","features":[{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[-79.92,40.4201]}},
{"type":"Feature","properties":{"name":"no go"},"geometry":{"type":"Polygon","coordinates":[[[-79.92,40.421],[-79.92,40.422],[-79.921,40.422]]]}}]})",
        R"(<gpx version="1.1"><rte><name>a</name><rtept lat="40.42" lon="-79.92"/><rtept lat="40.421" lon="-79.92"/></rte></gpx>)",
        R"(<kml><Document><Placemark><Point><coordinates>-79.92,40.42</coordinates></Point></Placemark></Document></kml>)"}},
      {"mission-saved",
       MissionFile,
       {R"({"screeway_mission":{"version":1,"units":"metres","laps":2},"features":[
{"properties":{"role":"goal","heading":90,"pause":2},"geometry":{"coordinates":[5,0]}},{"properties":{"role":"cover","spacing_m":2}},
{"properties":{"role":"route","joined":"directly","reverse":true},"geometry":{"coordinates":[[5,0],[9,1]]}},
{"properties":{"role":"keep in"},"geometry":{"coordinates":[[[-9,-9],[30,-9],[30,30],[-9,30],[-9,-9]]]}}]})"}},
      {"map", Map, {MapSample()}},
      {"track",
       [](std::string_view csv) { ReadTrajectory(ScratchFile("a.csv", csv)); },
       {"t,x,y,heading,speed\n0,1,2,3,4\n"}},
      {"moving-ai-map",
       [](std::string_view text) { ParseMovingAiMap(text, "a.map"); },
       {kMovingAiMap}},
      {"moving-ai-scenarios",
       [](std::string_view text) {
         ParseScenarios(text, "a.scen", ParseMovingAiMap(kMovingAiMap, "a.map"));
       },
       {"version 1\n0\ta.map\t3\t2\t0\t0\t0\t0\t0\n"}},
      {"pgm",
       [](std::string_view bytes) { ParsePgm(bytes, "a.pgm"); },
       {"P2 # a\n2 1 9 0 9\n", "P5 2 1 999\n\x01\x02\x03\x04"}},
      {"ros-map",
       RosMapFile,
       {"image: a.pgm\nmode: scale\nresolution: 0.1\norigin: [1, 2, 0.5]\nnegate: "
        "0\noccupied_thresh: 0.65\nfree_thresh: 0.2\n"}}};
}

}  // namespace screeway
