#include "console/maps/basemap.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/core.h>
#include <gdal_utils.h>
#include <ogr_srs_api.h>

#include <algorithm>
#include <vector>

#include "common/input_error.h"
#include "common/io/files.h"
#include "console/maps/crs.h"
#include "vehicle_io/rasters.h"

namespace screeway {
namespace {

using Dataset = std::shared_ptr<void>;
using Words = std::vector<std::string>;

// None of these formats can name another file or a server.
constexpr const char* kBasemapDrivers[] = {"GTiff", "MBTiles", "GPKG", "AAIGrid",
                                           "PNG",   "JPEG",    nullptr};
constexpr int kLargestPictureSide = 2048;

Dataset Owned(GDALDatasetH dataset) {
  if (dataset == nullptr)
    throw InputError(fmt::format("it cannot be drawn ({})", CPLGetLastErrorMsg()));
  return {dataset, GDALClose};
}

CPLStringList ListOf(const Words& words) {
  CPLStringList list;
  for (const std::string& word : words) list.AddString(word.c_str());
  return list;
}

Dataset Translated(const Dataset& source, const Words& words, const char* name = "") {
  const std::shared_ptr<GDALTranslateOptions> options(
      GDALTranslateOptionsNew(ListOf(words).List(), nullptr), GDALTranslateOptionsFree);
  return Owned(GDALTranslate(name, source.get(), options.get(), nullptr));
}

Dataset Warped(const Dataset& source, const Words& words) {
  const std::shared_ptr<GDALWarpAppOptions> options(
      GDALWarpAppOptionsNew(ListOf(words).List(), nullptr), GDALWarpAppOptionsFree);
  GDALDatasetH handle = source.get();
  return Owned(GDALWarp("", nullptr, 1, &handle, options.get(), nullptr));
}

std::string WktOf(const Crs& crs) {
  char* text = nullptr;
  OSRExportToWkt(crs.get(), &text);
  const std::unique_ptr<char, decltype(&VSIFree)> owner(text, VSIFree);
  return text != nullptr ? text : "";
}

std::string Figure(double value) { return fmt::format("{}", value); }

// Red, green and blue as bytes, with the source's mask as the fourth band; null for a raster of
// heights.
Dataset ColoursOf(const Dataset& file) {
  GDALRasterBandH first = GDALGetRasterBand(file.get(), 1);
  if (GDALGetRasterColorTable(first) != nullptr)
    return Translated(file, {"-of", "VRT", "-b", "1", "-expand", "rgba"});
  const bool is_bytes = GDALGetRasterDataType(first) == GDT_Byte;
  const bool is_grey = GDALGetRasterCount(file.get()) < 3;
  if (is_grey && !is_bytes) return nullptr;
  Words words{"-of",          "VRT",
              "-ot",          "Byte",
              "-a_nodata",    "none",
              "-b",           "1",
              "-b",           is_grey ? "1" : "2",
              "-b",           is_grey ? "1" : "3",
              "-b",           "mask",
              "-colorinterp", "red,green,blue,alpha"};
  if (!is_bytes)
    words.insert(words.end(),
                 {"-scale_1", "-scale_2", "-scale_3", "-scale_4", "0", "255", "0", "255"});
  return Translated(file, words);
}

// A hillshade, lit from the north-west. The relief is exaggerated, since ground that can be driven
// is nearly flat.
Dataset Shaded(const Dataset& heights, double pixel_m) {
  constexpr double kExaggeration = 3;
  constexpr std::array kSunlit{236, 226, 200};
  const int width = GDALGetRasterXSize(heights.get());
  const int rows = GDALGetRasterYSize(heights.get());
  std::vector<float> z(std::size_t{1} * width * rows);
  std::vector<std::uint8_t> pixels(4 * z.size());
  Dataset picture =
      Owned(GDALCreate(GDALGetDriverByName("MEM"), "", width, rows, 4, GDT_Byte, nullptr));
  if (GDALRasterIO(GDALGetRasterBand(heights.get(), 1), GF_Read, 0, 0, width, rows, z.data(), width,
                   rows, GDT_Float32, 0, 0) != CE_None)
    Owned(nullptr);
  for (std::size_t k = width + 1; k < z.size(); ++k) {
    const double rise = (2 * z[k] - z[k - 1] - z[k - width]) / pixel_m;
    if (!std::isfinite(rise) || k % width == 0) continue;
    const double light = 0.72 + 0.35 * std::tanh(kExaggeration * rise);
    for (int colour = 0; colour < 3; ++colour)
      pixels[4 * k + colour] = static_cast<std::uint8_t>(std::min(light * kSunlit[colour], 255.0));
    pixels[4 * k + 3] = 255;
  }
  if (GDALDatasetRasterIO(picture.get(), GF_Write, 0, 0, width, rows, pixels.data(), width, rows,
                          GDT_Byte, 4, nullptr, 4, 4 * width, 1) != CE_None)
    Owned(nullptr);
  return picture;
}

std::string WebpOf(const Dataset& picture) {
  constexpr const char* kName = "/vsimem/screeway/basemap.webp";
  Translated(picture, {"-of", "WEBP", "-co", "QUALITY=80", "-co", "METHOD=0"}, kName);
  vsi_l_offset size = 0;
  const GByte* bytes = VSIGetMemFileBuffer(kName, &size, FALSE);
  std::string webp(reinterpret_cast<const char*>(bytes), size);
  VSIUnlink(kName);
  return webp;
}

}  // namespace

Basemap::Basemap(const std::string& file) {
  RequireFile(file);
  StartGdal();
  GDALDatasetH opened = GDALOpenEx(std::filesystem::absolute(file).c_str(), GDAL_OF_RASTER,
                                   kBasemapDrivers, nullptr, nullptr);
  if (opened != nullptr) file_ = Owned(opened);
  if (!file_ || GDALGetRasterCount(opened) == 0)
    throw InputError(file +
                     ": a basemap must be a GeoTIFF, raster MBTiles or GeoPackage, an ASCII grid, "
                     "or a PNG or JPEG picture");
  colours_ = Naming(file, [&] { return ColoursOf(file_); });
}

std::string Basemap::Draw(const std::optional<Geodetic>& origin, Vec2 south_west, Vec2 north_east,
                          int width) const {
  const Vec2 size = north_east - south_west;
  if (!(size.x > 0 && size.y > 0)) throw InputError("the rectangle has no size");
  const double pixel_m =
      std::max(size.x / std::max(width, 1), std::max(size.x, size.y) / kLargestPictureSide);
  const auto pixels_in = [&](double metres) {
    return Figure(std::max(std::round(metres / pixel_m), 2.0));
  };
  Words words{"-of",
              "MEM",
              "-r",
              colours_ ? "bilinear" : "cubicspline",
              "-ts",
              pixels_in(size.x),
              pixels_in(size.y),
              "-te",
              Figure(south_west.x),
              Figure(south_west.y),
              Figure(north_east.x),
              Figure(north_east.y)};
  Dataset source = colours_ ? colours_ : file_;
  Dataset placed = source;
  if (CrsOf(file_.get())) {
    if (!origin) throw InputError("the vehicle has no place on the earth yet");
    words.insert(words.end(), {"-t_srs", WktOf(LocalCrs(*origin))});
  } else {
    const RasterLayout layout = LayoutOf(file_.get());
    const double east = std::abs(layout.transform[1]) * GDALGetRasterXSize(file_.get());
    const double north = std::abs(layout.transform[5]) * GDALGetRasterYSize(file_.get());
    placed = Translated(source, {"-of", "VRT", "-a_ullr", "0", Figure(north), Figure(east), "0"});
  }
  if (colours_) return WebpOf(Warped(placed, words));
  words.insert(words.end(), {"-ot", "Float32", "-dstnodata", "nan"});
  return WebpOf(Shaded(Warped(placed, words), pixel_m));
}

}  // namespace screeway
