// What the `plan` and `traverse` commands have in common.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "console/search/route_picture.h"
#include "console/verb.h"

namespace screeway {

struct SearchFlags {
  // The common flags, followed by `more`.
  std::vector<Flag> List(const std::vector<Flag>& more);

  std::string map;
  std::string from;
  std::string to;
  std::string algorithm;
  int neighbours = 8;
  std::string picture;
  std::string format;
  std::string unknown = "blocked";
};

// The flags, checked, and the map that they name. Faults are InputErrors.
class SearchJob {
 public:
  SearchJob(const SearchFlags& flags, const CommonFlags& common);
  SearchJob(const SearchJob&) = delete;
  SearchJob& operator=(const SearchJob&) = delete;

  const GridMap& map() const { return map_; }
  // A search made with these options marks its expansions in this job's picture.
  const GridSearch::Options& options() const { return options_; }
  Cell Start() const { return CellOf(flags_.from, "--from"); }
  Cell Goal() const { return CellOf(flags_.to, "--to"); }

  // In the map's units. An infinite length is null.
  nlohmann::ordered_json LengthJson(double cells) const;
  nlohmann::ordered_json PlaceJson(Cell cell) const;
  nlohmann::ordered_json PathJson(const std::vector<Cell>& path) const;

  // Does nothing unless --picture was given.
  void Draw(const std::vector<Cell>& route, const Sensor* sensor = nullptr,
            const std::vector<Vec2>& trajectory = {}) const;

 private:
  Cell CellOf(const std::string& place, const std::string& flag) const;

  SearchFlags flags_;
  GridSearch::Options options_;
  GridMap map_{0, 0};
  std::optional<RoutePicture> picture_;
};

}  // namespace screeway
