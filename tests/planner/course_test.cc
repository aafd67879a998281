#include <random>

#include "common/config.h"
#include "common/conversions.h"
#include "planner/course/preview.h"
#include "planner/course/region.h"
#include "planner/course/turns.h"
#include "planner/mission/trail_keeper.h"
#include "tests/planner/planner_fixture.h"

namespace screeway {
namespace {

Config ConfigOf(const char* vehicle) { return LoadConfig({vehicle, {}}); }

Task RouteThrough(const Polyline& points) {
  Task task;
  Route::Section& section = *task.mutable_route()->add_sections();
  for (const Vec2 point : points) {
    section.add_x_m(point.x);
    section.add_y_m(point.y);
  }
  return task;
}

Course CourseThrough(const Config& config, const Polyline& points, int laps = 1,
                     const Fence& fence = {}) {
  return PlanTask(config, RouteThrough(points), fence, {points[0], 0}, laps).course;
}

Polyline Sampled(const Course& course, double step) {
  Polyline line;
  for (int k = 0; k * step < course.length(); ++k) line.push_back(course.At(k * step).position);
  return line;
}

double Nearest(const Polyline& points, Vec2 place) {
  return Distance(place,
                  std::ranges::min(points, {}, [&](Vec2 point) { return Distance(point, place); }));
}

// Each piece begins where the one before it ends, and none needs much more than the steering's
// lock.
void ExpectDrivable(const Config& config, const Course& course) {
  const bool skids = config.vehicle().steering() == VehicleConfig::STEERING_SKID;
  for (std::size_t k = 0; k < course.pieces().size(); ++k) {
    const Piece& piece = course.pieces()[k];
    if (piece.length > 0 || !skids) {
      ASSERT_LT(std::abs(piece.angle),
                config.vehicle().max_curvature_per_m() * piece.length + 0.061)
          << k;
    }
    if (k == 0 || piece.purpose == Purpose::kGap || course.pieces()[k - 1].purpose == Purpose::kGap)
      continue;
    const Pose2 end = course.pieces()[k - 1].At(1);
    ASSERT_LT(Distance(end.position, piece.from.position), 0.02) << k;
    ASSERT_LT(std::abs(WrapAngle(end.heading - piece.from.heading)), 0.01) << k;
  }
}

TEST(Turns, EveryTurnEndsAtThePoseThatWasAskedFor) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> any(-6, 6);
  for (const char* vehicle : {"rover", "skid", "navlab2"}) {
    const TurnRules rules(ConfigOf(vehicle));
    for (int trial = 0; trial < 300; ++trial) {
      const Pose2 from{{any(random), any(random)}, any(random)};
      const Pose2 to{{any(random), any(random)}, any(random)};
      int offered = 0;
      FindTurn(rules, from, to, {}, kInfinity, [&](const Pieces& pieces) {
        const Pose2 end = pieces.back().At(1);
        EXPECT_LT(Distance(end.position, to.position), 0.02);
        EXPECT_LT(std::abs(WrapAngle(end.heading - to.heading)), 0.01);
        EXPECT_TRUE(rules.reverse_cost < kInfinity ||
                    std::ranges::none_of(pieces, &Piece::reverse));
        return ++offered < 0;
      });
      EXPECT_GE(offered, 2);
    }
  }
}

TEST(Turns, AHalfTurnOfTheTightestCircleIsJustThat) {
  const TurnRules rules(ConfigOf("hmmwv"));
  const auto turn = FindTurn(rules, {}, {{0, 2 * rules.radius}, kPi}, {}, kInfinity, nullptr);
  EXPECT_NEAR(turn.value_or(Turn()).cost, kPi * rules.radius, 1e-3);
}

TEST(RouteFit, ACornerIsCutByNoMoreThanTheTurningCircleDemands) {
  const Config config = ConfigOf("hmmwv");
  const Course course = CourseThrough(config, {{0, 0}, {100, 0}, {100, 100}});
  ExpectDrivable(config, course);
  EXPECT_NEAR(Nearest(Sampled(course, 0.01), {100, 0}),
              (std::sqrt(2) - 1) * TurnRules(config).radius, 0.01);
}

TEST(RouteFit, RowsThatAreCloserThanItTurnsAreDrivenToTheirEnds) {
  for (const char* vehicle : {"rover", "skid"}) {
    const Config config = ConfigOf(vehicle);
    const Course course =
        CourseThrough(config, {{0, 0}, {15, 0}, {15, 0.5}, {0, 0.5}, {0, 1}, {15, 1}, {0, 1}});
    ExpectDrivable(config, course);
    const Polyline line = Sampled(course, 0.01);
    for (const double y : {0.0, 0.5, 1.0}) {
      for (const double x : {0.4, 7.0, 14.6})
        EXPECT_LT(Nearest(line, {x, y}), 0.01) << vehicle << x << ' ' << y;
    }
  }
}

TEST(RouteFit, ATurnKeepsInsideTheFenceByReversing) {
  const Config config = ConfigOf("rover");
  Fence fence;
  *fence.add_keep_in() = Rectangle({-3, -1.6}, {18, 2.6});
  const Course course = CourseThrough(config, {{0, 0}, {15, 0}, {15, 0.5}, {0, 0.5}}, 1, fence);
  ExpectDrivable(config, course);
  EXPECT_TRUE(FenceRoom(config, FenceLines(fence)).Fits(course.pieces()));
  EXPECT_TRUE(std::ranges::any_of(course.pieces(), &Piece::reverse));
}

TEST(RouteFit, AnyScribbleBecomesDrivable) {
  std::mt19937 random(5);
  for (int trial = 0; trial < 90; ++trial) {
    const Config config = ConfigOf(std::array{"hmmwv", "rover", "skid"}[trial % 3]);
    std::normal_distribution<double> step(0, std::pow(3.0, trial % 5 - 2));
    Polyline points{{}};
    for (int k = 0; k < 2 + trial; ++k)
      points.push_back(points.back() + Vec2{step(random), step(random)});
    ExpectDrivable(config, CourseThrough(config, points));
  }
}

TEST(RouteFit, NoiseIsSmoothedAwayAndTheBendsAreKept) {
  std::mt19937 random(7);
  for (const auto& [vehicle, noise, within] :
       {std::tuple("hmmwv", 0.3, 0.25), {"rover", 0.1, 0.1}}) {
    const Config config = ConfigOf(vehicle);
    std::normal_distribution<double> error(0, noise);
    Polyline points;
    constexpr double kRadius = 25;
    for (int k = 0; k < 700; ++k)
      points.push_back(kRadius * Direction(0.2 * k / kRadius) + Vec2{error(random), error(random)});
    const Course course = CourseThrough(config, points);
    ExpectDrivable(config, course);
    EXPECT_NEAR(course.length(), 140, 1);
    // Near its ends a recorded line has points on one side only, and so half the evidence.
    for (int metre = 0; metre < 140; ++metre) {
      EXPECT_NEAR(Norm(course.At(metre).position), kRadius,
                  (std::abs(metre - 70) > 66 ? 2 : 1) * within)
          << vehicle << metre;
    }
  }
}

TEST(RouteFit, LapsOfALoopAreOneCourseWithEveryCornerRounded) {
  const Config config = ConfigOf("rover");
  const Course course = CourseThrough(config, {{0, 0}, {10, 0}, {10, 10}, {0, 10}, {0, 0}}, 3);
  ExpectDrivable(config, course);
  EXPECT_NEAR(course.length(), 120 - 11 * (2 - kPi / 2) * TurnRules(config).radius, 0.01);
}

TEST(Coverage, RowsAndHeadlandsCoverAnyFieldFromInsideItsFence) {
  std::mt19937 random(11);
  std::uniform_real_distribution<double> any(-1, 1);
  for (int trial = 0; trial < 12; ++trial) {
    const Config config = ConfigOf(std::array{"hmmwv", "rover", "skid"}[trial % 3]);
    const double spacing = 1.6 * config.vehicle().width_m();
    Polyline outline;
    for (int k = 0, corners = 4 + trial; k < corners; ++k)
      outline.push_back((36 + 4 * any(random)) * spacing *
                        Direction(2 * kPi * k / corners + trial));
    Fence fence;
    *fence.add_keep_in() = AreaOf(outline);
    *fence.add_keep_out() =
        Rectangle(spacing * Vec2{4, 3}, spacing * Vec2{10 + 2 * any(random), 9});
    Task task;
    task.mutable_cover()->set_spacing_m(spacing);
    const Course course = PlanTask(config, task, fence, {}).course;
    ExpectDrivable(config, course);
    std::vector<Region> swaths;
    const FenceRoom room(config, FenceLines(fence));
    for (const Piece& piece : course.pieces()) {
      if (piece.purpose == Purpose::kGap) continue;
      ASSERT_TRUE(room.Fits({piece})) << trial;
      if (piece.purpose == Purpose::kWork)
        swaths.push_back(
            Region::Along({piece.At(0).position, piece.At(0.25).position, piece.At(0.5).position,
                           piece.At(0.75).position, piece.At(1).position},
                          spacing / 2));
    }
    const Region field = Region::Within(fence);
    EXPECT_LT(field.Without(Region::Union(swaths)).area(), 0.025 * field.area()) << trial;
    EXPECT_LT(course.length(), 1.35 * field.area() / spacing) << trial;
  }
}

TEST(Coverage, RowsRunAlongTheFieldOrAtTheAngleThatWasChosen) {
  Fence fence;
  *fence.add_keep_in() = Rectangle({-15, -60}, {15, 60});
  *fence.add_keep_in() = Rectangle({30, 0}, {50, 10});
  Task task;
  task.mutable_cover()->set_spacing_m(1);
  const auto first_row = [&] {
    const PlannedTask planned = PlanTask(ConfigOf("rover"), task, fence, {});
    EXPECT_EQ(planned.left_out.size(), 1);
    return std::remainder(planned.course.At(planned.course.NextOrdered(0)).heading, kPi);
  };
  EXPECT_NEAR(std::abs(first_row()), kPi / 2, 1e-6);
  task.mutable_cover()->set_angle_rad(0.3);
  EXPECT_NEAR(first_row(), 0.3, 1e-6);
}

TEST(Region, AreasThatOverlapOrTouchAreOneAndWhatTheyEncloseIsKeptOutOf) {
  Fence fence;
  for (const auto& [low, high] : {std::pair<Vec2, Vec2>{{0, 0}, {30, 10}},
                                  {{0, 5}, {10, 30}},
                                  {{20, 10}, {30, 30}},
                                  {{5, 20}, {25, 30}}})
    *fence.add_keep_in() = Rectangle(low, high);
  const Fence joined = WithAreasJoined(fence);
  ASSERT_EQ(joined.keep_in_size(), 1);
  ASSERT_EQ(joined.keep_out_size(), 1);
  EXPECT_NEAR(Region::Within(joined).area(), 800, 0.5);
  EXPECT_THAT(FenceLines(joined).EdgesNear({25, 10}, 4), testing::IsEmpty());
}

TEST(Preview, TheTimeAllowsForSpeedingUpZonesAndPauses) {
  const Config config = ConfigOf("rover");
  google::protobuf::RepeatedPtrField<Task> tasks;
  *tasks.Add() = RouteThrough({{0, 0}, {100, 0}});
  Fence fence;
  EXPECT_NEAR(PreviewOf(config, tasks, 1, fence, {}).time_s(), 50 + 2 / 3.0 + 1 / (0.65 * 2.5),
              0.01);
  *fence.add_speed_zones()->mutable_area() = Rectangle({40, -5}, {59, 5});
  fence.mutable_speed_zones(0)->set_speed_m_s(0.5);
  tasks[0].set_pause_s(10);
  const Preview preview = PreviewOf(config, tasks, 1, fence, {});
  EXPECT_NEAR(preview.length_m(), 100, 1e-6);
  EXPECT_NEAR(preview.time_s(), 92, 1.5);
}

TEST(Trail, TheWayBackKeepsEachPartInItsGearAndSurvivesASave) {
  TrailKeeper trail(0.9);
  for (int k = 0; k <= 10; ++k) trail.Add({0.5 * k, 0}, false);
  Trail saved = trail.TakeUnsaved();
  for (int k = 0; k <= 2; ++k) trail.Add({5.0 - k, 1.0 * k}, true);
  saved.MergeFrom(trail.TakeUnsaved());
  TrailKeeper restored(0.9);
  restored.Restore(saved);
  const Route back = restored.Back();
  ASSERT_EQ(back.sections_size(), 2);
  EXPECT_TRUE(back.sections(0).reverse());
  EXPECT_THAT(back.sections(0).x_m(), testing::ElementsAre(3, 4, 5));
  EXPECT_THAT(back.sections(1).x_m(), testing::ElementsAre(5, 5, 4, 3, 2, 1, 0));
}

}  // namespace
}  // namespace screeway
