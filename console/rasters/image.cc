#include "console/rasters/image.h"

#include <fmt/core.h>

#include <charconv>
#include <fstream>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/words.h"
#include "console/rasters/map_limits.h"
#include "console/rasters/raster_file.h"

namespace screeway {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxPgmBytes = std::size_t{1} << 30;
constexpr std::array<const char*, 7> kDrivers{"PNG", "PNM", "BMP", "GIF", "JPEG", "GTiff", nullptr};

// GDAL reads no plain PGM, and takes no notice of a binary one's greatest value.
bool IsPgm(const fs::path& file) {
  std::string magic(2, '\0');
  if (is_regular_file(file)) std::ifstream(file).read(magic.data(), 2);
  return magic == "P2" || magic == "P5";
}

std::uint8_t ToByte(int value, int greatest) { return (255 * value + greatest / 2) / greatest; }

// The grey and alpha of each value that the band can hold.
std::vector<Image::Pixel> ShadesOf(GDALRasterBandH band) {
  const char* stated = GDALGetMetadataItem(band, "NBITS", "IMAGE_STRUCTURE");
  const double bits = ParseNumber(stated != nullptr ? stated : "")
                          .value_or(GDALGetDataTypeSizeBits(GDALGetRasterDataType(band)));
  const int greatest = (1 << static_cast<int>(std::clamp(bits, 1.0, 16.0))) - 1;
  GDALColorTableH palette = GDALGetRasterColorTable(band);
  std::vector<Image::Pixel> shades(UINT16_MAX + 1);
  for (int value = 0; value <= greatest; ++value) {
    const GDALColorEntry* entry = palette != nullptr ? GDALGetColorEntry(palette, value) : nullptr;
    shades[value].grey = entry != nullptr ? ToByte(entry->c1 + entry->c2 + entry->c3, 3 * 255)
                                          : ToByte(value, greatest);
    if (entry != nullptr) shades[value].alpha = entry->c4;
  }
  return shades;
}

void ScanWithGdal(const fs::path& file, const RowSink& sink) {
  const auto refusal = [&](const std::string& why) {
    return InputError(fmt::format("{}: {}", file.string(), why));
  };
  const RasterFile raster = OpenRaster(file, kDrivers.data());
  if (!raster) throw refusal(exists(file) ? "not an image that can be read" : "no such file");
  Image image{GDALGetRasterXSize(raster.get()), GDALGetRasterYSize(raster.get()), {}};
  if (std::max(image.width, image.height) > kMaxMapSide) {
    throw refusal(fmt::format("more than {} pixels a side", kMaxMapSide));
  }
  GDALRasterBandH first = GDALGetRasterBand(raster.get(), 1);
  const GDALDataType type = GDALGetRasterDataType(first);
  if (type != GDT_Byte && type != GDT_UInt16) throw refusal("its samples are not of 8 or 16 bits");
  const std::vector<Image::Pixel> shades = ShadesOf(first);
  const int bands = std::min(GDALGetRasterCount(raster.get()), 4);
  const int colours = bands < 3 ? 1 : 3;
  std::vector<std::uint16_t> line(static_cast<std::size_t>(bands) * image.width);
  for (int row = 0; row < image.height; ++row) {
    if (GDALDatasetRasterIO(raster.get(), GF_Read, 0, row, image.width, 1, line.data(), image.width,
                            1, GDT_UInt16, bands, nullptr, 0, 0, 0) != CE_None) {
      throw refusal(fmt::format("row {} cannot be read ({})", row, CPLGetLastErrorMsg()));
    }
    for (int column = 0; column < image.width; ++column) {
      const auto shade = [&](int band) { return shades[line[band * image.width + column]]; };
      int sum = 0;
      for (int band = 0; band < colours; ++band) sum += shade(band).grey;
      image.pixels.push_back(
          {ToByte(sum, colours * 255), bands > colours ? shade(colours).grey : shade(0).alpha});
    }
    sink(row, image.height, image.pixels);
    image.pixels.clear();
  }
}

void ScanPgm(std::string_view bytes, const std::string& name, const RowSink& sink) {
  std::size_t offset = 2;
  const auto refusal = [&](const std::string& why) {
    return InputError(fmt::format("{}: byte {}: {}", name, std::min(offset, bytes.size()), why));
  };
  const auto number = [&](const char* what, int least, int greatest) {
    while ((offset = bytes.find_first_not_of(" \t\r\n", offset)) != bytes.npos &&
           bytes[offset] == '#') {
      offset = bytes.find_first_of("\r\n", offset);
    }
    int value = -1;
    const char* digits = bytes.begin() + std::min(offset, bytes.size());
    const char* end = std::from_chars(digits, bytes.end(), value).ptr;
    if (value < least || value > greatest) {
      throw refusal(fmt::format("expected {}, {} to {}", what, least, greatest));
    }
    offset = end - bytes.begin();
    return value;
  };
  const bool plain = bytes.starts_with("P2");
  if (!plain && !bytes.starts_with("P5")) throw InputError(name + ": a PGM begins P2 or P5");
  Image image{number("the width", 1, kMaxMapSide), number("the height", 1, kMaxMapSide), {}};
  const int greatest = number("the greatest grey", 1, UINT16_MAX);
  const auto byte = [&]() -> int {
    if (++offset >= bytes.size()) throw refusal("it ends before its last pixel");
    return static_cast<std::uint8_t>(bytes[offset]);
  };
  for (int left = image.width * image.height; left > 0; --left) {
    int grey = plain ? number("a grey", 0, greatest) : byte();
    if (!plain && greatest > UINT8_MAX) grey = grey << 8 | byte();
    if (grey > greatest) throw refusal(fmt::format("a grey above {}", greatest));
    image.pixels.push_back({ToByte(grey, greatest)});
    if (std::ssize(image.pixels) < image.width) continue;
    sink(image.height - 1 - (left - 1) / image.width, image.height, image.pixels);
    image.pixels.clear();
  }
}

RowSink Into(Image& image) {
  return [&image](int /*row*/, int height, std::span<const Image::Pixel> pixels) {
    image.width = static_cast<int>(pixels.size());
    image.height = height;
    image.pixels.insert(image.pixels.end(), pixels.begin(), pixels.end());
  };
}

}  // namespace

Image ParsePgm(std::string_view bytes, const std::string& name) {
  Image image;
  ScanPgm(bytes, name, Into(image));
  return image;
}

void ScanImage(const fs::path& file, const RowSink& sink) {
  if (!IsPgm(file)) return ScanWithGdal(file, sink);
  ScanPgm(ReadFile(file, kMaxPgmBytes), file, sink);
}

Image ReadImage(const fs::path& file) {
  Image image;
  ScanImage(file, Into(image));
  return image;
}

bool IsPlainImage(const fs::path& file) {
  if (IsPgm(file)) return true;
  const RasterFile raster = OpenRaster(file, kDrivers.data());
  std::array<double, 6> transform{};
  return raster && GDALGetRasterDataType(GDALGetRasterBand(raster.get(), 1)) == GDT_Byte &&
         GDALGetSpatialRef(raster.get()) == nullptr &&
         // A BMP gives its dots per inch as a transform.
         (GDALGetGeoTransform(raster.get(), transform.data()) != CE_None ||
          GDALGetDatasetDriver(raster.get()) == GDALGetDriverByName("BMP"));
}

}  // namespace screeway
