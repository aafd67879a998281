// What is particular to clouds: any order, any beams, and any rubbish among the points.
#include <random>

#include "common/simulated_loop.h"
#include "perception/perception_node.h"
#include "perception/scan/scan_check.h"
#include "tests/perception/sweep_fixture.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using Xyz = std::array<float, 3>;

constexpr const char* kBox =
    "obstacles: [{shape: box, x: 24, y: 0, length: 1, width: 3, height: 2}]";

std::vector<Xyz> PointsOf(const Scan& cloud) {
  std::vector<Xyz> points;
  for (int k = 0; k < cloud.points_m_size(); k += 3) {
    points.push_back({cloud.points_m(k), cloud.points_m(k + 1), cloud.points_m(k + 2)});
  }
  return points;
}

Scan CloudOf(const std::vector<Xyz>& points) {
  Scan cloud;
  for (const Xyz& point : points) cloud.mutable_points_m()->Add(point.begin(), point.end());
  return cloud;
}

TEST(CloudScan, OrderNonNumbersAndTheBodyChangeNothing) {
  const Config config = DenseHmmwv();
  const Scan cloud = AsCloud(TakeScan(config, kBox));
  std::vector<Xyz> points = PointsOf(cloud);
  points.insert(points.end(), {{NAN, 1, 1}, {5, INFINITY, 0}, {0, 0, 0}, {1e30F, 1e30F, 0}});
  for (int k = -100; k < 100; ++k) points.push_back({2, static_cast<float>(k) / 100, -0.4F});
  std::shuffle(points.begin(), points.end(), std::mt19937(1));
  const Findings found(config, cloud);
  EXPECT_GT(found.Count(TERRAIN_OBSTACLE, {13.5, 0}, 1.6), 5);
  EXPECT_TRUE(Findings(config, CloudOf(points)).cells == found.cells);
}

TEST(CloudScan, SensorsOfFewAndOfManyBeamsSeeTheBoxAndNothingElse) {
  for (const std::string rows : {"16", "32", "128"}) {
    for (const std::string columns : {"360", "1800"}) {
      const Config config = Hmmwv({"rangefinder.rows=" + rows, "rangefinder.columns=" + columns,
                                   "rangefinder.vertical_fov_deg=30", "rangefinder.z_m=1.5"});
      const Findings found(config, AsCloud(TakeScan(config, kBox)));
      EXPECT_GT(found.Count(TERRAIN_OBSTACLE, {13.5, 0}, 1.6), 5) << rows << " " << columns;
      EXPECT_EQ(found.Hazards(), found.Hazards({14, 0}, 2.2)) << rows << " " << columns;
      EXPECT_GT(found.Count(TERRAIN_FREE), 400) << rows << " " << columns;
    }
  }
}

TEST(CloudScan, SnowflakesAlongOneBeamAreNoSolidAtAnyHeight) {
  const Config config = Hmmwv({"rangefinder.columns=2048", "rangefinder.z_m=2.16"});
  const std::vector<Xyz> ground = PointsOf(AsCloud(TakeScan(config, "")));
  for (int snowy_row = -25; snowy_row < 0; ++snowy_row) {
    // A dense fan of rays goes on to a far wall, but for a third of one row that ends 9 m away.
    std::vector<Xyz> points = ground;
    for (int row = -30; row < 20; ++row) {
      for (int column = -50; column < 50; ++column) {
        const bool flake = row == snowy_row && column % 3 == 0;
        const float range = flake ? 9 : 35;
        points.push_back({range, range * 0.002F * static_cast<float>(column),
                          range * 0.002F * static_cast<float>(row)});
      }
    }
    EXPECT_EQ(Findings(config, CloudOf(points)).Hazards({10.6, 0}, 3), 0) << snowy_row;
  }
}

TEST(CloudScan, RandomPointsGiveOnlyCellsInRange) {
  const Config config = Hmmwv();
  TerrainMap map(config);
  std::mt19937 random(1);
  for (const float scale : {1e-3F, 3.0F, 30.0F, 1e20F}) {
    std::normal_distribution<float> coordinate(0, scale);
    std::vector<Xyz> points{{0, 0, 9}, {0, 0, -9}, {-9, 0, 0}, {-9, -0.0F, 0}};
    for (int k = 0; k < 30000; ++k) {
      points.push_back({coordinate(random), coordinate(random), coordinate(random)});
    }
    map.Add(SweepOf(config, CloudOf(points)), {}, true);
    for (const Cell cell : map.TakeChanges())
      ASSERT_LT(Norm(map.lattice().Centre(cell)), 60) << scale;
  }
}

TEST(CloudScan, ItsLayoutIsChecked) {
  Scan scan = CloudOf({{1, 2, 3}});
  EXPECT_EQ(CheckScan(scan), "");
  scan.set_intensities("ab");
  EXPECT_THAT(CheckScan(scan), testing::HasSubstr("an intensity for each"));
  scan.clear_intensities();
  scan.add_points_m(4);
  EXPECT_THAT(CheckScan(scan), testing::HasSubstr("three numbers"));
  scan.add_ranges_m(5);
  EXPECT_THAT(CheckScan(scan), testing::HasSubstr("not both"));
}

TEST(CloudScan, TheNodePlacesItByThePoseAndClearsWhatHasGone) {
  const Config config = DenseHmmwv();
  SimulatedLoop loop;
  const PerceptionNode node(loop, config);
  std::map<Cell, Terrain> cells;
  loop.Subscribe(topics::kCells, [&](const CellBatch& batch) {
    for (const CellChange& change : batch.changes()) {
      cells[{change.i(), change.j()}] = change.terrain();
    }
  });
  const auto obstacles_after = [&](const std::string& things) {
    Scan cloud = AsCloud(TakeScan(config, things));
    for (int sweep = 0; sweep < 50; ++sweep) {
      cloud.set_time_s(loop.Now());
      loop.Publish(topics::kPose, PoseAt(loop.Now(), 100, 200, kPi / 2));
      loop.Publish(topics::kScan, cloud);
      loop.RunFor(0.1);
    }
    return std::ranges::count_if(cells, [](const auto& cell) {
      return cell.second == TERRAIN_OBSTACLE &&
             Distance(Lattice(0.4).Centre(cell.first), {100, 213.5}) < 2.2;
    });
  };
  EXPECT_GT(obstacles_after(kBox), 5);
  EXPECT_EQ(obstacles_after(""), 0);
}

}  // namespace
}  // namespace screeway
