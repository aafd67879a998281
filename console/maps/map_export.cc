#include "console/maps/map_export.h"

#include <fmt/core.h>
#include <yaml-cpp/emitter.h>

#include <map>

#include "common/grid/cell_patch.h"
#include "common/input_error.h"
#include "console/map_picture.h"
#include "console/maps/memory_file.h"
#include "console/maps/priors.h"

namespace screeway {
namespace {

constexpr int kTileSide = 256;
// Even a sparse file lists every tile.
constexpr double kMostTiles = 4e6;

// The greys that ROS's map_saver writes, indexed by Terrain. Where cells share a pixel, the darkest
// seen one wins.
constexpr std::array<std::uint8_t, 5> kRosGreys{205, 254, 0, 0, 254};

// Pixels count from the top left.
Cell PixelOf(Cell cell, const CellBox& seen) { return {cell.i - seen.low.i, seen.high.j - cell.j}; }

Cell TileOfCell(Cell cell, const CellBox& seen) {
  const Cell pixel = PixelOf(cell, seen);
  return {pixel.i / kTileSide, pixel.j / kTileSide};
}

std::map<Cell, std::vector<const CellPatch*>> PatchesByTile(const SavedMap& map,
                                                            const CellBox& seen) {
  std::map<Cell, std::vector<const CellPatch*>> tiles;
  for (const CellPatch& patch : map.patches()) {
    CellBox touched;
    ForEachSeenCell(patch,
                    [&](Cell cell, Terrain /*terrain*/) { touched.Add(TileOfCell(cell, seen)); });
    touched.ForEach([&](Cell tile) { tiles[tile].push_back(&patch); });
  }
  return tiles;
}

void DescribeClasses(GDALRasterBandH band) {
  const std::unique_ptr<void, decltype(&GDALDestroyColorTable)> palette(
      GDALCreateColorTable(GPI_RGB), GDALDestroyColorTable);
  for (int terrain = 0; terrain <= kPlants; ++terrain) {
    const auto [red, green, blue] = ColourOf(static_cast<Terrain>(terrain));
    const GDALColorEntry entry{red, green, blue, UINT8_MAX};
    GDALSetColorEntry(palette.get(), terrain, &entry);
  }
  GDALSetRasterColorTable(band, palette.get());
  GDALSetRasterNoDataValue(band, TERRAIN_UNSEEN);
  GDALSetDescription(band, "1 free, 2 obstacle, 3 hole, 4 plants");
}

}  // namespace

CellBox SeenCells(const SavedMap& map) {
  CellBox seen;
  for (const CellPatch& patch : map.patches()) {
    ForEachSeenCell(patch, [&](Cell cell, Terrain /*terrain*/) { seen.Add(cell); });
  }
  return seen;
}

std::string ToGeoTiff(const SavedMap& map) {
  const CellBox seen = SeenCells(map);
  if (1.0 * seen.width() * seen.height() > kMostTiles * kTileSide * kTileSide) {
    throw InputError(fmt::format("a map of {} by {} cells is too large for a GeoTIFF", seen.width(),
                                 seen.height()));
  }
  const MemoryFile file("map.tif");
  // GDAL's default tile size equals kTileSide.
  const std::array<const char*, 4> options{"TILED=YES", "SPARSE_OK=YES", "COMPRESS=DEFLATE",
                                           nullptr};
  RasterFile tiff(GDALCreate(GDALGetDriverByName("GTiff"), file.path(), seen.width(), seen.height(),
                             1, GDT_Byte, options.data()),
                  GDALClose);
  file.Require(tiff != nullptr);
  const double size = map.cell_size_m();
  std::array<double, 6> transform{seen.low.i * size, size, 0, (seen.high.j + 1) * size, 0, -size};
  GDALSetGeoTransform(tiff.get(), transform.data());
  GDALSetSpatialRef(tiff.get(), LocalCrs(ToGeodetic(map.origin())).get());
  GDALRasterBandH band = GDALGetRasterBand(tiff.get(), 1);
  DescribeClasses(band);

  for (const auto& entry : PatchesByTile(map, seen)) {
    const Cell tile = entry.first;
    std::vector<std::uint8_t> pixels(std::size_t{kTileSide} * kTileSide, TERRAIN_UNSEEN);
    for (const CellPatch* patch : entry.second) {
      ForEachSeenCell(*patch, [&](Cell cell, Terrain terrain) {
        if (TileOfCell(cell, seen) != tile) return;
        const Cell pixel = PixelOf(cell, seen);
        pixels[pixel.j % kTileSide * kTileSide + pixel.i % kTileSide] = terrain;
      });
    }
    file.Require(GDALWriteBlock(band, tile.i, tile.j, pixels.data()) == CE_None);
  }
  tiff.reset();
  return file.Bytes();
}

RosMapFiles ToRosMap(const SavedMap& map, const std::string& image_name) {
  const CellBox seen = SeenCells(map);
  const int side =
      static_cast<int>(std::ceil(FinestPixelFor({1.0 * seen.width(), 1.0 * seen.height()})));
  const CellBox image{{0, 0}, {(seen.width() - 1) / side, (seen.height() - 1) / side}};
  std::string pgm = fmt::format("P5\n{} {}\n255\n", image.width(), image.height());
  const std::size_t header = pgm.size();
  pgm.append(image.area(), static_cast<char>(kRosGreys[TERRAIN_UNSEEN]));
  for (const CellPatch& patch : map.patches()) {
    ForEachSeenCell(patch, [&](Cell cell, Terrain terrain) {
      const Cell offset = cell - seen.low;
      char& grey = pgm[header + image.IndexOf({offset.i / side, image.high.j - offset.j / side})];
      if (grey != kRosGreys[TERRAIN_OBSTACLE]) grey = static_cast<char>(kRosGreys.at(terrain));
    });
  }

  YAML::Emitter quoted_name;
  quoted_name << image_name;
  const double size = map.cell_size_m();
  std::string yaml = fmt::format(
      "image: {}\nmode: trinary\nresolution: {:.6f}\norigin: [{:.6f}, {:.6f}, 0.0]\nnegate: 0\n"
      "occupied_thresh: 0.65\nfree_thresh: 0.196\n",
      quoted_name.c_str(), size * side, size * seen.low.i, size * seen.low.j);
  if (map.has_origin()) {
    yaml += fmt::format("# x = y = 0 lies at latitude {:.8f}, longitude {:.8f}\n",
                        map.origin().lat_deg(), map.origin().lon_deg());
  }
  return {std::move(yaml), std::move(pgm)};
}

}  // namespace screeway
