#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <regex>

#include "common/input_error.h"
#include "common/io/words.h"
#include "console/missions/area_names.h"
#include "console/missions/shape.h"

namespace screeway {
namespace {

constexpr std::size_t kLongestCell = 200;
constexpr std::size_t kMostTitleRows = 30;

struct Row {
  int line = 1;
  std::vector<std::string> cells{1};
  bool open_quote = false;
};

// RFC 4180. A quote within a cell is a plain one, as in 12"N.
std::vector<Row> SplitRows(const std::string& text, char separator) {
  std::vector<Row> rows(1);
  int line = 1;
  for (std::size_t at = 0; at < text.size(); ++at) {
    Row& row = rows.back();
    std::string& cell = row.cells.back();
    const char letter = text[at];
    line += letter == '\n';
    if (row.open_quote) {
      if (letter != '"' || text[at + 1] == '"')
        cell += letter == '"' ? text[++at] : letter;
      else
        row.open_quote = false;
    } else if (letter == '"' && cell.find_first_not_of(' ') == std::string::npos) {
      row.open_quote = true;
    } else if (letter == separator) {
      row.cells.emplace_back();
    } else if (letter == '\n') {
      rows.push_back({line});
    } else {
      cell += letter;
    }
  }
  for (Row& row : rows) {
    for (std::string& cell : row.cells) cell = Trimmed(cell);
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  }
  std::erase_if(rows, [](const Row& row) { return row.cells.empty() && !row.open_quote; });
  return rows;
}

// A name may have its unit after it, as in "Latitude (deg)" and "x_m".
std::vector<std::size_t> ColumnsNamed(const Row& header, const std::string& names) {
  // Cached, since compiling a regex takes far longer than matching it.
  static std::map<std::string, std::regex> forms;
  const std::regex& form =
      forms
          .try_emplace(names, "[# ]*(gps[ _]?)?(" + names +
                                  R"()([ _]*[(\[].*[)\]]|[ _]+(m|deg|degrees|dd))?)")
          .first->second;
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < header.cells.size(); ++k) {
    if (std::regex_match(LowerCase(header.cells[k].substr(0, kLongestCell)), form)) {
      found.push_back(k);
    }
  }
  return found;
}

class Table {
 public:
  Table(std::string file, const std::string& text) : file_(std::move(file)) {
    for (const char separator : {',', ';', '\t', '|'}) {
      separator_ = separator;
      rows_ = SplitRows(text, separator);
      for (std::size_t k = 0; k < std::min(rows_.size(), kMostTitleRows); ++k) {
        header_ = rows_[k];
        if (FindColumns("lat|latitude", "lon|lng|long|longitude", Units::kDegrees) ||
            FindColumns("x", "y", Units::kMetres)) {
          rows_.erase(rows_.begin(), rows_.begin() + static_cast<int>(k) + 1);
          return;
        }
      }
    }
    throw InputError(file_ +
                     ": it is in none of the formats that docs/missions.md lists, nor CSV with a "
                     "header row that names x,y or lat,lon");
  }

  std::vector<Shape> Shapes() const {
    const std::vector<std::size_t> area_column = ColumnsNamed(header_, "area");
    std::vector<std::size_t> labels;
    std::vector<std::size_t> details;
    for (std::size_t k = 0; k < header_.cells.size(); ++k) {
      if (IsLabelField(header_.cells[k])) labels.push_back(k);
      if (IsDetailField(header_.cells[k])) details.push_back(k);
    }
    std::vector<Shape> shapes;
    std::string last_area;
    for (const Row& row : rows_) {
      const std::string source = fmt::format("{}:{}", file_, row.line);
      if (row.open_quote) throw InputError(source + ": a quotation mark is never closed");
      if (row.cells.size() == 1 && row.cells[0].starts_with('#')) continue;
      if (row.cells.size() > header_.cells.size()) {
        throw InputError(source +
                         ": it has more cells than the header; with decimal commas, "
                         "divide the cells by semicolons");
      }
      const std::string area = area_column.empty() ? "" : CellOf(row, area_column[0]);
      if (area.empty()) {
        shapes.push_back({Shape::Kind::kPoint, source, SideOfPoint(row, labels, source)});
      } else if (area != last_area) {
        shapes.push_back({Shape::Kind::kPolygon, fmt::format("{}: '{}'", source, area),
                          SideOfPolygon(area, source)});
        shapes.back().speed_m_s = SpeedMentioned(area);
      }
      for (const std::size_t column : details)
        SetDetail(header_.cells[column], CellOf(row, column), shapes.back());
      last_area = area;
      shapes.back().places.push_back(PlaceOf(row, source));
    }
    return shapes;
  }

