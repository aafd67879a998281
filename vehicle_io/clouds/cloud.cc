#include "vehicle_io/clouds/cloud.h"

#include <fmt/core.h>

#include <cmath>
#include <fstream>
#include <limits>

#include "common/input_error.h"
#include "common/io/bytes.h"
#include "common/io/files.h"
#include "proto/sensors.pb.h"
#include "vehicle_io/clouds/text_lines.h"

namespace screeway {
namespace {

using Parser = Cloud (*)(std::string_view);

constexpr std::size_t kMaxFileBytes = std::size_t{1} << 30;

// Null for a file that is not a cloud.
Parser ParserFor(const std::filesystem::path& file, std::string_view bytes) {
  // A .bin may begin with any bytes, even those that mark UTF-16.
  TextLines lines(IsUtf16(bytes) ? "" : bytes.substr(0, 4096));
  if (lines.Next()) {
    const std::string_view word = lines.words().front();
    if (word == "ply") return ParsePly;
    if (word == "VERSION" || word == "FIELDS") return ParsePcd;
  }
  if (LowerExtension(file) == ".pcd") return ParsePcd;
  if (LowerExtension(file) == ".ply") return ParsePly;
  return LowerExtension(file) == ".bin" ? ParseKittiBin : nullptr;
}

}  // namespace

bool Cloud::Add(double x_m, double y_m, double z_m, std::optional<double> intensity) {
  const double extent = std::abs(x_m) + std::abs(y_m) + std::abs(z_m);
  if (!(extent > 0 && extent < std::numeric_limits<float>::max())) return false;
  for (const double value : {x_m, y_m, z_m}) xyz.push_back(static_cast<float>(value));
  // An intensity that is negative or NaN counts as the faintest.
  if (intensity)
    intensities.push_back(*intensity > 0 ? static_cast<float>(std::min(*intensity, 1e9)) : 0);
  return true;
}

Scan ScanOf(const Cloud& cloud, double time_s) {
  Scan scan;
  scan.set_time_s(time_s);
  scan.mutable_points_m()->Assign(cloud.xyz.begin(), cloud.xyz.end());
  float brightest = 0;
  for (const float intensity : cloud.intensities) brightest = std::max(brightest, intensity);
  if (brightest == 0) return scan;
  std::string& bytes = *scan.mutable_intensities();
  for (const float intensity : cloud.intensities) {
    bytes.push_back(static_cast<char>(std::lround(intensity / brightest * 255)));
  }
  return scan;
}

Cloud ReadCloud(const std::filesystem::path& file) {
  const std::string bytes = ReadFile(file, kMaxFileBytes);
  return Naming(file, [&] {
    const Parser parse = ParserFor(file, bytes);
    if (parse == nullptr) throw InputError("not a PCD, PLY or KITTI .bin cloud");
    return parse(bytes);
  });
}

bool IsCloudFile(const std::filesystem::path& file) {
  std::error_code error;
  if (!is_regular_file(file, error)) return false;
  std::string start(4096, '\0');
  std::ifstream stream(file, std::ios::binary);
  start.resize(stream.read(start.data(), std::ssize(start)).gcount());
  return ParserFor(file, start) != nullptr;
}

Cloud ParseKittiBin(std::string_view bytes) {
  constexpr std::size_t kPointBytes = 16;
  if (bytes.size() % kPointBytes != 0) {
    throw InputError(fmt::format(
        "{} bytes are not a whole number of KITTI points (x, y, z and intensity, 16 bytes)",
        bytes.size()));
  }
  Cloud cloud;
  cloud.xyz.reserve(bytes.size() / kPointBytes * 3);
  for (std::size_t at = 0; at < bytes.size(); at += kPointBytes) {
    cloud.Add(Load<float>(bytes, at), Load<float>(bytes, at + 4), Load<float>(bytes, at + 8),
              Load<float>(bytes, at + 12));
  }
  return cloud;
}

}  // namespace screeway
