#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "common/input_error.h"
#include "common/io/files.h"
#include "console/search/moving_ai.h"
#include "console/search/search_job.h"
#include "console/search/verbs.h"
#include "planner/search/grid_cells.h"

namespace screeway {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t kMaxScenarioBytes = 64 << 20;

struct PlanFlags : SearchFlags {
  std::string scenarios;
};

// Leaves the path empty if there is none.
Json Plan(const SearchJob& job, GridSearch& search, Cell from, Cell to, std::vector<Cell>& path) {
  const std::int64_t before = search.expansions();
  search.SetGoal(ToGridCell(to));
  const bool found = search.Settle(ToGridCell(from)) == GridSearch::Outcome::kFound;
  path.clear();
  std::ranges::transform(search.PathFrom(ToGridCell(from)), std::back_inserter(path), ToCell);
  return {{"outcome", found ? "found" : "unreachable"},
          {"algorithm", job.options().algorithm},
          {"from", job.PlaceJson(from)},
          {"to", job.PlaceJson(to)},
          {"cost", job.LengthJson(found ? search.CostFrom(ToGridCell(from)).cost : kInfinity)},
          {"expanded", search.expansions() - before}};
}

int PlanOne(const SearchJob& job) {
  const Cell from = job.Start();
  const Cell to = job.Goal();
  GridSearch search = job.map().InformedSearch(job.options());
  std::vector<Cell> path;
  Json result = Plan(job, search, from, to, path);
  result["path"] = job.PathJson(path);
  fmt::print("{}\n", result.dump());
  job.Draw(path);
  return path.empty() ? 1 : 0;
}

int PlanScenarios(const SearchJob& job, const std::string& file) {
  if (job.map().origin) throw InputError("--scen needs a Moving AI map or an image");
  const auto scenarios = ParseScenarios(ReadFile(file, kMaxScenarioBytes), file, job.map());
  GridSearch search = job.map().InformedSearch(job.options());
  std::vector<Cell> path;
  int status = 0;
  for (const Scenario& scenario : scenarios) {
    Json result = Plan(job, search, scenario.from, scenario.to, path);
    result["published_cost"] = scenario.length;
    fmt::print("{}\n", result.dump());
    if (path.empty()) status = 1;
  }
  return status;
}

}  // namespace

Verb PlanVerb() {
  const auto flags = std::make_shared<PlanFlags>();
  return {"plan", "Find the cheapest path on a map", "plan arena.map --from 1,11 --to 40,30",
          flags->List({{"--scen",
                        &flags->scenarios,
                        "A Moving AI scenario file; prints a line for each scenario",
                        {"--from", "--to", "--picture"}}}),
          [flags](const CommonFlags& common) {
            const SearchJob job(*flags, common);
            return flags->scenarios.empty() ? PlanOne(job) : PlanScenarios(job, flags->scenarios);
          }};
}

}  // namespace screeway