 private:
  static std::string CellOf(const Row& row, std::size_t column) {
    return column < row.cells.size() ? row.cells[column].substr(0, kLongestCell) : "";
  }

  bool FindColumns(const std::string& first, const std::string& second, Units units) {
    const auto firsts = ColumnsNamed(header_, first);
    const auto seconds = ColumnsNamed(header_, second);
    if (firsts.empty() || seconds.empty()) return false;
    if (firsts.size() + seconds.size() > 2) {
      throw InputError(fmt::format("{}:{}: a coordinate has two columns", file_, header_.line));
    }
    columns_ = {firsts[0], seconds[0]};
    units_ = units;
    static const std::regex other_unit(R"([(\[] *(?!(m|metres|meters) *[)\]]))");
    for (const std::size_t column : columns_) {
      if (units == Units::kMetres &&
          std::regex_search(LowerCase(CellOf(header_, column)), other_unit)) {
        throw InputError(fmt::format("{}:{}: x and y must be in metres", file_, header_.line));
      }
    }
    return true;
  }

  static Side SideOfPoint(const Row& row, const std::vector<std::size_t>& labels,
                          const std::string& source) {
    for (const std::size_t column : labels) {
      const std::string label = CellOf(row, column);
      if (label.empty()) continue;
      if (SideMentioned(label, source) == Side::kOutside) return Side::kOutside;
      if (SideNamed(label) == Side::kInside) return Side::kInside;
    }
    return Side::kUnsaid;
  }

  WrittenPlace PlaceOf(const Row& row, const std::string& source) const {
    WrittenPlace place{units_, 0, 0, source, true};
    for (const int half : {0, 1}) {
      const std::string cell = CellOf(row, columns_[half]);
      std::string number = cell;
      std::ranges::replace(number, ',', '.');
      place.many_decimals &= HasManyDecimals(number);
      try {
        if (cell.empty()) throw InputError("it is empty");
        (half == 0 ? place.first : place.second) =
            units_ == Units::kDegrees ? ParseDegrees(number, half == 0 ? "NS" : "EW")
                                      : Metres(cell);
      } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {} '{}': {}", source, header_.cells[columns_[half]], cell,
                                     error.what()));
      }
    }
    return place;
  }

  double Metres(std::string cell) const {
    // Where semicolons divide the cells, the comma is the decimal mark, and elsewhere the point.
    static const std::regex thousands(R"([-+]?[1-9]\d{0,2}([.,])\d{3})");
    std::smatch parts;
    if (std::regex_match(cell, parts, thousands) && (parts[1] == '.') == (separator_ == ';')) {
      throw InputError("its mark may be for thousands or for decimals; drop it, or add a 0");
    }
    if (cell.starts_with("−")) cell.replace(0, std::string_view("−").size(), "-");
    std::ranges::replace(cell, ',', '.');
    if (const std::optional<double> metres = ParseNumber(cell)) return *metres;
    throw InputError("it is not a plain number of metres");
  }

  std::string file_;
  char separator_ = ',';
  Row header_;
  std::vector<Row> rows_;
  std::array<std::size_t, 2> columns_{};
  Units units_ = Units::kMetres;
};

}  // namespace

std::vector<Shape> ReadCsv(const std::string& file, const std::string& text) {
  return Table(file, text).Shapes();
}

}  // namespace screeway
