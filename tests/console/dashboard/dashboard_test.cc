#include "common/geometry.h"
#include "common/simulated_loop.h"
#include "console/dashboard/board.h"
#include "console/dashboard/listen_address.h"
#include "console/dashboard/range_picture.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

DashboardState::Track Known(std::uint32_t edition, std::uint32_t points) {
  DashboardState::Track known;
  known.set_edition(edition);
  known.set_first(points);
  return known;
}

TEST(ListenAddress, TakesAPortAHostOrBoth) {
  EXPECT_EQ(ListenAddress::Parse("").Url(), "http://127.0.0.1:8700/");
  EXPECT_EQ(ListenAddress::Parse("9000").Url(), "http://127.0.0.1:9000/");
  EXPECT_EQ(ListenAddress::Parse(":9000").Url(), "http://127.0.0.1:9000/");
  EXPECT_EQ(ListenAddress::Parse("127.0.0.2").Url(), "http://127.0.0.2:8700/");
  EXPECT_EQ(ListenAddress::Parse("127.0.0.2:80").Url(), "http://127.0.0.2:80/");
  EXPECT_EQ((ListenAddress{"::1", 80}).Url(), "http://[::1]:80/");
  for (const char* text : {"65536", "-1", "127.0.0.1:http", "99999999999"})
    EXPECT_THAT(Refusal([&] { ListenAddress::Parse(text); }), HasSubstr("from 0 to 65535"));
}

TEST(RangePicture, HasUpAtTheTopAndLeftOnTheLeft) {
  Scan scan;
  for (const float angle : {-0.1F, 0.1F}) {
    scan.add_elevations_rad(angle);
    scan.add_azimuths_rad(angle);
  }
  // The four rays are right low, right high, left low, left high.
  for (const float range : {1.F, std::nanf(""), 16.F, 256.F}) scan.add_ranges_m(range);
  const std::string pixels = PictureOf(scan).pixels();
  EXPECT_THAT(std::vector<std::uint8_t>(pixels.begin(), pixels.end()), ElementsAre(255, 0, 128, 1));
  scan.add_ranges_m(1);
  EXPECT_EQ(PictureOf(scan).width(), 0);
}

TEST(RangePicture, ProjectsACloudTheSameWayRound) {
  Scan scan;
  for (const float value : {0.01F, 254.5F, 25.F, 0.001F, -1.F, -0.001F}) scan.add_points_m(value);
  const RangePicture picture = PictureOf(scan);
  EXPECT_EQ(picture.pixels().find('\xff'), picture.width() / 4);
  EXPECT_EQ(picture.pixels().find('\x01'), picture.pixels().size() - picture.width() / 4 - 1);
}

TEST(Board, KeepsChangedCellsBeforeAnyWholeWindowAndAsTheVehicleMoves) {
  SimulatedLoop loop;
  const Board board(loop, Hmmwv(), {});
  CellBatch batch;
  batch.set_cell_size_m(0.4);
  CellChange& rock = *batch.add_changes();
  rock.set_i(25);
  rock.set_terrain(TERRAIN_OBSTACLE);
  for (const double x : {0, 30}) {
    loop.Publish(topics::kPose, PoseAt(0, x, 0));
    loop.Publish(topics::kCells, batch);
    loop.RunFor(0);
    batch.clear_changes();
    const Raster map = board.LocalMap();
    const auto column = static_cast<double>(map.pixels().find(TERRAIN_OBSTACLE) % map.width());
    EXPECT_NEAR(map.corner().x_m() + column * map.pixel_size_m(), 10, 1e-9);
  }
}

TEST(Board, GivesTheTrajectoryInPiecesAndThinsALongOne) {
  SimulatedLoop loop;
  const Board board(loop, Hmmwv(), {});
  const auto drive = [&](int from_m, int to_m) {
    for (int x = from_m; x < to_m; ++x) loop.Publish(topics::kPose, PoseAt(0, x, -x));
    loop.RunFor(0);
  };
  drive(0, 3);
  const std::uint32_t edition = board.State(Known(0, 0)).track().edition();
  EXPECT_THAT(board.State(Known(edition, 2)).track().xy_m(), ElementsAre(2, -2));
  EXPECT_THAT(board.State(Known(edition, 99)).track().xy_m(), ElementsAre());
  drive(3, 20'001);
  const DashboardState::Track thinned = board.State(Known(edition, 2)).track();
  EXPECT_EQ(thinned.first(), 0);
  ASSERT_EQ(thinned.xy_m_size(), 2 * 10'001);
  EXPECT_EQ(thinned.xy_m(2 * 7), 14);
  EXPECT_EQ(thinned.xy_m(2 * 7 + 1), -14);
  // A clock that goes back begins another run, whose trajectory is as fine as the first was.
  loop.Publish(topics::kPose, PoseAt(-5, 0, 0));
  loop.RunFor(0);
  EXPECT_EQ(board.State(Known(0, 0)).track().step_m(), thinned.step_m() / 2);
}

}  // namespace
}  // namespace screeway
