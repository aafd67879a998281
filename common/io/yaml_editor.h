#pragma once

#include <string>
#include <vector>

namespace screeway {

// The YAML text with the key at `path` set to `value`, and its comments and layout as they were.
// The sections on the way are added if they are missing. Throws InputError if it cannot do so.
std::string WithYamlValue(const std::string& text, const std::vector<std::string>& path,
                          const std::string& value);

}  // namespace screeway
