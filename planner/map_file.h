#pragma once

#include <filesystem>

#include "proto/cells.pb.h"

namespace screeway {

// Throws InputError, naming the file, unless it is a whole map with cells of that size.
SavedMap LoadMapFile(const std::filesystem::path& file, double cell_size);

void SaveMapFile(const std::filesystem::path& file, SavedMap map);

}  // namespace screeway
