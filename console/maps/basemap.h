#pragma once

#include <memory>
#include <optional>
#include <string>

#include "common/places/local_frame.h"

namespace screeway {

// The user's orthophoto or elevation raster, as a picture for the dashboard. One without a CRS has
// its south-west corner at x = y = 0, as a world's terrain does. Use it from one thread at a time.
class Basemap {
 public:
  // Throws InputError.
  explicit Basemap(const std::string& file);

  // A WebP picture of that rectangle, `width` pixels across, and clear where the raster has no
  // data. Heights are shaded. `origin` is where x = y = 0 lies. Throws InputError.
  std::string Draw(const std::optional<Geodetic>& origin, Vec2 south_west, Vec2 north_east,
                   int width) const;

 private:
  std::shared_ptr<void> file_;
  std::shared_ptr<void> colours_;  // A view of it with three bands of bytes; null for heights.
};

}  // namespace screeway
