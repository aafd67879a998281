#pragma once

#include <fmt/core.h>

#include <string>

namespace screeway {

// Logs go to standard error. SPDLOG_LEVEL (debug, info, warn or off) overrides `quiet`.
void StartLogging(const std::string& program, bool quiet);

// Also appends to that file, which gets more than a quiet standard error does.
void LogToFile(const std::string& file);
// For what has been printed already.
void LogOnlyToFile(const std::string& text);

void LogDebug(const std::string& text);
void LogInfo(const std::string& text);
void LogWarning(const std::string& text);

}  // namespace screeway
