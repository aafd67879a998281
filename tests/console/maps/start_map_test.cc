#include "console/maps/start_map.h"

#include "common/grid/cell_patch.h"
#include "common/places/local_frame.h"
#include "planner/map/cost_raster.h"
#include "planner/map/map_placement.h"
#include "planner/store/map_file.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;

// Level, but for a tower in the north-east.
constexpr const char* kTower =
    "0 0 0 0 0 0 0 9\n0 0 0 0 0 0 0 0\n0 0 0 0 0 0 0 0\n0 0 0 0 0 0 0 0\n";
// On the central meridian of UTM zone 17, where grid north is true north.
constexpr const char* kUtm = "500000, 2, 0, 4470000, 0, -2";

struct StartMaps : testing::Test {
  std::string Grid(const std::string& name, const std::string& values, int columns = 8,
                   int rows = 4, double size = 2) const {
    return scratch.Write(name, "ncols " + std::to_string(columns) + "\nnrows " +
                                   std::to_string(rows) +
                                   "\nxllcorner 700\nyllcorner 900\ncellsize " +
                                   std::to_string(size) + "\nNODATA_value -9\n" + values);
  }
  // Writes a raster of eight by four values with the given CRS and geotransform.
  std::string Placed(const std::string& name, const std::string& crs, const std::string& transform,
                     const std::string& values = kTower, const std::string& band = "") const {
    return scratch.Write(
        name, "<VRTDataset rasterXSize='8' rasterYSize='4'><SRS>" + crs + "</SRS><GeoTransform>" +
                  transform + "</GeoTransform><VRTRasterBand dataType='Float32' band='1'>" + band +
                  "<SimpleSource><SourceFilename>" + Grid(name + ".asc", values) +
                  "</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>");
  }
  std::string Ros(const std::string& pgm, const std::string& origin, double resolution) const {
    scratch.Write("m.pgm", pgm);
    return scratch.Write("m.yaml", "image: m.pgm\nresolution: " + std::to_string(resolution) +
                                       "\norigin: " + origin +
                                       "\noccupied_thresh: 0.65\nfree_thresh: 0.196\n");
  }
  std::string World(const std::string& more) const {
    return scratch.Write("world.yaml", "start: {x: 0, y: 0}\n" + more);
  }
  SavedMap Make(const MapInputs& inputs) const { return *MakeStartMap(config, inputs).map; }
  CostRaster Prior(const std::string& map, const std::string& world = "") const {
    return Make({map, "", world}).priors(0);
  }
  std::string RefusalOf(const MapInputs& inputs) const {
    return Refusal([&] { Make(inputs); });
  }

  Scratch scratch;
  Config config = Hmmwv({"perception.max_slope_deg=20", "planner.slope_cost=4"});
};

int CostAt(const CostRaster& raster, Vec2 point) {
  return PlacedRaster(raster, Frame(Pose2())).CostAt(point);
}

TEST_F(StartMaps, SlopeCostsNothingAtFirstThenMoreAndThenBlocks) {
  const auto factor = [&](double degrees) {
    const std::string rise = std::to_string(2 * std::tan(Radians(degrees)));
    return FactorOf(CostAt(Prior(Grid("a.asc", "0.0 " + rise, 2, 1)), {1, 1}));
  };
  EXPECT_EQ(factor(7.9), 1);
  EXPECT_EQ(factor(14), 2.5);
  EXPECT_EQ(factor(19.9), 4);
  EXPECT_EQ(factor(20.1), kInfinity);
}

TEST_F(StartMaps, WithoutACrsTheSouthWestCornerIsAtZeroWhicheverWayTheRowsRun) {
  const CostRaster north_up = Prior(Grid("a.asc", kTower));
  EXPECT_FALSE(north_up.has_origin());
  EXPECT_EQ(CostAt(north_up, {15, 7}), kBlockedCost);
  EXPECT_EQ(CostAt(north_up, {15, 1}), 1);
  EXPECT_EQ(CostAt(Prior(Placed("b.vrt", "", "50, 2, 0, 60, 0, 2")), {15, 1}), kBlockedCost);
  const CostRaster turned = Prior(Placed("c.vrt", "", "50, 0, 2, 60, 2, 0"));
  EXPECT_EQ(turned.width(), 4);
  EXPECT_EQ(CostAt(turned, {1, 15}), kBlockedCost);
  EXPECT_EQ(CostAt(turned, {7, 15}), 1);
}

