#include "common/io/log.h"

#include <spdlog/cfg/env.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

namespace screeway {

void StartLogging(const std::string& program, bool quiet) {
  spdlog::set_default_logger(
      std::make_shared<spdlog::logger>(program, std::make_shared<spdlog::sinks::stderr_sink_mt>()));
  spdlog::set_pattern("%H:%M:%S.%e %n %l: %v");
  spdlog::set_level(quiet ? spdlog::level::warn : spdlog::level::info);
  spdlog::cfg::load_env_levels();
}

void LogDebug(const std::string& text) { spdlog::debug(text); }
void LogInfo(const std::string& text) { spdlog::info(text); }
void LogWarning(const std::string& text) { spdlog::warn(text); }

}  // namespace screeway
