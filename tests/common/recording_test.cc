#include "common/io/recording.h"

#include <google/protobuf/util/message_differencer.h>

#include "common/config.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

TEST(RecordedConfig, ReadsBackTheSameWithItsZerosListsAndMaps) {
  const Scratch scratch;
  for (const char* name : {"hmmwv", "navlab2", "rover", "can/example-pedals", "can/raptor"}) {
    const Config config = LoadConfig(
        {name, {"vehicle.rear_m=0.30000000000000004", "arbiter.voters.yes={weight: 2}"}});
    const Config again = LoadConfig({scratch.Write("recorded.yaml", RecordedConfig(config)), {}});
    EXPECT_TRUE(google::protobuf::util::MessageDifferencer::Equals(config, again)) << name;
  }
}

}  // namespace
}  // namespace screeway
