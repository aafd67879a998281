#include "common/io/yaml_message.h"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <utility>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/limits.h"
#include "common/io/log.h"
#include "common/io/text_file.h"
#include "common/io/words.h"
#include "proto/options.pb.h"

namespace screeway {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

constexpr std::size_t kMaxYamlBytes = 16 << 20;

// Throws at a stray comma between documents, where yaml-cpp would find empty documents for ever.
class StallGuard : public YAML::EventHandler {
 public:
  static void Check(const std::string& text) {
    std::istringstream stream(text);
    YAML::Parser parser(stream);
    StallGuard guard;
    while (parser.HandleNextDocument(guard)) {
    }
  }

 private:
  using Mark = const YAML::Mark&;
  using Text = const std::string&;
  using Style = YAML::EmitterStyle::value;

  void OnDocumentStart(Mark mark) override {
    if (std::exchange(position_, mark.pos) == mark.pos)
      throw YAML::ParserException(mark, "a stray comma");
  }
  void OnDocumentEnd() override {}
  void OnNull(Mark, YAML::anchor_t) override {}
  void OnAlias(Mark, YAML::anchor_t) override {}
  void OnScalar(Mark, Text, YAML::anchor_t, Text) override {}
  void OnSequenceStart(Mark, Text, YAML::anchor_t, Style) override {}
  void OnSequenceEnd() override {}
  void OnMapStart(Mark, Text, YAML::anchor_t, Style) override {}
  void OnMapEnd() override {}

  int position_ = -1;
};

// Warns once for each key, because a program may read one file several times.
void WarnOfRetiredKey(const std::string& key) {
  static std::set<std::string> named;
  if (named.insert(key).second) LogWarning(key + " has no effect any more, and can be removed");
}

class Reader {
 public:
  Reader(std::string source, bool has_lines) : source_(std::move(source)), has_lines_(has_lines) {}

  std::vector<std::string> Read(const YAML::Node& node, Message& message) {
    ReadMessage(node, "", message);
    return std::move(keys_);
  }

 private:
  void ReadMessage(const YAML::Node& node, const std::string& path, Message& message) {
    const auto& type = *message.GetDescriptor();
    std::vector<std::string> names;
    names.reserve(type.field_count());
    for (int k = 0; k < type.field_count(); ++k) names.push_back(type.field(k)->name());
    const std::string prefix = path.empty() ? "" : path + ".";
    std::set<std::string> given;
    for (const auto& entry : Mapping(node, path)) {
      const std::string key = LowerCase(entry.first.Scalar());
      const FieldDescriptor* field = type.FindFieldByName(key);
      if (field == nullptr) {
        Fail(entry.first, fmt::format("unknown key '{}{}'; did you mean '{}{}'?", prefix,
                                      entry.first.Scalar(), prefix, NearestName(key, names)));
      }
      if (!given.insert(key).second) Fail(entry.first, prefix + key + " is given twice");
      if (entry.second.IsNull() && !field->is_repeated()) {
        Fail(entry.first, prefix + key + " has no value");
      }
      if (IsRetired(*field)) {
        WarnOfRetiredKey(prefix + key);
      } else {
        ReadField(entry.second, prefix + key, *field, message);
      }
    }
    for (const std::string& name : names) {
      if (type.FindFieldByName(name)->options().GetExtension(limits).needed() &&
          !given.contains(name)) {
        Fail(node, prefix + name + " is missing");
      }
    }
  }

  [[noreturn]] void Fail(const YAML::Node& node, const std::string& fault) const {
    const int line = std::max(node.Mark().line, 0) + 1;
    throw InputError(has_lines_ ? fmt::format("{}:{}: {}", source_, line, fault)
                                : fmt::format("{}: {}", source_, fault));
  }

  const YAML::Node& Mapping(const YAML::Node& node, const std::string& path) const {
    if (!node.IsMap())
      Fail(node, (path.empty() ? "the file" : path) + " must hold keys and values");
    return node;
  }

  void ReadField(const YAML::Node& node, const std::string& path, const FieldDescriptor& field,
                 Message& message) {
    const auto& values = *message.GetReflection();
    if (field.message_type() == nullptr) keys_.push_back(path);
    if (field.is_map()) {
      std::set<std::string> given;
      for (const auto& entry : Mapping(node, path)) {
        const std::string name = entry.first.Scalar();
        if (!given.insert(name).second)
          Fail(entry.first, fmt::format("{}.{} is given twice", path, name));
        ReadField(entry.second, fmt::format("{}.{}", path, name),
                  *field.message_type()->map_value(), MapEntry(message, field, name));
      }
    } else if (field.is_repeated() && field.cpp_type() == FieldDescriptor::CPPTYPE_STRING) {
      ReadNames(node, path, field, message);
    } else if (field.is_repeated()) {
      if (!node.IsSequence() && !node.IsNull()) Fail(node, path + " must be a list");
      values.ClearField(&message, &field);
      for (const auto& item : node) ReadMessage(item, path, *values.AddMessage(&message, &field));
    } else if (field.message_type() != nullptr) {
      ReadMessage(node, path, *values.MutableMessage(&message, &field));
    } else {
      ReadScalar(node, path, field, message);
    }
  }

