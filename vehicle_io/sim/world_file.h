#pragma once

#include <filesystem>
#include <string>

#include "proto/world.pb.h"

namespace screeway {

// Reads a world file, or a shipped world by its name. The terrain's path comes back resolved.
// Throws InputError.
World LoadWorld(const std::string& name_or_file);

}  // namespace screeway