TEST_F(StartMaps, NoDataIsUnknownAndMakesNoCliff) {
  EXPECT_EQ(Prior(Grid("a.asc", "300 -9 300", 3, 1)).costs(), std::string("\1\0\1", 3));
}

TEST_F(StartMaps, ARasterWithACrsLiesAboutItsMiddle) {
  for (const double west : {10.0, 179.9996, 280.0}) {
    const CostRaster prior =
        Prior(Placed("a.vrt", "EPSG:4326", std::to_string(west) + ", 1e-4, 0, 60, 0, -5e-5"));
    EXPECT_NEAR(prior.origin().lat_deg(), 59.9999, 1e-9);
    EXPECT_NEAR(std::remainder(prior.origin().lon_deg() - west, 360), 4e-4, 1e-9);
    EXPECT_NEAR(prior.pixel_size_m(), 5.57, 0.01);
    EXPECT_EQ(CostAt(prior, {19, 8}), kBlockedCost);
    EXPECT_EQ(CostAt(prior, {-19, 8}), 1);
    EXPECT_EQ(CostAt(prior, {19, -8}), 1);
  }
}

TEST_F(StartMaps, HeightsAreInTheirStatedUnitOrElseInThatOfTheCrs) {
  std::string ramp;
  for (int row = 0; row < 4; ++row) ramp += "0 1 2 3 4 5 6 7\n";
  const auto cost = [&](const std::string& crs, const std::string& transform,
                        const std::string& band) {
    return CostAt(Prior(Placed("a.vrt", crs, transform, ramp, band)), {0, 0});
  };
  const std::string feet = "1350000, 8, 0, 400000, 0, -8";
  EXPECT_EQ(cost("EPSG:2272", feet, ""), 1);
  EXPECT_EQ(cost("EPSG:2272", feet, "<UnitType>metre</UnitType>"), kBlockedCost);
  EXPECT_EQ(cost("EPSG:2272+5703", feet, ""), kBlockedCost);
  EXPECT_EQ(cost("EPSG:32617", kUtm, ""), kBlockedCost);
  EXPECT_LT(cost("EPSG:32617", kUtm, "<UnitType>US survey foot</UnitType>"), 4);
}

TEST_F(StartMaps, WhatLiesOnAWorldsTerrainGoesWhereTheSimulatorPutsIt) {
  const std::string terrain = Placed("terrain.vrt", "EPSG:32633", kUtm);
  const std::string world = World("terrain: terrain.vrt");
  const auto costs = [&](const std::string& crs, const std::string& transform) {
    return Make({"", Placed("costs.vrt", crs, transform), world}).priors(0);
  };
  EXPECT_FALSE(Prior(terrain, world).has_origin());
  EXPECT_EQ(CostAt(Prior(terrain, world), {15, 7}), kBlockedCost);
  EXPECT_EQ(FactorOf(CostAt(costs("EPSG:32633", kUtm), {15, 7})), 9);
  EXPECT_EQ(FactorOf(CostAt(costs("", kUtm), {15, 7})), 9);
  EXPECT_EQ(FactorOf(CostAt(costs("EPSG:32633", "500002, 1, 0, 4469997, 0, -1"), {9.5, 4.5})), 9);
}

TEST_F(StartMaps, AMapFarFromTheWorldIsRefused) {
  const std::string raster = Placed("a.vrt", "EPSG:32617", kUtm);
  const auto far = AllOf(HasSubstr("a.vrt: it lies about 40.38"), HasSubstr("more than 20 km"));
  EXPECT_THAT(RefusalOf({raster, "", World("")}), far);
  EXPECT_THAT(RefusalOf({"", raster, World("")}), far);
  EXPECT_THAT(RefusalOf({raster, "", World("origin: {lat: 0, lon: 9}")}), far);
  EXPECT_EQ(RefusalOf({raster, "", World("origin: {lat: 40.5, lon: -81}")}), "");

  SavedMap saved;
  saved.set_cell_size_m(1);
  *saved.mutable_origin() = ToGeoPoint({40.42, -79});
  *saved.add_patches() = MakePatch({{0, 0}, {1, 1}}, [](Cell) { return TERRAIN_FREE; });
  SaveMapFile(scratch.Path("map.pb"), saved);
  EXPECT_THAT(RefusalOf({scratch.Path("map.pb"), "", World("")}), HasSubstr("more than 20 km"));
}

