#include "vehicle_io/clouds/point_layout.h"

#include <bit>
#include <cstdint>
#include <cstring>

namespace screeway {

bool Scalar::IsValid() const {
  if (kind == 'F') return size == 4 || size == 8;
  return (kind == 'I' || kind == 'U') && size <= 8 && std::has_single_bit(size);
}

double Scalar::At(std::string_view bytes, std::size_t offset) const {
  const std::size_t spare_bits = 64 - 8 * size;
  std::uint64_t bits = 0;
  std::memcpy(&bits, bytes.data() + offset, size);
  if (big_endian) bits = __builtin_bswap64(bits) >> spare_bits;
  if (kind == 'U') return static_cast<double>(bits);
  if (kind == 'I') {
    return static_cast<double>(static_cast<std::int64_t>(bits << spare_bits) >> spare_bits);
  }
  if (size == 8) return std::bit_cast<double>(bits);
  return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
}

std::size_t FieldOf(std::string_view name) {
  if (name == "intensity" || name == "Intensity") return kIntensityField;
  const std::size_t place = std::string_view("xyzXYZ").find(name);
  return name.size() == 1 && place != std::string_view::npos ? place % 3 : kOtherField;
}

}  // namespace screeway
