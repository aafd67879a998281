#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace screeway {

class Scan;

// Echoes in the sensor's frame, in the order of their source. Points that stand for a missing
// echo, at the origin or not finite, are left out.
struct Cloud {
  std::vector<float> xyz;          // Three numbers a point, in metres.
  std::vector<float> intensities;  // Empty, or one a point, on the scale of its source.

  std::size_t size() const { return xyz.size() / 3; }
  // False if the point is left out.
  bool Add(double x_m, double y_m, double z_m, std::optional<double> intensity = {});
};

// PCD, PLY or a KITTI .bin, told by content and then by extension. Throws InputError.
Cloud ReadCloud(const std::filesystem::path& file);

// Whether the file claims to be a PCD, PLY or KITTI cloud. It may still be damaged.
bool IsCloudFile(const std::filesystem::path& file);

// The parsers throw InputError, with the line or the offset.
Cloud ParsePcd(std::string_view bytes);
Cloud ParsePly(std::string_view bytes);
Cloud ParseKittiBin(std::string_view bytes);

// Sources give intensities on any scale, so the scan's intensities are scaled to its brightest
// point.
Scan ScanOf(const Cloud& cloud, double time_s);

// The content of a binary PCD file.
std::string ToPcd(const Cloud& cloud);

}  // namespace screeway
