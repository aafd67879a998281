#include <fmt/core.h>

#include <random>

#include "common/config.h"
#include "common/io/yaml_editor.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::HasSubstr;

TEST(Tuning, FollowsFromTheFactsUnlessItIsSet) {
  std::map<std::string, std::string> sources;
  const Config config =
      LoadConfig({"hmmwv", {"vehicle.width_m=1.1", "manoeuvres.comfort_m=2"}}, sources);
  EXPECT_EQ(config.perception().cell_size_m(), 0.23);
  EXPECT_EQ(sources["perception.cell_size_m"], "derived: 0.152 x width + 0.067");
  EXPECT_EQ(config.manoeuvres().comfort_m(), 2);
  EXPECT_EQ(sources["manoeuvres.comfort_m"], "--set");
  EXPECT_EQ(sources["vehicle.front_m"], "hmmwv");
}

TEST(Tuning, NeverContradictsItselfForAnyBody) {
  std::mt19937 dice(1);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution()(dice));
  };
  const Scratch scratch;
  for (int trial = 0; trial < 100; ++trial) {
    const double length = between(0.25, 10);
    const std::string steering =
        trial % 2 == 0 ? fmt::format("steering: skid, max_turn_rate_rad_s: {}", between(0.3, 3))
                       : fmt::format("wheelbase_m: {}, max_curvature_per_m: {}", 0.6 * length,
                                     between(0.4, 1.2) / length);
    const std::string facts = fmt::format(
        "vehicle: {{front_m: {0}, rear_m: {0}, width_m: {1}, height_m: {2}, max_speed_m_s: {3}, "
        "{4}}}\n"
        "rangefinder: {{model: {5}, z_m: {2}, pitch_deg: {6}}}",
        length / 2, length * between(0.35, 0.9), length * between(0.4, 1),
        std::sqrt(length) * between(0.5, 4), steering,
        std::array{"vlp-16", "hdl-32e", "mid-360"}[trial % 3], between(0.1, 30));
    EXPECT_EQ(Refusal([&] { LoadConfig({scratch.Write("mine.yaml", facts), {}}); }), "") << facts;
  }
}

TEST(Tuning, ALidarsModelReplacesTheBeamsOfTheBase) {
  const RangefinderConfig lidar = Hmmwv({"rangefinder.model=vlp-16"}).rangefinder();
  EXPECT_EQ(lidar.rows(), 16);
  EXPECT_EQ(lidar.vertical_fov_deg(), 30);
  EXPECT_THAT(Refusal([] { Hmmwv({"rangefinder.model=no-such"}); }), HasSubstr("hdl-32e, mid-360"));
}

TEST(Tuning, SkidSteeringIgnoresTheSteeringOfTheBaseAndNeedsATurnRate) {
  EXPECT_EQ(
      Hmmwv({"vehicle={steering: skid, max_turn_rate_rad_s: 1}"}).vehicle().max_curvature_per_m(),
      0.45);
  EXPECT_THAT(Refusal([] { Hmmwv({"vehicle.steering=skid"}); }), HasSubstr("max_turn_rate_rad_s"));
}

TEST(YamlEditor, SetsOneValueAndKeepsTheRestOfTheText) {
  const auto edited = [](const std::string& text) { return WithYamlValue(text, {"a", "z"}, "7"); };
  EXPECT_EQ(edited("a:\n  z: 1  # mine\nb: 2\n"), "a:\n  z: 7  # mine\nb: 2\n");
  EXPECT_EQ(edited("A: {x: 1, Z: 2}"), "A: {x: 1, Z: 7}");
  EXPECT_EQ(edited("a:\n    x: 1\n"), "a:\n    z: 7\n    x: 1\n");
  EXPECT_EQ(edited("# top\nb: 2\n"), "# top\na: {z: 7}\nb: 2\n");
  EXPECT_THAT(Refusal([&] { edited("b: &same {z: 1}\na: *same\n"); }), HasSubstr("by hand"));
}

}  // namespace
}  // namespace screeway
