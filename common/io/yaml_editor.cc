#include "common/io/yaml_editor.h"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <map>
#include <optional>
#include <span>

#include "common/input_error.h"
#include "common/io/words.h"

namespace screeway {
namespace {

using Path = std::span<const std::string>;

std::optional<YAML::Node> ValueOf(const YAML::Node& section, const std::string& key) {
  for (const auto& entry : section) {
    if (LowerCase(entry.first.Scalar()) == key) return entry.second;
  }
  return std::nullopt;
}

// The key and its value in flow style, as in "a: {b: 1}".
std::string Entry(Path path, const std::string& value) {
  return path.front() + ": " +
         (path.size() == 1 ? value : "{" + Entry(path.subspan(1), value) + "}");
}

std::string Edited(std::string text, const YAML::Node& section, Path path,
                   const std::string& value) {
  if (const std::optional<YAML::Node> old = ValueOf(section, path.front())) {
    if (path.size() > 1) return Edited(std::move(text), *old, path.subspan(1), value);
    const std::size_t from = old->Mark().pos;
    return text.replace(from, text.find_first_of(" \t\n,}", from) - from, value);
  }
  if (section.Style() == YAML::EmitterStyle::Flow) {
    const std::size_t brace = text.find('{', section.Mark().pos);
    return text.insert(brace + 1, Entry(path, value) + (section.size() > 0 ? ", " : ""));
  }
  const YAML::Mark first = section.begin()->first.Mark();
  return text.insert(first.pos, Entry(path, value) + "\n" + std::string(first.column, ' '));
}

// Collects every value under its dotted key.
void Flatten(const YAML::Node& node, const std::string& key,
             std::map<std::string, std::string>& values) {
  if (!node.IsMap()) return void(values[key] = node.IsScalar() ? node.Scalar() : YAML::Dump(node));
  for (const auto& entry : node)
    Flatten(entry.second, key + "." + LowerCase(entry.first.Scalar()), values);
}

}  // namespace

std::string WithYamlValue(const std::string& text, const std::vector<std::string>& path,
                          const std::string& value) {
  const std::string key = fmt::format("{}", fmt::join(path, "."));
  try {
    std::string edited = Edited(text, YAML::Load(text), path, value);
    // With anchors or tags, the edit may have reached further than the one value.
    std::map<std::string, std::string> wanted;
    std::map<std::string, std::string> got;
    Flatten(YAML::Load(text), "", wanted);
    wanted["." + key] = value;
    Flatten(YAML::Load(edited), "", got);
    if (got == wanted) return edited;
  } catch (const YAML::Exception&) {
    // The InputError below reports it.
  }
  throw InputError(fmt::format("its layout does not let {} be changed safely; set it to {} by hand",
                               key, value));
}

}  // namespace screeway
