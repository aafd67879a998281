#include "console/setup/config_command.h"

#include <fmt/core.h>

#include <sstream>

#include "common/config.h"
#include "common/io/yaml_writer.h"

namespace screeway {
namespace {

// The whole configuration as YAML, with the source of each value as its comment.
int PrintConfig(const ConfigChoice& choice) {
  std::map<std::string, std::string> sources;
  std::istringstream lines(ToYaml(LoadConfig(choice, sources)));
  std::vector<std::string> path;  // ToYaml indents each level by two spaces.
  for (std::string line; std::getline(lines, line);) {
    const std::size_t indent = line.find_first_not_of(' ');
    const std::size_t colon = line.find(':');
    std::string source;
    if (line.at(indent) != '-' && colon != std::string::npos) {
      path.resize(indent / 2);
      path.push_back((path.empty() ? "" : path.back() + ".") + line.substr(indent, colon - indent));
      const auto found = sources.find(path.back());
      source = found != sources.end() ? found->second : colon + 1 < line.size() ? "default" : "";
      if (path.back() == "base") continue;
    }
    fmt::print("{}\n", source.empty() ? line : fmt::format("{:<38}  # {}", line, source));
  }
  return 0;
}

}  // namespace

Verb ConfigVerb() {
  return {"config",
          "Show every value in force, and where it came from",
          "config --config my-vehicle.yaml",
          {},
          [](const CommonFlags& flags) { return PrintConfig(flags.config); }};
}

}  // namespace screeway
