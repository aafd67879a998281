#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace screeway {

struct Image {
  struct Pixel {
    std::uint8_t grey = 0;  // The mean of red, green and blue.
    std::uint8_t alpha = 255;
  };

  const Pixel& At(int column, int row) const { return pixels[row * width + column]; }

  int width = 0;
  int height = 0;
  std::vector<Pixel> pixels;  // Row by row from the top left.
};

// PGM, PPM, PNG, BMP, GIF, JPEG or TIFF. ReadImage, ScanImage and ParsePgm throw InputError.
Image ReadImage(const std::filesystem::path& file);
// Row by row from the top, for an image too large to hold.
using RowSink = std::function<void(int row, int height, std::span<const Image::Pixel> pixels)>;
void ScanImage(const std::filesystem::path& file, const RowSink& sink);
// Reads a binary or a plain PGM, with any greatest grey value.
Image ParsePgm(std::string_view bytes, const std::string& name);

// Whether GDAL finds samples of 8 bits or fewer, and no place on the Earth.
bool IsPlainImage(const std::filesystem::path& file);

}  // namespace screeway
