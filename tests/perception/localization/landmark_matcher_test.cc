#include "perception/localization/landmark_matcher.h"

#include "tests/support/test_support.h"

namespace screeway {
namespace {

// The pose that a vehicle at the origin finds by matching `posts`, from a guess that is 2 m and 10
// degrees wrong. The map holds the cells of `mapped`.
std::optional<LandmarkMatcher::Sighting> FindAmong(const std::vector<Vec2>& posts,
                                                   const std::vector<Vec2>& mapped) {
  Landmarks landmarks;
  landmarks.set_cell_size_m(0.4);
  for (const Vec2 post : mapped) {
    for (const double axis : {post.x, post.y})
      landmarks.add_places_m(static_cast<float>(0.4 * (std::floor(axis / 0.4) + 0.5)));
  }
  ScanPoints points;
  for (const Vec2 post : posts) {
    for (const double z : {0.0, 0.6, 1.2})
      points.push_back(Eigen::Vector3d(post.x, post.y, z).cast<float>());
  }
  LandmarkMatcher matcher(Hmmwv());
  matcher.Load(landmarks, {});
  const Pose2 guess{{1.2, -1.6}, Radians(10)};
  return matcher.Find(points, {guess, guess.position, 3.5, Radians(22)});
}

std::vector<Vec2> Scattered(double twist) {
  std::vector<Vec2> posts(30);
  for (int k = 0; k < 30; ++k) posts[k] = (6 + 1.13 * k) * Direction(twist * k);
  return posts;
}

TEST(LandmarkMatcher, FindsTheVehicleAlsoWhereMuchHasChanged) {
  std::vector<Vec2> posts = Scattered(2.4);
  for (const Vec2 added : Scattered(1.7)) posts.push_back(added);
  const auto sighting = FindAmong(posts, Scattered(2.4));
  ASSERT_TRUE(sighting);
  EXPECT_LT(Norm(sighting.value_or(LandmarkMatcher::Sighting{{{9, 9}}, {}}).vehicle.position),
            0.15);
}

TEST(LandmarkMatcher, FindsNothingInTheMapOfAnotherPlace) {
  EXPECT_FALSE(FindAmong(Scattered(2.4), Scattered(1.7)));
}

TEST(LandmarkMatcher, DoesNotGuessAmongEvenRows) {
  std::vector<Vec2> orchard;
  for (int i = -25; i <= 25; ++i) {
    for (int j = -2; j <= 2; ++j) orchard.push_back({2.8 * i + 0.2, 10.0 * j + 5});
  }
  std::vector<Vec2> seen = orchard;
  std::erase_if(seen, [](Vec2 tree) { return Norm(tree) > 30; });
  EXPECT_FALSE(FindAmong(seen, orchard));
}

TEST(LandmarkMatcher, ClaimsNothingAlongAWall) {
  std::vector<Vec2> wall;
  for (int k = -900; k <= 900; ++k) wall.push_back({0.1 * k, 8.2});
  const LandmarkMatcher::Sighting sighting =
      FindAmong(wall, wall).value_or(LandmarkMatcher::Sighting{{{9, 9}}, Eigen::Matrix3d::Zero()});
  EXPECT_NEAR(sighting.vehicle.position.y, 0, 0.1);
  EXPECT_LT(sighting.information(0, 0), 0.01 * sighting.information(1, 1));
}

}  // namespace
}  // namespace screeway
