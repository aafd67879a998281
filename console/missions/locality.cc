#include "console/missions/locality.h"

#include <fmt/core.h>

#include "common/conversions.h"
#include "common/input_error.h"
#include "common/io/limits.h"

namespace screeway {
namespace {

constexpr double kEarthRadiusMetres = 6371e3;

bool IsOnEarth(Geodetic at) { return std::abs(at.lat_deg) <= 90 && std::abs(at.lon_deg) <= 180; }

// The great-circle distance, since the local frame means nothing on the far side of the earth.
double DistanceFromVehicle(const Locality& locality, Geodetic to) {
  if (!locality.origin || !IsOnEarth(to)) return kInfinity;
  const Geodetic from = LocalFrame(*locality.origin).ToGeodetic(locality.vehicle);
  const auto haversine = [](double degrees) { return std::pow(std::sin(Radians(degrees) / 2), 2); };
  const double angle = haversine(to.lat_deg - from.lat_deg) +
                       std::cos(Radians(from.lat_deg)) * std::cos(Radians(to.lat_deg)) *
                           haversine(to.lon_deg - from.lon_deg);
  return 2 * kEarthRadiusMetres * std::asin(std::sqrt(std::min(angle, 1.0)));
}

bool IsInReach(const Locality& locality, Geodetic at) {
  return DistanceFromVehicle(locality, at) <= locality.reach_m;
}

// Describes the swap or change of sign that would bring the place, read as degrees, within reach;
// empty if none would.
std::string FindSlip(const Locality& locality, const WrittenPlace& place) {
  for (const Vec2 sign : {Vec2{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}) {
    for (const bool swapped : {false, true}) {
      const Geodetic meant{sign.x * (swapped ? place.second : place.first),
                           sign.y * (swapped ? place.first : place.second)};
      const bool flipped = sign.x < 0 || sign.y < 0;
      if ((!swapped && !flipped) || !IsInReach(locality, meant)) continue;
      return fmt::format("{} Latitude {:.6f}, longitude {:.6f} is {:.0f} m from the vehicle",
                         !flipped  ? "Are latitude and longitude swapped?"
                         : swapped ? "Are latitude and longitude swapped, and a minus sign missing?"
                                   : "Is a minus sign missing, or a hemisphere wrong?",
                         meant.lat_deg, meant.lon_deg, DistanceFromVehicle(locality, meant));
    }
  }
  return "";
}

Vec2 LocateWithin(const Locality& locality, const WrittenPlace& place, double limit_m) {
  const Geodetic degrees{place.first, place.second};
  const bool in_degrees = locality.UnitsOf(place) == Units::kDegrees;
  const auto refusal = [&](const std::string& why) {
    std::string text = fmt::format("{}: {}", place.source, why);
    if (in_degrees && locality.origin) {
      const std::string slip = FindSlip(locality, place);
      text +=
          ". " +
          (slip.empty() ? "Are latitude and longitude swapped, or is this another site's?" : slip);
    }
    if (in_degrees && place.units == Units::kEither) text += " (for X,Y, add --metres)";
    return InputError(text);
  };
  if (!std::isfinite(place.first + place.second)) throw refusal("it is not a number");
  if (in_degrees && !IsOnEarth(degrees)) {
    throw refusal(fmt::format("there is no latitude {}, longitude {}", place.first, place.second));
  }
  if (in_degrees && !locality.origin) {
    throw refusal("a latitude and longitude are of no use until the vehicle knows its own");
  }
  if (!in_degrees && place.many_decimals &&
      (IsInReach(locality, degrees) || IsInReach(locality, {place.second, place.first}))) {
    throw refusal("x and y are metres, but these look like degrees; name the columns lon and lat");
  }
  Vec2 local{place.first, place.second};
  const double distance =
      in_degrees ? DistanceFromVehicle(locality, degrees) : Distance(local, locality.vehicle);
  if (distance > limit_m) {
    throw refusal(fmt::format("{} {:.1f} km from the vehicle, and the limit is {:g} km",
                              in_degrees ? "as a latitude and longitude it is" : "it is",
                              distance / 1000, limit_m / 1000));
  }
  if (in_degrees) local = LocalFrame(*locality.origin).ToLocal(degrees);
  const std::string fault = FindBrokenLimit(ToPoint(local));
  if (!fault.empty()) throw refusal(fault);
  return local;
}

}  // namespace

Units Locality::UnitsOf(const WrittenPlace& place) const {
  if (place.units != Units::kEither) return place.units;
  const Geodetic degrees{place.first, place.second};
  const bool likely = IsInReach(*this, degrees) || !FindSlip(*this, place).empty() ||
                      (place.many_decimals && IsOnEarth(degrees));
  return likely ? Units::kDegrees : Units::kMetres;
}

Vec2 Locality::LocateGoal(const WrittenPlace& place) const {
  return LocateWithin(*this, place, reach_m);
}

Vec2 Locality::LocateCorner(const WrittenPlace& place) const {
  return LocateWithin(*this, place, kFarthestCoordinate);
}

}  // namespace screeway
