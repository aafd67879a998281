#include "tests/support/test_support.h"
#include "vehicle_io/positioning/ntrip_client.h"

namespace screeway {
namespace {

using ::testing::HasSubstr;

struct Caster : Link {
  std::string Read(double /*now_s*/) override { return std::exchange(answer, {}); }
  bool Write(double /*now_s*/, std::string_view bytes) override {
    heard += bytes;
    return true;
  }
  void Reopen() override { ++openings; }
  std::string Trouble() const override { return ""; }
  int Openings() const override { return openings; }
  std::string Address() const override { return "the caster"; }

  std::string answer;
  std::string heard;
  int openings = 1;
};

TEST(Ntrip, PassesOnOnlyTheCorrectionsSendsItsPositionAndAsksAgainAfterASilence) {
  NtripConfig config;
  config.set_mountpoint("BASE");
  config.set_send_position(true);
  Fix fix;
  fix.position = Geodetic{47, 15};
  for (const std::string head : {"ICY 200 OK\r\n", "HTTP/1.1 200 OK\r\nServer: any\r\n\r\n"}) {
    auto link = std::make_unique<Caster>();
    Caster& caster = *link;
    NtripClient client(config, std::move(link));
    client.Poll(0, fix);
    EXPECT_THAT(caster.heard, HasSubstr("GET /BASE HTTP/1.0\r\n"));
    caster.answer = head + "\xD3 one";
    EXPECT_EQ(client.Poll(1, fix), "\xD3 one");
    EXPECT_EQ(client.trouble(), "");
    EXPECT_THAT(caster.heard, HasSubstr("GGA,"));
    client.Poll(17, fix);
    EXPECT_THAT(client.trouble(), HasSubstr("sends no corrections"));
    caster.heard.clear();
    client.Poll(20, fix);
    EXPECT_EQ(caster.heard, "");
    client.Poll(28, fix);
    EXPECT_THAT(caster.heard, HasSubstr("GET /BASE"));
  }
}

}  // namespace
}  // namespace screeway
