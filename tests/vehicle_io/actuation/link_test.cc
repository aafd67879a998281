#include "vehicle_io/links/link.h"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <numeric>

#include "common/io/files.h"
#include "tests/support/test_support.h"

namespace screeway {
namespace {

using ::testing::HasSubstr;

// The links' time stands still while the system is given real time to carry the bytes.
bool Soon(const std::function<bool()>& condition) {
  for (int k = 0; k < 5000; ++k, usleep(1000)) {
    if (condition()) return true;
  }
  return false;
}

std::string Await(Link& link, double now_s, std::size_t size) {
  std::string bytes;
  Soon([&] { return (bytes += link.Read(now_s)).size() >= size; });
  return bytes;
}

bool GoesDown(Link& link, double now_s) {
  return Soon([&] { return link.Read(now_s).empty() && !link.Trouble().empty(); });
}

class TcpServer {
 public:
  TcpServer() {
    sockaddr_in own{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
    socklen_t size = sizeof own;
    EXPECT_EQ(bind(socket_, reinterpret_cast<sockaddr*>(&own), size), 0);
    getsockname(socket_, reinterpret_cast<sockaddr*>(&own), &size);
    address = "tcp://127.0.0.1:" + std::to_string(ntohs(own.sin_port));
  }
  ~TcpServer() {
    HangUp();
    close(socket_);
  }

  bool Accept(Link& link, double now_s) {
    HangUp();
    listen(socket_, 1);
    return Soon([&] {
      link.Read(now_s);
      if (client_ < 0) client_ = accept(socket_, nullptr, nullptr);
      return client_ >= 0 && link.Trouble().empty();
    });
  }
  void HangUp() {
    if (client_ >= 0) close(std::exchange(client_, -1));
  }
  std::string Receive() const {
    std::array<char, 100> bytes{};
    return {bytes.data(), static_cast<std::size_t>(std::max(0L, read(client_, bytes.data(), 100)))};
  }

  std::string address;

 private:
  int socket_ = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
  int client_ = -1;
};

TEST(Link, RefusesBadAddresses) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "is no address"},
      {"COM3", "is no address"},
      {"127.0.0.1:14550", "is no address"},
      {"serial:", "name the device"},
      {"serial:/absent:11520", "115200"},
      {"serial:/absent:fast", "baud rate"},
      {"tcp://127.0.0.1", "port"},
      {"tcp://127.0.0.1:0", "port"},
      {"udp-to://127.0.0.1:70000", "port"},
      {"udp://:14550", "0.0.0.0"}};
  for (const auto& each : cases) {
    EXPECT_THAT(Refusal([&] { OpenLink(each.first); }), HasSubstr(each.second)) << each.first;
  }
}

TEST(Link, CarriesEveryByteOverASerialLine) {
  const Scratch scratch;
  const auto device = OpenPseudoTerminal(scratch.Path("usb-0:1:1.0-port0"));
  EXPECT_FALSE(device->Write(0, "to nobody"));
  const auto link = OpenLink("serial:" + device->Address() + ":57600");
  std::string bytes(256, '\0');
  std::iota(bytes.begin(), bytes.end(), '\0');
  ASSERT_TRUE(link->Write(0, bytes)) << link->Trouble();
  EXPECT_EQ(Await(*device, 0, 256), bytes);
  ASSERT_TRUE(device->Write(0, bytes));
  EXPECT_EQ(Await(*link, 0, 256), bytes);

  const auto second = OpenLink(device->Address());
  second->Read(0);
  EXPECT_THAT(second->Trouble(), HasSubstr("in use by another program"));
}

TEST(Link, ReopensASerialDeviceThatReturnsAndSendsNothingOld) {
  const Scratch scratch;
  const auto link = OpenLink(scratch.Path("tty"));
  EXPECT_FALSE(link->Write(0, "old"));
  EXPECT_THAT(link->Trouble(), HasSubstr("is not there"));
  for (const int opening : {1, 2}) {
    auto device = OpenPseudoTerminal(scratch.Path("tty"));
    EXPECT_TRUE(link->Write(opening, "new"));
    EXPECT_EQ(link->Openings(), opening);
    EXPECT_EQ(Await(*device, 0, 3), "new");
    device.reset();
    EXPECT_TRUE(GoesDown(*link, opening));
    EXPECT_THAT(link->Trouble(), HasSubstr("unplugged"));
    EXPECT_FALSE(link->Write(opening, "old"));
  }
}

