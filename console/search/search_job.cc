#include "console/search/search_job.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "common/config.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/words.h"
#include "console/search/map_formats.h"
#include "planner/route/router.h"
#include "planner/search/grid_cells.h"

namespace screeway {
namespace {

using Json = nlohmann::ordered_json;

// So that the arithmetic's last bits are not printed.
double Rounded(double value) { return std::round(value * 1e8) / 1e8; }

}  // namespace

std::vector<Flag> SearchFlags::List(const std::vector<Flag>& more) {
  std::vector<Flag> flags{
      {"MAP", &map, "A Moving AI .map, a ROS .yaml, an image or an elevation raster"},
      {"--from", &from,
       "X,Y: metres, or on a .map or an image the column and row from the top left"},
      {"--to", &to, "X,Y"},
      {"--algorithm", &algorithm,
       fmt::format("{}; planner.algorithm by default", fmt::join(GridSearch::Algorithms(), ", "))},
      {"--neighbours", &neighbours, "4, 8 (the default) or 16"},
      {"--picture", &picture, "A PNG of the map, the route and the cells expanded"},
      {"--format", &format, "movingai, ros, image or elevation; by default the file decides"},
      {"--unknown", &unknown,
       "Cells that the map leaves unknown are blocked (the default) or free"}};
  flags.insert(flags.end(), more.begin(), more.end());
  return flags;
}

SearchJob::SearchJob(const SearchFlags& flags, const CommonFlags& common) : flags_(flags) {
  const Config config = LoadConfig(common.config);
  const bool chosen = !flags.algorithm.empty();
  options_ = {chosen ? flags.algorithm : config.planner().algorithm(), flags.neighbours};
  CheckAlgorithm(options_.algorithm, chosen ? "--algorithm" : "planner.algorithm");
  if (flags.neighbours != 4 && flags.neighbours != 8 && flags.neighbours != 16) {
    throw InputError("--neighbours must be 4, 8 or 16");
  }
  if (flags.unknown != "blocked" && flags.unknown != "free") {
    throw InputError("--unknown must be blocked or free");
  }
  map_ = LoadGridMap(flags.map, {flags.format, flags.unknown == "free",
                                 Radians(config.perception().max_slope_deg())});
  if (flags.picture.empty()) return;
  CheckOutput(flags.picture, {flags.map, map_.image});
  picture_.emplace(map_);
  options_.on_expansion = [this](GridCell cell) { picture_->MarkExpanded(ToCell(cell)); };
}

Json SearchJob::LengthJson(double cells) const {
  return cells < kInfinity ? Json(Rounded(cells * map_.cell_size)) : Json();
}

Json SearchJob::PlaceJson(Cell cell) const {
  const Vec2 place = map_.PlaceOf(cell);
  return map_.origin ? Json{Rounded(place.x), Rounded(place.y)} : Json{cell.i, cell.j};
}

Json SearchJob::PathJson(const std::vector<Cell>& path) const {
  Json places = Json::array();
  for (const Cell cell : path) places.push_back(PlaceJson(cell));
  return places;
}

void SearchJob::Draw(const std::vector<Cell>& route, const Sensor* sensor,
                     const std::vector<Vec2>& trajectory) const {
  if (!picture_) return;
  WriteFileAtomically(flags_.picture, picture_->ToPng(route.empty() ? std::vector{Start()} : route,
                                                      Goal(), sensor, trajectory));
}

Cell SearchJob::CellOf(const std::string& place, const std::string& flag) const {
  if (place.empty()) throw InputError(flag + " X,Y is needed");
  const std::size_t comma = place.find(',');
  const std::optional<double> x = ParseNumber(place.substr(0, comma));
  const std::optional<double> y = ParseNumber(comma == place.npos ? "" : place.substr(comma + 1));
  if (!x || !y) throw InputError(fmt::format("{} '{}': write X,Y, as in 12,40", flag, place));
  return map_.OpenCellAt({*x, *y}, fmt::format("{}: {}", flags_.map, flag));
}

}  // namespace screeway
