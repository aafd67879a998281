#pragma once

#include <fmt/core.h>

#include <string>

namespace screeway {

// Logs go to standard error. SPDLOG_LEVEL (debug, info, warn or off) overrides `quiet`.
void StartLogging(const std::string& program, bool quiet);

void LogDebug(const std::string& text);
void LogInfo(const std::string& text);
void LogWarning(const std::string& text);

}  // namespace screeway