TEST_F(StartMaps, CostsReplaceEarlierCostsAndBlockNothing) {
  SavedMap saved = Make({Grid("a.asc", kTower), Grid("old.asc", "7", 1, 1), ""});
  saved.mutable_mission()->set_request_id(3);
  SaveMapFile(scratch.Path("map.pb"), saved);
  const SavedMap map = Make({scratch.Path("map.pb"), Grid("new.asc", "0 1.5 -9 1000", 4, 1), ""});
  EXPECT_FALSE(map.has_mission());
  ASSERT_EQ(map.priors_size(), 2);
  EXPECT_EQ(map.priors(0).kind(), CostRaster::KIND_TERRAIN);
  EXPECT_EQ(map.priors(1).kind(), CostRaster::KIND_USER);
  EXPECT_EQ(map.priors(1).costs(), std::string("\1\5\0\xFE", 4));
}

TEST_F(StartMaps, FinePixelsArePooledSoThatGravelIsNoWall) {
  std::string gravel;
  for (int k = 0; k < 32; ++k) gravel += "0.0 0.1 ";
  const CostRaster prior = Prior(Grid("a.asc", gravel, 8, 8, 0.1));
  EXPECT_NEAR(prior.pixel_size_m(), 0.4, 1e-9);
  EXPECT_EQ(prior.costs(), "\1\1\1\1");
}

TEST_F(StartMaps, ARosMapIsPlacedByItsOriginAndYaw) {
  const CostRaster prior = Prior(Ros("P2 3 2 255 0 254 205 254 254 254", "[10, 20, 1.5707963]", 1));
  EXPECT_EQ(CostAt(prior, {8.5, 20.5}), kBlockedCost);
  EXPECT_EQ(CostAt(prior, {8.5, 21.5}), 1);
  EXPECT_EQ(CostAt(prior, {8.5, 22.5}), kUnknownCost);
  EXPECT_THAT(MakeStartMap(config, {scratch.Path("m.yaml"), "", ""}).other_files,
              Contains(scratch.Path("m.pgm")));
}

TEST_F(StartMaps, AThinWallOutlivesCoarsening) {
  constexpr int kSide = 4101;
  std::string pixels(std::size_t{kSide} * kSide, '\xFE');
  for (int row = 0; row < kSide; ++row) pixels[row * kSide + 1001] = 0;
  const CostRaster prior = Prior(Ros("P5 4101 4101 255\n" + pixels, "[0, 0, 0]", 0.1));
  EXPECT_LE(prior.costs().size(), 16'000'000);
  EXPECT_EQ(std::ranges::count(prior.costs(), '\xFF'), prior.width());
  EXPECT_EQ(CostAt(prior, {100.15, 410.05}), kBlockedCost);
}

TEST_F(StartMaps, WhatIsNoMapIsRefusedByName) {
  const auto refusal = [&](const std::string& file) { return RefusalOf({file, "", ""}); };
  EXPECT_THAT(refusal(scratch.Write("a.txt", "words")), HasSubstr("a.txt: not a Screeway map"));
  EXPECT_THAT(refusal(scratch.Write("a.pgm", "P2 1 1 255 0")), HasSubstr("give its YAML"));
  EXPECT_THAT(refusal(Grid("a.asc", "1 2 3")), HasSubstr("a.asc: "));
  EXPECT_THAT(refusal(Grid("b.asc", "-9", 1, 1)), HasSubstr("b.asc: none of its pixels"));
  EXPECT_THAT(refusal(Grid("c.asc", kTower, 8, 4, 0.003)), HasSubstr("if those are degrees"));
  EXPECT_THAT(refusal(Placed("a.vrt", "EPSG:4326", "0, 1, 0, 9, 0, -1")), HasSubstr("too large"));
  EXPECT_THAT(refusal(Placed("b.vrt", "EPSG:4326", kUtm)), HasSubstr("no place on the earth"));
  EXPECT_THAT(refusal(Ros("P2 1 1 255 0", "[5e5, 4e6, 0]", 1)), HasSubstr("m.yaml: its origin"));
}

}  // namespace
}  // namespace screeway
