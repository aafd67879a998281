#include "perception/scan/range_filter.h"

#include "tests/support/test_support.h"

namespace screeway {
namespace {

using testing::ElementsAre;

// Filters five columns, four of `others` round one of `middle`, and returns the middle one.
std::vector<float> FilteredMiddle(const std::vector<float>& others,
                                  const std::vector<float>& middle, const Config& config) {
  RangeImage image{static_cast<int>(middle.size()), 5, {}};
  for (const auto* column : {&others, &others, &middle, &others, &others}) {
    image.ranges.insert(image.ranges.end(), column->begin(), column->end());
  }
  FilterRanges(config.rangefinder(), image);
  return {image.ranges.begin() + 2 * std::ssize(middle),
          image.ranges.begin() + 3 * std::ssize(middle)};
}

TEST(RangeFilter, UnwrapsRangesBeyondTheAmbiguityInterval) {
  const std::vector<float> wrapped{17, 18, 19.5, 1, 3, 5.5, 8.5};
  EXPECT_THAT(FilteredMiddle(wrapped, wrapped, Navlab2()),
              ElementsAre(17, 18, 19.5, 21, 23, 25.5, 28.5));
}

TEST(RangeFilter, DropsAMixedPixelAndKeepsBothSurfaces) {
  const std::vector<float> edge{9.5, 10, 10, 10, 13, 17, 18};
  EXPECT_THAT(FilteredMiddle(edge, edge, Navlab2()),
              ElementsAre(9.5, 10, 10, 10, kNoMeasurement, 17, 18));
}

TEST(RangeFilter, DropsNumbersThatAreNoneAndKeepsEchoesAndSilences) {
  EXPECT_THAT(FilteredMiddle({8, 9, 10, 11, 12}, {8, 3, 0, NAN, INFINITY}, Hmmwv()),
              ElementsAre(8, 3, kNoEcho, kNoMeasurement, kNoMeasurement));
}

TEST(RangeFilter, AFalseEchoDoesNotUpsetTheUnwrapping) {
  EXPECT_THAT(FilteredMiddle({9, 9.3, 9.6, 9.9, 10.2}, {9, 9.3, 2, 9.9, 10.2}, Navlab2()),
              ElementsAre(9, 9.3, kNoMeasurement, 9.9, 10.2));
}

}  // namespace
}  // namespace screeway
