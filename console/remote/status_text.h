#pragma once

#include <nlohmann/json_fwd.hpp>

namespace screeway {

// Prints as plain text the object that `status --json` prints.
void PrintStatus(const nlohmann::ordered_json& status);

}  // namespace screeway
