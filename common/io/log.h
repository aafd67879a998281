#pragma once

#include <fmt/core.h>

#include <string>

namespace screeway {

// Logs go to standard error. SPDLOG_LEVEL (debug, info, warn or off) overrides `quiet`.
void StartLogging(const std::string& program, bool quiet);

// Also appends the log to that file, which gets the info lines even when standard error is quiet.
void LogToFile(const std::string& file);
// Logs a text that has already been printed on standard error.
void LogOnlyToFile(const std::string& text);

void LogDebug(const std::string& text);
void LogInfo(const std::string& text);
void LogWarning(const std::string& text);

}  // namespace screeway
