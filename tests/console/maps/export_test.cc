#include "common/grid/cell_patch.h"
#include "console/map_picture.h"
#include "console/maps/map_export.h"
#include "console/maps/placement.h"
#include "console/maps/trajectory_export.h"
#include "console/rasters/image.h"
#include "console/rasters/ros_map.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::HasSubstr;

constexpr Geodetic kOrigin{-33.5, 151.25};
constexpr Vec2 kRock{7000.2, -6999.8};

// A strip from the origin to 10 km south-east of it, with one obstacle at the far end.
SavedMap Diagonal() {
  SavedMap map;
  map.set_cell_size_m(0.4);
  *map.mutable_origin() = ToGeoPoint(kOrigin);
  const Cell rock = Lattice(0.4).CellAt(kRock);
  for (int k = 0; k <= rock.i; k += 50) {
    *map.add_patches() = MakePatch(CellBox::Around({k, -k}, 32), [&](Cell cell) {
      return cell == rock ? TERRAIN_OBSTACLE : TERRAIN_FREE;
    });
  }
  return map;
}

TEST(Export, AGeoTiffOfALongRunIsSmallAndInPlace) {
  const Scratch scratch;
  const std::string bytes = ToGeoTiff(Diagonal());
  EXPECT_LT(bytes.size(), 500'000);
  const RasterFile tiff = OpenRaster(scratch.Write("a.tif", bytes));
  ASSERT_TRUE(tiff);
  const Placement placement = Placement::Of(tiff, {nullptr, GDALClose});
  const auto terrain_at = [&](Vec2 point) {
    const Geodetic place = LocalFrame(kOrigin).ToGeodetic(point);
    const Vec2 pixel = placement.ToPixel(LocalFrame(*placement.origin()).ToLocal(place));
    std::uint8_t value = UINT8_MAX;
    EXPECT_EQ(GDALRasterIO(GDALGetRasterBand(tiff.get(), 1), GF_Read, FloorToInt(pixel.x),
                           FloorToInt(pixel.y), 1, 1, &value, 1, 1, GDT_Byte, 0, 0),
              CE_None);
    return value;
  };
  EXPECT_EQ(terrain_at(kRock), TERRAIN_OBSTACLE);
  EXPECT_EQ(terrain_at(kRock + Vec2{0, 0.4}), TERRAIN_FREE);
  EXPECT_EQ(terrain_at({3000, -100}), TERRAIN_UNSEEN);
}

TEST(Export, ARosMapOfALongRunIsCoarsenedAndKeepsItsObstacle) {
  const Scratch scratch;
  const RosMapFiles files = ToRosMap(Diagonal(), "site: #1.pgm");
  scratch.Write("site: #1.pgm", files.pgm);
  const RosMap map = ReadRosMap(scratch.Write("a.yaml", files.yaml));
  const auto occupancy_at = [&](Vec2 point) {
    return map
        .occupancy[map.box.IndexOf(Lattice(map.cell_size_m).CellAt(point - map.origin.position))];
  };
  EXPECT_LE(map.occupancy.size(), 16'000'000);
  EXPECT_EQ(occupancy_at(kRock), RosMap::kOccupied);
  EXPECT_EQ(occupancy_at({0, 0}), 0);
  EXPECT_EQ(occupancy_at({3000, -100}), RosMap::kUnknown);
}

TEST(Export, ATrackLeavesOutALineThatIsBeingWritten) {
  const Scratch scratch;
  const auto read = [&](const std::string& rows) {
    return ReadTrajectory(scratch.Write("t.csv", "t,x,y,heading,speed,curvature\n" + rows));
  };
  const std::vector<TrajectoryRow> track =
      read("0,1,2,0,0,0\n1,1,2,0,0,0\n2,1,2,0,0,0\n3,3,4,0,-2,0\n4,5,6");
  ASSERT_EQ(track.size(), 4);
  EXPECT_EQ(track[2].time_s, 2);
  EXPECT_EQ(Distance(track[3].position, {3, 4}), 0);
  EXPECT_EQ(track[3].speed, -2);
  EXPECT_THAT(Refusal([&] { read("0,1,north\n"); }), HasSubstr("t.csv:2: 'north'"));
  EXPECT_THAT(Refusal([&] { read(""); }), HasSubstr("no pose"));
}

TEST(MapPicture, ShowsAFenceThatRunsFarBeyondIt) {
  const Scratch scratch;
  SavedMap map;
  map.set_cell_size_m(0.4);
  *map.add_patches() = MakePatch(CellBox::Around({0, 0}, 50), [](Cell) { return TERRAIN_FREE; });
  const auto draw = [&] { return ReadImage(scratch.Write("a.png", DrawMap(map, {}, {}))); };
  const Image bare = draw();
  Area& area = *map.mutable_mission()->mutable_fence()->add_keep_in();
  for (const Vec2 corner : {Vec2{-9e4, 10}, Vec2{0, -9e4}, Vec2{9e4, 10}}) {
    area.add_corners()->set_x_m(corner.x);
    area.mutable_corners()->rbegin()->set_y_m(corner.y);
  }
  const Image fenced = draw();
  ASSERT_EQ(fenced.pixels.size(), bare.pixels.size());
  // The picture spans 50 m, and the fence is 15.2 m below its top.
  const int row = bare.height * 152 / 500;
  for (int column = 0; column < bare.width; ++column) {
    ASSERT_LT(fenced.At(column, row).grey, bare.At(column, row).grey) << column;
  }
}

TEST(MapPicture, OfALongRunIsOfAModestSize) {
  const Scratch scratch;
  const Image picture = ReadImage(scratch.Write("a.png", DrawMap(Diagonal(), {}, {})));
  EXPECT_LE(std::max(picture.width, picture.height), 2401);
  EXPECT_EQ(std::ranges::min(picture.pixels, {}, &Image::Pixel::grey).grey,
            ColourOf(TERRAIN_OBSTACLE)[0]);
}

}  // namespace
}  // namespace screeway
