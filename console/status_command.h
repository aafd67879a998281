// status and watch. Each returns the exit status.
#pragma once

#include <string>

namespace screeway {

int RunStatus(const std::string& bus, bool as_json);
// A count of 0 goes on until Ctrl-C, or until the bus is gone.
int RunWatch(const std::string& bus, const std::string& topic, int count);

}  // namespace screeway
