// The Stanford polygon format, of which only the vertices are kept.
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "vehicle_io/clouds/point_layout.h"
#include "vehicle_io/clouds/text_lines.h"

namespace screeway {
namespace {

struct Property {
  Scalar type;
  std::optional<Scalar> length_type;  // Set if the property is a list.
  std::size_t axis = kOtherField;
};

struct Element {
  std::string_view name;
  std::size_t count = 0;
  std::vector<Property> properties;
};

struct PlyHeader {
  std::string_view format;
  std::vector<Element> elements;
};

Scalar ParseType(const TextLines& lines, std::size_t index, bool big_endian) {
  static constexpr struct {
    std::string_view name, alias;
    char kind;
    std::size_t size;
  } kTypes[] = {{"char", "int8", 'I', 1},     {"uchar", "uint8", 'U', 1},
                {"short", "int16", 'I', 2},   {"ushort", "uint16", 'U', 2},
                {"int", "int32", 'I', 4},     {"uint", "uint32", 'U', 4},
                {"long", "int64", 'I', 8},    {"ulong", "uint64", 'U', 8},
                {"float", "float32", 'F', 4}, {"double", "float64", 'F', 8}};
  for (const auto& type : kTypes) {
    if (lines.Word(index) == type.name || lines.Word(index) == type.alias) {
      return {type.size, type.kind, big_endian};
    }
  }
  lines.Fail("the property has an unknown type");
}

Property ParseProperty(const TextLines& lines, bool big_endian) {
  if (lines.Word(1) == "list")
    return {ParseType(lines, 3, big_endian), ParseType(lines, 2, big_endian)};
  return {ParseType(lines, 1, big_endian), std::nullopt, FieldOf(lines.Word(2))};
}

PlyHeader ParsePlyHeader(TextLines& lines) {
  if (!lines.Next() || lines.Word(0) != "ply") lines.Fail("a PLY file begins with \"ply\"");
  PlyHeader header;
  while (lines.Next()) {
    const std::string_view key = lines.Word(0);
    if (key == "format") {
      header.format = lines.Word(1);
    } else if (key == "element") {
      header.elements.push_back({lines.Word(1), lines.Count(2), {}});
    } else if (key == "property" && !header.elements.empty()) {
      header.elements.back().properties.push_back(
          ParseProperty(lines, header.format == "binary_big_endian"));
    } else if (key == "end_header") {
      if (header.format == "ascii" || header.format == "binary_little_endian" ||
          header.format == "binary_big_endian") {
        return header;
      }
      lines.Fail("the format must be ascii, binary_little_endian or binary_big_endian");
    } else if (key != "comment" && key != "obj_info") {
      lines.Fail("not a line of a PLY header");
    }
  }
  lines.Fail("the PLY header ends without end_header");
}

// The numbers after the header, one by one.
class Body {
 public:
  Body(std::string_view file, TextLines& lines, bool is_text)
      : file_(file), lines_(lines), is_text_(is_text), at_(file.size() - lines.rest().size()) {}

  // The x, y, z and intensity of one instance of the element, and a spare place for its other
  // properties.
  std::array<double, kOtherField + 1> Read(const Element& element) {
    if (is_text_) {
      if (!lines_.Next()) Fail(kCutOff);
      at_ = 0;
    }
    std::array<double, kOtherField + 1> values{};
    for (const Property& property : element.properties) {
      const double length = property.length_type ? Take(*property.length_type) : 1;
      if (!(length >= 0 && length <= static_cast<double>(file_.size()))) {
        Fail("a list has an impossible length");
      }
      for (auto left = static_cast<std::size_t>(length); left > 0; --left) {
        values[property.axis] = Take(property.type);
      }
    }
    if (is_text_ && at_ < lines_.words().size()) Fail("more values than the header has properties");
    return values;
  }

 private:
  static constexpr char kCutOff[] = "the file ends before its last vertex";

  double Take(const Scalar& type) {
    if (is_text_) return lines_.Number(at_++);
    if (file_.size() - at_ < type.size) Fail(kCutOff);
    at_ += type.size;
    return type.At(file_, at_ - type.size);
  }

  [[noreturn]] void Fail(const std::string& cause) const {
    if (is_text_) lines_.Fail(cause);
    throw InputError(fmt::format("offset {}: {}", at_, cause));
  }

  std::string_view file_;
  TextLines& lines_;
  bool is_text_;
  std::size_t at_;  // The next word of the line, or the next byte of a binary file.
};

bool HoldsPoints(const Element& element) {
  const auto has = [&](std::size_t axis) {
    return std::ranges::count(element.properties, axis, &Property::axis) > 0;
  };
  return element.name == "vertex" && has(0) && has(1) && has(2);
}

}  // namespace

Cloud ParsePly(std::string_view bytes) {
  TextLines lines(bytes);
  const PlyHeader header = ParsePlyHeader(lines);
  const auto vertices = std::ranges::find_if(header.elements, HoldsPoints);
  if (vertices == header.elements.end()) lines.Fail("the header has no vertex with x, y and z");

  Body body(bytes, lines, header.format == "ascii");
  for (auto other = header.elements.begin(); other != vertices; ++other) {
    if (other->properties.empty()) continue;
    for (std::size_t i = 0; i < other->count; ++i) body.Read(*other);
  }
  const bool has_intensity =
      std::ranges::count(vertices->properties, kIntensityField, &Property::axis) > 0;
  Cloud cloud;
  for (std::size_t i = 0; i < vertices->count; ++i) {
    const auto values = body.Read(*vertices);
    cloud.Add(values[0], values[1], values[2],
              has_intensity ? std::optional(values[kIntensityField]) : std::nullopt);
  }
  return cloud;
}

}  // namespace screeway
