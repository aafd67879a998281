#include "common/io/log.h"

#include <spdlog/cfg/env.h>
#include <spdlog/sinks/basic_file_sink.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

namespace screeway {
namespace {

constexpr const char* kLinePattern = "%H:%M:%S.%e %n %l: %v";

}  // namespace

void StartLogging(const std::string& program, bool quiet) {
  spdlog::set_default_logger(
      std::make_shared<spdlog::logger>(program, std::make_shared<spdlog::sinks::stderr_sink_mt>()));
  spdlog::set_pattern(kLinePattern);
  spdlog::set_level(quiet ? spdlog::level::warn : spdlog::level::info);
  spdlog::cfg::load_env_levels();
}

void LogToFile(const std::string& file) {
  spdlog::logger& logger = *spdlog::default_logger();
  try {
    logger.sinks().push_back(std::make_shared<spdlog::sinks::basic_file_sink_mt>(file));
  } catch (const spdlog::spdlog_ex& error) {
    return LogWarning(error.what());
  }
  logger.sinks().back()->set_pattern(kLinePattern);
  logger.sinks().front()->set_level(logger.level());
  logger.set_level(std::min(logger.level(), spdlog::level::info));
  logger.flush_on(spdlog::level::trace);
  // Failed writes are ignored: the writers of the recording and the map report a full disk.
  logger.set_error_handler([](const std::string& /*error*/) {});
}

void LogOnlyToFile(const std::string& text) {
  spdlog::logger& logger = *spdlog::default_logger();
  if (logger.sinks().size() < 2) return;
  spdlog::logger to_file(logger.name(), logger.sinks().back());
  to_file.set_error_handler([](const std::string& /*error*/) {});
  to_file.info(text);
  to_file.flush();
}

void LogDebug(const std::string& text) { spdlog::debug(text); }
void LogInfo(const std::string& text) { spdlog::info(text); }
void LogWarning(const std::string& text) { spdlog::warn(text); }

}  // namespace screeway
