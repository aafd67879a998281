#pragma once

#include <memory>
#include <optional>
#include <string>

#include "common/places/local_frame.h"

namespace screeway {

// The user's orthophoto or elevation raster, as a picture for the dashboard. A raster without a CRS
// has its south-west corner at x = y = 0, as a world's terrain does. Not thread-safe.
class Basemap {
 public:
  // Throws InputError.
  explicit Basemap(const std::string& file);

  // A WebP picture of the rectangle, `width` pixels across, and transparent where the raster has no
  // data. Heights are shaded. `origin` is where x = y = 0 lies. Throws InputError.
  std::string Draw(const std::optional<Geodetic>& origin, Vec2 south_west, Vec2 north_east,
                   int width) const;

 private:
  std::shared_ptr<void> file_;
  std::shared_ptr<void> colours_;  // An RGBA view of file_; null for an elevation raster.
};

}  // namespace screeway
