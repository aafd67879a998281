#pragma once

#include <string>

#include "console/missions/shape.h"

namespace screeway {

// The side that a name mentions anywhere in it, as "Pond (keep out)" does. Throws InputError,
// naming `source`, if the name mentions both sides.
Side SideMentioned(const std::string& name, const std::string& source);

// The side, if the name says nothing else: "Fence 2" or "No-go areas", but not "Fence patrol".
Side SideNamed(const std::string& name);

// As SideMentioned, for a polygon. "Obstacle" also means keep out, as on a robot mower's map.
Side SideOfPolygon(const std::string& name, const std::string& source);

// The speed that a name states with its unit, as "Slow 1 m/s" and "5 km/h" do; 0 if it states none.
double SpeedMentioned(const std::string& name);

// Whether a property or column of this name gives a speed, a heading, a radius or a pause.
bool IsDetailField(const std::string& field);

// Sets the shape's speed, heading, radius or pause, if a property or column of that name gives one.
// Throws InputError if the value is a number that makes no sense. A value that is no number is
// passed over with a warning, since the column may mean something else.
void SetDetail(const std::string& field, const std::string& value, Shape& shape);

// Whether a property or column of this name may tell what a shape is.
bool IsLabelField(const std::string& field);

}  // namespace screeway