  // A single name stands for a list of one.
  void ReadNames(const YAML::Node& node, const std::string& path, const FieldDescriptor& field,
                 Message& message) const {
    const auto& values = *message.GetReflection();
    if (node.IsMap()) Fail(node, path + " must be a list");
    values.ClearField(&message, &field);
    if (node.IsScalar()) return values.AddString(&message, &field, node.Scalar());
    for (const auto& item : node) {
      if (!item.IsScalar()) Fail(item, path + " must be a list of single values");
      values.AddString(&message, &field, item.Scalar());
    }
  }

  static Message& MapEntry(Message& message, const FieldDescriptor& field,
                           const std::string& name) {
    const auto& values = *message.GetReflection();
    const FieldDescriptor* key = field.message_type()->map_key();
    Message* entry = nullptr;
    for (int k = 0; k < values.FieldSize(message, &field); ++k) {
      Message* other = values.MutableRepeatedMessage(&message, &field, k);
      if (other->GetReflection()->GetString(*other, key) == name) entry = other;
    }
    if (entry == nullptr) entry = values.AddMessage(&message, &field);
    entry->GetReflection()->SetString(entry, key, name);
    return *entry;
  }

  void ReadScalar(const YAML::Node& node, const std::string& path, const FieldDescriptor& field,
                  Message& message) const {
    if (!node.IsScalar()) Fail(node, path + " must be a single value");
    const auto& values = *message.GetReflection();
    if (field.cpp_type() == FieldDescriptor::CPPTYPE_STRING) {
      values.SetString(&message, &field, node.Scalar());
    } else if (field.cpp_type() == FieldDescriptor::CPPTYPE_BOOL) {
      bool value = false;
      if (!YAML::convert<bool>::decode(node, value)) Fail(node, path + " must be true or false");
      values.SetBool(&message, &field, value);
    } else if (field.cpp_type() == FieldDescriptor::CPPTYPE_ENUM) {
      values.SetEnumValue(&message, &field, ReadChoice(node, path, *field.enum_type()));
    } else if (field.cpp_type() == FieldDescriptor::CPPTYPE_UINT32) {
      const double value = ReadNumber(node, path, field);
      if (value != std::floor(value)) Fail(node, path + " must be a whole number");
      values.SetUInt32(&message, &field, static_cast<std::uint32_t>(value));
    } else {
      values.SetDouble(&message, &field, ReadNumber(node, path, field));
    }
  }

  double ReadNumber(const YAML::Node& node, const std::string& path,
                    const FieldDescriptor& field) const {
    const std::optional<double> value = ParseNumber(node.Scalar());
    if (!value) {
      Fail(node, fmt::format("{} must be a number such as 1.5, not '{}'", path, node.Scalar()));
    }
    const std::string fault = CheckLimits(field, *value);
    if (!fault.empty()) Fail(node, path + " " + fault);
    return *value;
  }

  // A file writes SHAPE_BOX as "box".
  int ReadChoice(const YAML::Node& node, const std::string& path,
                 const google::protobuf::EnumDescriptor& type) const {
    std::vector<std::string> choices;
    for (int k = 0; k < type.value_count(); ++k) {
      choices.push_back(PlainName(type.value(k)->name()));
      if (choices.back() == LowerCase(node.Scalar())) return type.value(k)->number();
    }
    Fail(node,
         fmt::format("{} must be {}, not '{}'", path, fmt::join(choices, " or "), node.Scalar()));
  }

  std::string source_;
  bool has_lines_;
  std::vector<std::string> keys_;
};

}  // namespace

std::vector<std::string> MergeYamlFile(const std::filesystem::path& file, Message& message) {
  try {
    const std::string text = DecodeText(ReadFile(file, kMaxYamlBytes));
    StallGuard::Check(text);
    const std::vector<YAML::Node> documents = YAML::LoadAll(text);
    const auto filled = std::ranges::count(documents, false, &YAML::Node::IsNull);
    if (filled != 1) {
      throw InputError(file.string() + (filled == 0 ? ": is empty" : ": holds several documents"));
    }
    return Reader(file.string(), true)
        .Read(*std::ranges::find(documents, false, &YAML::Node::IsNull), message);
  } catch (const YAML::Exception& error) {
    throw InputError(
        fmt::format("{}:{}: not YAML ({}); indent with spaces, not tabs, and put a plain space "
                    "after each colon",
                    file.string(), error.mark.line + 1, error.msg));
  }
}

std::vector<std::string> MergeSetting(const std::string& setting, Message& message) {
  const std::string source = "--set " + setting;
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos) throw InputError(source + ": write KEY=VALUE");
  try {
    YAML::Node node = YAML::Load(setting.substr(equals + 1));
    for (std::string path = "." + setting.substr(0, equals); !path.empty();) {
      const std::size_t dot = path.rfind('.');
      YAML::Node parent;
      parent[path.substr(dot + 1)] = node;
      node.reset(parent);
      path.resize(dot);
    }
    return Reader(source, false).Read(node, message);
  } catch (const YAML::Exception& error) {
    throw InputError(fmt::format("{}: {}", source, error.msg));
  }
}

}  // namespace screeway
