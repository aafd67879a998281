// The Point Cloud Library's format.
#include <fmt/core.h>
#include <lzf.h>

#include <cstdint>
#include <optional>

#include "common/io/bytes.h"
#include "vehicle_io/clouds/point_layout.h"
#include "vehicle_io/clouds/text_lines.h"

namespace screeway {
namespace {

constexpr std::size_t kMaxPointBytes = 1 << 20;

struct Field {
  std::string_view name;
  Scalar type;
  std::size_t count = 1;
};

struct PcdHeader {
  std::vector<Field> fields;
  std::size_t points = 0;
};

// Leaves `lines` at the DATA line.
PcdHeader ParsePcdHeader(TextLines& lines) {
  PcdHeader header;
  std::optional<std::size_t> points;
  std::optional<std::size_t> width;
  std::size_t height = 1;
  while (lines.Next()) {
    const std::string_view key = lines.Word(0);
    if (key == "FIELDS" || key == "COLUMNS") {
      header.fields.clear();
      for (std::size_t i = 1; i < lines.words().size(); ++i) {
        header.fields.push_back({lines.Word(i), {}});
      }
    } else if (key == "SIZE" || key == "TYPE" || key == "COUNT") {
      if (lines.words().size() != header.fields.size() + 1) {
        lines.Fail(fmt::format("{} needs one value for each of the {} FIELDS before it", key,
                               header.fields.size()));
      }
      for (std::size_t i = 1; Field & field : header.fields) {
        if (key == "SIZE") field.type.size = lines.Count(i);
        if (key == "TYPE") field.type.kind = lines.Word(i).front();
        if (key == "COUNT") field.count = lines.Count(i);
        ++i;
      }
    } else if (key == "WIDTH") {
      width = lines.Count(1);
    } else if (key == "HEIGHT") {
      height = lines.Count(1);
    } else if (key == "POINTS") {
      points = lines.Count(1);
    } else if (key == "DATA") {
      if (!points && !width) lines.Fail("the header has neither POINTS nor WIDTH");
      header.points = points ? *points : *width * height;
      return header;
    } else if (key != "VERSION" && key != "VIEWPOINT") {
      lines.Fail("not a line of a PCD header");
    }
  }
  lines.Fail("the PCD header ends without a DATA line");
}

struct Layout {
  PointColumns columns;
  std::array<std::size_t, 4> words{};  // Where each column stands in a line of text.
  std::size_t point_words = 0;
  std::size_t point_bytes = 0;
};

// Compressed data hold one field of all points, then the next field.
Layout LayOut(const PcdHeader& header, bool by_field, const TextLines& lines) {
  Layout layout;
  for (const Field& field : header.fields) {
    const std::size_t bytes = field.type.size * field.count;
    if (!field.type.IsValid() || bytes > kMaxPointBytes - layout.point_bytes) {
      lines.Fail("the header has a field whose TYPE, SIZE or COUNT is impossible");
    }
    if (const std::size_t axis = FieldOf(field.name); axis != kOtherField) {
      layout.columns[axis] = {field.type, layout.point_bytes * (by_field ? header.points : 1),
                              bytes};
      layout.words[axis] = layout.point_words;
    }
    layout.point_words += field.count;
    layout.point_bytes += bytes;
  }
  for (PointColumn& column : layout.columns) {
    if (column.stride == 0 && &column != &layout.columns[kIntensityField])
      lines.Fail("the header's FIELDS lack x, y or z");
    if (!by_field && column.stride > 0) column.stride = layout.point_bytes;
  }
  return layout;
}

Cloud ParseText(const Layout& layout, std::size_t points, TextLines& lines) {
  const bool has_intensity = layout.columns[kIntensityField].stride > 0;
  Cloud cloud;
  for (std::size_t point = 0; point < points; ++point) {
    if (!lines.Next())
      lines.Fail(fmt::format("the file ends after {} of {} points", point, points));
    if (lines.words().size() != layout.point_words) {
      lines.Fail(fmt::format("{} values where the header has {}", lines.words().size(),
                             layout.point_words));
    }
    cloud.Add(
        lines.Number(layout.words[0]), lines.Number(layout.words[1]), lines.Number(layout.words[2]),
        has_intensity ? std::optional(lines.Number(layout.words[kIntensityField])) : std::nullopt);
  }
  return cloud;
}

std::string Decompress(std::string_view data, std::size_t offset) {
  constexpr std::size_t kBestRatio = 88;  // Three bytes of LZF stand for at most 264.
  constexpr std::size_t kMaxBytes = std::size_t{1} << 30;
  if (data.size() >= 8) {
    const std::size_t packed = Load<std::uint32_t>(data, 0);
    const std::size_t size = Load<std::uint32_t>(data, 4);
    if (size == 0) return {};
    if (packed <= data.size() - 8 && size <= std::min(packed * kBestRatio, kMaxBytes)) {
      std::string bytes(size, '\0');
      if (lzf_decompress(data.data() + 8, packed, bytes.data(), size) == size) return bytes;
    }
  }
  throw InputError(fmt::format("offset {}: the compressed points are damaged or cut off", offset));
}

}  // namespace

Cloud ParsePcd(std::string_view bytes) {
  TextLines lines(bytes);
  const PcdHeader header = ParsePcdHeader(lines);
  const std::string_view encoding = lines.Word(1);
  const bool compressed = encoding == "binary_compressed";
  const Layout layout = LayOut(header, compressed, lines);
  if (encoding == "ascii") return ParseText(layout, header.points, lines);
  if (!compressed && encoding != "binary") {
    lines.Fail("DATA must be ascii, binary or binary_compressed");
  }

  const std::size_t offset = bytes.size() - lines.rest().size();
  const std::string unpacked =
      compressed && header.points > 0 ? Decompress(lines.rest(), offset) : "";
  const std::string_view data = compressed ? unpacked : lines.rest();
  if (const std::size_t held = data.size() / layout.point_bytes; held < header.points) {
    throw InputError(
        fmt::format("offset {}: the data hold only {} of {} points", offset, held, header.points));
  }
  Cloud cloud;
  cloud.xyz.reserve(3 * header.points);
  for (std::size_t point = 0; point < header.points; ++point) {
    AddPoint(layout.columns, data, point, cloud);
  }
  return cloud;
}

std::string ToPcd(const Cloud& cloud) {
  std::string bytes = fmt::format(
      "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\n"
      "WIDTH {0}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {0}\nDATA binary\n",
      cloud.size());
  for (const float value : cloud.xyz) Append(bytes, value);
  return bytes;
}

}  // namespace screeway
