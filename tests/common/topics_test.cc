#include <fmt/core.h>

#include "common/io/files.h"
#include "console/message_types.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

TEST(Topics, EachHasARealTypeAndItsRowInTheManual) {
  const std::string manual = ReadFile(SourceFile("docs/messages.md"), 1 << 20);
  for (const TopicInfo& topic : topics::kAll) {
    EXPECT_EQ(NewMessageFor(topic)->GetDescriptor()->name(), topic.type);
    EXPECT_THAT(manual,
                testing::HasSubstr(fmt::format("| `{}` | `{}` | {} | {} |", topic.name, topic.type,
                                               topic.rate_hz, topic.max_bytes >> 10)));
  }
}

}  // namespace
}  // namespace screeway
