#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>

#include "common/grid/cell_patch.h"
#include "common/io/files.h"
#include "common/places/local_frame.h"
#include "planner/map/site.h"
#include "planner/store/map_file.h"
#include "tests/planner/walls.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::HasSubstr;

TEST(MapFile, KeepsEveryLayerAndRefusesAnyTruncationOrDamage) {
  Site site(Hmmwv());
  site.map().SetTerrain({-700, 3}, TERRAIN_HOLE);
  site.map().SetTerrain({5, 900}, TERRAIN_FREE);
  site.map().costs().Set(Layer::kGround, {-3, 70}, CostByte(1.5));
  site.influence().Add({200.5, 0.5});
  const Scratch scratch;
  const SavedMap saved = site.TakeUnsaved();
  SaveMapFile(scratch.Path("map.pb"), saved);
  Site restored(Hmmwv());
  ASSERT_TRUE(restored.Restore(LoadMapFile(scratch.Path("map.pb")), {}));
  EXPECT_EQ(restored.TakeUnsaved().SerializeAsString(), saved.SerializeAsString());
  EXPECT_TRUE(restored.map().At({-700, 3}).blocks());
  EXPECT_EQ(restored.map().costs().FactorAt({-3, 70}), 1.5);
  EXPECT_EQ(restored.map().costs().FactorAt({200, 0}), 3);

  const std::string bytes = ReadFile(scratch.Path("map.pb"), 1 << 20);
  for (std::size_t kept = 0; kept < bytes.size();
       kept += kept < 40 || kept > bytes.size() - 200 ? 1 : 150) {
    std::string flipped = bytes;
    flipped[kept] ^= 1;
    for (const std::string& damaged : {bytes.substr(0, kept), flipped}) {
      const std::string file = scratch.Write("bad.pb", damaged);
      EXPECT_THAT(Refusal([&] { LoadMapFile(file); }), HasSubstr("bad.pb")) << kept;
    }
  }
}

TEST(MapFile, SurvivesAKillDuringASave) {
  const Scratch scratch;
  const std::filesystem::path file = scratch.Path("map.pb");
  const std::filesystem::path draft = scratch.Path("map.pb.part");
  SavedMap map;
  map.set_cell_size_m(0.4);
  *map.add_patches() = MakePatch({{0, 0}, {1999, 1999}}, [](Cell) { return TERRAIN_FREE; });
  SaveMapFile(file, map);
  for (int caught_writing = 0; caught_writing < 5;) {
    const pid_t saver = fork();
    ASSERT_GE(saver, 0);
    if (saver == 0) {
      for (;;) SaveMapFile(file, map);
    }
    while (!exists(draft)) ASSERT_EQ(waitpid(saver, nullptr, WNOHANG), 0);
    kill(saver, SIGKILL);
    waitpid(saver, nullptr, 0);
    caught_writing += static_cast<int>(remove(draft));
    EXPECT_EQ(LoadMapFile(file).patches(0).terrain().size(), 4'000'000);
  }
}

TEST(GrowingMapFile, ASaveWritesWhatChangedAndOneThatIsCutShortLosesOnlyItself) {
  const Scratch scratch;
  const std::filesystem::path path = scratch.Path("map.pb");
  Site site(Hmmwv());
  for (int tile = 0; tile < 200; ++tile) site.map().SetTerrain({64 * tile, 0}, TERRAIN_FREE);
  GrowingMapFile file(path);
  file.Save(site.TakeUnsaved());
  const std::string first = ReadFile(path, 1 << 22);
  const auto obstacles_in = [](const std::filesystem::path& saved) {
    Site restored(Hmmwv());
    restored.Restore(LoadMapFile(saved), {});
    return restored.map().AllHazards().size();
  };
  for (const int i : {3, 700}) {
    site.map().SetTerrain({i, 5}, TERRAIN_OBSTACLE);
    file.Save(site.TakeUnsaved());
  }
  std::string grown = ReadFile(path, 1 << 22);
  EXPECT_TRUE(grown.starts_with(first));
  EXPECT_LT(grown.size() - first.size(), 2 * 4200) << "two tiles";
  EXPECT_EQ(obstacles_in(path), 2);
  for (const std::size_t lost : {1, 6, 2000})
    EXPECT_EQ(obstacles_in(scratch.Write("cut.pb", grown.substr(0, grown.size() - lost))), 1);
  grown[first.size() + 100] ^= 1;
  EXPECT_THAT(Refusal([&] { LoadMapFile(scratch.Write("bad.pb", grown)); }), HasSubstr("damaged"));

  remove(path);
  site.map().SetTerrain({3, 5}, TERRAIN_FREE);
  file.Save(site.TakeUnsaved());
  EXPECT_EQ(obstacles_in(path), 1);
  EXPECT_EQ(LoadMapFile(path).patches_size(), 200);
}

