// Where the numbers of a point lie in a block of bytes, for PCD, PLY and PointCloud2 alike.
#pragma once

#include <array>
#include <string_view>

#include "vehicle_io/clouds/cloud.h"

namespace screeway {

struct Scalar {
  std::size_t size = 4;
  char kind = 'F';  // I for signed, U for unsigned, F for floating point.
  bool big_endian = false;

  bool IsValid() const;
  // The caller has checked that the type is valid and that the bytes are there.
  double At(std::string_view bytes, std::size_t offset) const;
};

// One number of every point.
struct PointColumn {
  Scalar type;
  std::size_t offset = 0;
  std::size_t stride = 0;

  double At(std::string_view bytes, std::size_t point) const {
    return type.At(bytes, offset + point * stride);
  }
};

// x, y, z and the intensity. A cloud without intensities has a stride of 0 for them.
using PointColumns = std::array<PointColumn, 4>;
inline constexpr std::size_t kIntensityField = 3;
inline constexpr std::size_t kOtherField = 4;

// The place in PointColumns of a field with that name, in upper or lower case; else kOtherField.
std::size_t FieldOf(std::string_view name);

inline bool AddPoint(const PointColumns& columns, std::string_view bytes, std::size_t point,
                     Cloud& cloud) {
  const auto& [x, y, z, intensity] = columns;
  return cloud.Add(x.At(bytes, point), y.At(bytes, point), z.At(bytes, point),
                   intensity.stride > 0 ? std::optional(intensity.At(bytes, point)) : std::nullopt);
}

}  // namespace screeway