TEST(Link, LeavesAloneAFileThatIsNoSerialPort) {
  const Scratch scratch;
  const auto link = OpenLink(scratch.Write("notes", "text"));
  EXPECT_FALSE(link->Write(0, "over"));
  EXPECT_THAT(link->Trouble(), HasSubstr("is not a serial port"));
  EXPECT_THAT(Refusal([&] { OpenPseudoTerminal(scratch.Path("notes")); }), HasSubstr("notes"));
  EXPECT_EQ(ReadFile(scratch.Path("notes"), 100), "text");
}

TEST(Link, GivesUpASerialDeviceThatTakesNoMore) {
  const Scratch scratch;
  const auto device = OpenPseudoTerminal(scratch.Path("tty"));
  const auto link = OpenLink(device->Address());
  for (int k = 0; k < 10000 && link->Write(0, std::string(100, 'x'));) ++k;
  EXPECT_THAT(link->Trouble(), HasSubstr("stalled"));
}

TEST(Link, ReconnectsOverTcp) {
  TcpServer server;
  const auto link = OpenLink(server.address);
  EXPECT_TRUE(Soon([&] {
    return !link->Write(0, "old") && link->Trouble().find("nothing listens") != std::string::npos;
  }));
  for (const int opening : {1, 2}) {
    ASSERT_TRUE(server.Accept(*link, opening));
    EXPECT_TRUE(link->Write(opening, "new"));
    EXPECT_EQ(server.Receive(), "new");
    server.HangUp();
    EXPECT_TRUE(Soon([&] { return !link->Write(opening, "old"); }));
    EXPECT_THAT(link->Trouble(), HasSubstr("closed by the other end"));
  }
}

TEST(Link, DropsWhatAStalledTcpConnectionHolds) {
  TcpServer server;
  const auto link = OpenLink(server.address);
  ASSERT_TRUE(server.Accept(*link, 0));
  double now_s = 0;
  while (now_s < 1000 && link->Write(now_s, std::string(4000, 'x'))) now_s += 0.02;
  EXPECT_THAT(link->Trouble(), HasSubstr("stalled"));
  ASSERT_TRUE(server.Accept(*link, now_s + 1));
  EXPECT_TRUE(link->Write(now_s + 1, "new"));
  EXPECT_EQ(server.Receive(), "new");
}

TEST(Link, AnswersTheLastSenderOverUdp) {
  const auto listener = OpenLink("udp://127.0.0.1:0");
  EXPECT_FALSE(listener->Write(0, "to nobody"));
  const std::string where = listener->Address().substr(std::string("udp").size());
  const auto first = OpenLink("udp-to" + where);
  const auto second = OpenLink("UDP-TO" + where);
  for (Link* caller : {first.get(), second.get()}) {
    EXPECT_TRUE(caller->Write(0, "ping"));
    EXPECT_EQ(Await(*listener, 0, 4), "ping");
    EXPECT_TRUE(listener->Write(0, "pong"));
    EXPECT_EQ(Await(*caller, 0, 4), "pong");
  }
  EXPECT_THAT(OpenLink(listener->Address())->Trouble(), HasSubstr("in use"));
}

TEST(Link, MakesAReaderKnownOverUdp) {
  const auto listener = OpenLink("udp://127.0.0.1:0");
  const auto reader = OpenLink("udp-to" + listener->Address().substr(std::string("udp").size()));
  reader->Read(0);
  EXPECT_TRUE(Soon([&] { return listener->Read(0).empty() && listener->Write(0, "news"); }));
  EXPECT_EQ(Await(*reader, 0, 4), "news");
}

}  // namespace
}  // namespace screeway