TEST(GrowingMapFile, StaysWithinTwiceTheMapAndEndsAsOneMessageOfVersion1) {
  const Scratch scratch;
  Site site(Hmmwv());
  GrowingMapFile file(scratch.Path("map.pb"));
  for (int save = 0; save < 30; ++save) {
    site.map().SetTerrain({save, 64 * (save % 3)}, TERRAIN_HOLE);
    file.Save(site.TakeUnsaved());
    ASSERT_LT(std::filesystem::file_size(scratch.Path("map.pb")), 2 * 3 * 4200);
  }
  file.Finish(site.TakeUnsaved());
  SavedMap whole;
  ASSERT_TRUE(whole.ParseFromString(ReadFile(scratch.Path("map.pb"), 1 << 20)));
  EXPECT_EQ(whole.version(), 1);
  EXPECT_EQ(whole.patches_size(), 3);
}

TEST(SavedMap, LandsOnTheSameGroundFromAnyOriginAndCellSize) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> offset(-15'000, 15'000);
  for (const Geodetic origin : {Geodetic{40.4, -79.9}, {78.2, 15.6}, {-16.8, 179.99}, {0.01, 0}}) {
    const LocalFrame old_frame(origin);
    const Vec2 start{offset(random), offset(random)};
    const LocalFrame new_frame(old_frame.ToGeodetic(start));
    const Cell rock = Lattice(0.4).CellAt(start + Vec2{300, -400});
    Site site(Hmmwv());
    site.SetOrigin(ToGeoPoint(origin));
    site.map().SetTerrain(rock, TERRAIN_OBSTACLE);
    const SavedMap saved = site.TakeUnsaved();

    for (const char* size : {"0.4", "0.25"}) {
      Site later(Hmmwv({std::string("perception.cell_size_m=") + size}));
      later.SetOrigin(ToGeoPoint(new_frame.origin()));
      ASSERT_TRUE(later.Restore(saved, {}));
      const Vec2 truth = new_frame.ToLocal(old_frame.ToGeodetic(Lattice(0.4).Centre(rock)));
      const std::vector<Vec2> found = later.map().AllHazards();
      EXPECT_FALSE(found.empty());
      for (const Vec2 hazard : found) EXPECT_LT(Distance(hazard, truth), 0.3);
    }
  }
}

TEST(SavedMap, TheSensorOverrulesItBothWaysWhicheverComesFirst) {
  Site earlier(Hmmwv());
  earlier.map().SetTerrain({1, 0}, TERRAIN_OBSTACLE);
  earlier.map().SetTerrain({2, 0}, TERRAIN_FREE);
  const SavedMap saved = earlier.TakeUnsaved();
  for (const bool sensor_first : {false, true}) {
    Site site(Hmmwv());
    if (!sensor_first) site.Restore(saved, {});
    site.map().SetTerrain({1, 0}, TERRAIN_FREE);
    site.map().SetTerrain({2, 0}, TERRAIN_HOLE);
    if (sensor_first) site.Restore(saved, {});
    EXPECT_FALSE(site.map().At({1, 0}).blocks());
    EXPECT_TRUE(site.map().At({2, 0}).blocks());
  }
}

TEST(SavedMap, PerceptionIsRemindedOfOldHazardsButNotOfOldFreeGround) {
  using Witness = GlobalMap::Witness;
  Site site(Hmmwv());
  site.map().SetTerrain({1, 0}, TERRAIN_HOLE, Witness::kEarlierRun);
  site.map().SetTerrain({2, 0}, TERRAIN_FREE, Witness::kEarlierRun);
  site.map().SetTerrain({3, 0}, TERRAIN_OBSTACLE, Witness::kRaster);
  site.map().SetTerrain({4, 0}, TERRAIN_FREE);
  std::vector<int> told;
  ForEachSeenCell(site.Remembered({}), [&](Cell cell, Terrain) { told.push_back(cell.i); });
  EXPECT_THAT(told, testing::ElementsAre(1, 4));
}

}  // namespace
}  // namespace screeway
