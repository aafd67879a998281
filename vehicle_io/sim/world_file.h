#pragma once

#include <string>

#include "common/places/local_frame.h"
#include "proto/world.pb.h"

namespace screeway {

// Reads a world file, or a shipped world by its name. The terrain's path comes back resolved.
// Throws InputError.
World LoadWorld(const std::string& name_or_file);

// Where the x and y of a world that has been loaded lie on the earth.
Geodetic OriginOf(const World& world);

}  // namespace screeway
