// Crosses six Moving AI maps as `screeway traverse` does, and gives the same changes to
// Boost.Graph's A*, which plans from scratch. The two must agree on every cost. Both are timed
// by the thread's CPU time.
#include <fmt/core.h>

#include <boost/graph/astar_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/range/iterator_range.hpp>

#include "common/daemon.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "console/search/moving_ai.h"
#include "console/search/traverse.h"
#include "tests/benchmarks/search/cpu_time.h"

namespace screeway {
namespace {

constexpr double kSensorRadius = 15;
constexpr std::size_t kMaxBytes = 64 << 20;

// The graph and all its property maps are made beforehand.
class BoostAStar {
 public:
  explicit BoostAStar(const CellBox& box)
      : box_(box), known_(box.width(), box.height()), nodes_(box.area()) {
    std::vector<std::pair<Vertex, Vertex>> ends;
    box.ForEach([&](Cell from) {
      CellBox::Around(from, 1).ForEach([&](Cell to) {
        if (to != from && box.Contains(to)) ends.emplace_back(box.IndexOf(from), box.IndexOf(to));
      });
    });
    network_ = Network(boost::edges_are_sorted, ends.begin(), ends.end(), box.area());
    box.ForEach([this](Cell cell) { WeighArcsFrom(cell); });
  }

  void Block(Cell cell) {
    known_.WeightAt(cell) = INFINITY;
    CellBox::Around(cell, 1).ForEach([this](Cell from) {
      if (box_.Contains(from)) WeighArcsFrom(from);
    });
  }

  double Plan(Cell from, Cell to) {
    const auto octile = [&](Vertex vertex) {
      const auto [i, j] = box_.CellOf(static_cast<int>(vertex)) - to;
      return std::max(std::abs(i), std::abs(j)) +
             (std::numbers::sqrt2 - 1) * std::min(std::abs(i), std::abs(j));
    };
    try {
      boost::astar_search(network_, box_.IndexOf(from), octile, StopAt{{}, box_.IndexOf(to)},
                          nodes_.parent.data(), nodes_.sum.data(), nodes_.cost.data(),
                          get(&Arc::length, network_), get(boost::vertex_index, network_),
                          nodes_.colour.data(), std::less<>(), std::plus<>(), kInfinity, 0.0);
    } catch (const StopAt&) {
      return nodes_.cost[box_.IndexOf(to)];
    }
    return kInfinity;
  }

 private:
  struct Arc {
    double length = 0;
  };
  using Vertex = std::uint32_t;
  using Network = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Arc,
                                                     boost::no_property, Vertex, Vertex>;
  struct StopAt : boost::default_astar_visitor {
    int goal;

    void examine_vertex(Vertex vertex, const Network& /*network*/) const {
      if (static_cast<int>(vertex) == goal) throw StopAt{};
    }
  };
  struct Nodes {
    explicit Nodes(int count) : parent(count), sum(count), cost(count), colour(count) {}

    std::vector<Vertex> parent;
    std::vector<double> sum;
    std::vector<double> cost;
    std::vector<boost::default_color_type> colour;
  };

  void WeighArcsFrom(Cell from) {
    const Vertex vertex = box_.IndexOf(from);
    for (const auto arc : boost::make_iterator_range(out_edges(vertex, network_))) {
      const Cell to = box_.CellOf(static_cast<int>(target(arc, network_)));
      const bool blocked = known_.IsBlocked(from) || known_.IsBlocked(to) ||
                           known_.IsBlocked({from.i, to.j}) || known_.IsBlocked({to.i, from.j});
      network_[arc].length = blocked ? kInfinity : Norm(MiddleOf(to - from));
    }
  }

  CellBox box_;
  GridMap known_;
  Network network_;
  Nodes nodes_;
};

double BoostsMeanMs(const GridMap& map, const Traversal& traversal) {
  BoostAStar rival(map.box);
  for (const Cell cell : traversal.first_plan.news) rival.Block(cell);
  double time_ms = 0;
  for (const Replan& replan : traversal.replans) {
    const double begin = CpuTimeMs();
    for (const Cell cell : replan.news) rival.Block(cell);
    const double cost = rival.Plan(replan.place, traversal.path.back());
    time_ms += CpuTimeMs() - begin;
    if (!(std::abs(cost - replan.cost) < 1e-4)) {
      throw std::runtime_error(fmt::format("Boost found {}, and we {}", cost, replan.cost));
    }
  }
  return time_ms / static_cast<double>(traversal.replans.size());
}

int Run(const std::vector<std::string>& arguments) {
  if (arguments.size() != 1) throw InputError("give the folder of the Moving AI maps");
  const std::array names{"Berlin_0_512", "Boston_0_1024", "Aftershock",
                         "16room_000",   "maze512-32-0",  "random512-10-0"};
  fmt::print("{:15} {:>7} {:>8} {:>8} {:>8} {:>9} {:>6}\n", "map", "replans", "mean ms", "p99 ms",
             "max ms", "Boost ms", "ratio");
  double product = 1;
  for (const char* name : names) {
    const std::string file = fmt::format("{}/{}.map", arguments[0], name);
    const GridMap map = ParseMovingAiMap(ReadFile(file, kMaxBytes), file);
    const auto scenarios = ParseScenarios(ReadFile(file + ".scen", kMaxBytes), file + ".scen", map);
    if (scenarios.empty()) throw InputError(file + ".scen has no scenario");
    GridSearch search = map.BlankSearch({});
    Sensor sensor(map, kSensorRadius, false);
    const Traversal ours =
        Traverse(map, search, sensor, scenarios.back().from, scenarios.back().to, 0, CpuTimeMs);
    const double theirs_ms = BoostsMeanMs(map, ours);
    product *= theirs_ms / ours.ReplanMeanMs();
    fmt::print("{:15} {:7} {:8.4f} {:8.3f} {:8.2f} {:9.2f} {:6.0f}\n", name, ours.replans.size(),
               ours.ReplanMeanMs(), ours.ReplanQuantileMs(0.99), ours.ReplanQuantileMs(1),
               theirs_ms, theirs_ms / ours.ReplanMeanMs());
  }
  fmt::print("geometric mean of the ratios: {:.0f}\n", std::pow(product, 1.0 / names.size()));
  return 0;
}

}  // namespace
}  // namespace screeway

int main(int argc, char** argv) {
  return screeway::ExitStatusOf(argv[0], [&] { return screeway::Run({argv + 1, argv + argc}); });
}
