#pragma once

#include <string>

namespace screeway {

enum class Units { kEither, kMetres, kDegrees };

// A place as it was written. Where it lies depends on the Locality.
struct WrittenPlace {
  Units units = Units::kEither;
  double first = 0;   // x, or the latitude.
  double second = 0;  // y, or the longitude.
  std::string source;
  bool many_decimals = false;  // The numbers have four decimals or more, which suggests degrees.
};

// Whether a number is written more finely than metres usually are.
bool HasManyDecimals(const std::string& number);

// X,Y, a latitude and longitude, or a geo: URI. `units` settles what two bare numbers are. Throws
// InputError.
WrittenPlace ParsePlace(const std::string& text, Units units = Units::kEither);

// Parses a latitude or a longitude, whose hemisphere, if it has one, is among `letters`. Throws
// InputError.
double ParseDegrees(const std::string& text, const std::string& letters);

}  // namespace screeway
