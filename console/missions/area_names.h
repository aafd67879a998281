#pragma once

#include <string>

#include "console/missions/shape.h"

namespace screeway {

// The side that a name speaks of anywhere, as "Pond (keep out)" does. Throws InputError, naming
// `source`, if it speaks of both.
Side SideMentioned(const std::string& name, const std::string& source);

// The side, if the name says nothing else: "Fence 2" or "No-go areas", but not "Fence patrol".
Side SideNamed(const std::string& name);

// As SideMentioned, for a polygon. A mower's map calls what it keeps out of an obstacle.
Side SideOfPolygon(const std::string& name, const std::string& source);

// The speed that a name states with its unit, as "Slow 1 m/s" and "5 km/h" do; 0 if it states none.
double SpeedMentioned(const std::string& name);

// Sets the shape's speed, heading, radius or pause, if a property or column of that name gives one.
// Throws InputError if the value is a number that makes no sense. A value that is no number is
// passed over with a warning, since the column may mean something else.
bool IsDetailField(const std::string& field);
void SetDetail(const std::string& field, const std::string& value, Shape& shape);

// Whether a property or column of this name may tell what a shape is.
bool IsLabelField(const std::string& field);

}  // namespace screeway
