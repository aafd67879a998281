// TCP and UDP.
#include <fmt/core.h>
#include <linux/sockios.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include <cmath>
#include <cstring>

#include "common/input_error.h"
#include "common/io/words.h"
#include "vehicle_io/links/device_link.h"

namespace screeway {
namespace {

constexpr double kGreetingSeconds = 1;

struct Endpoint {
  sockaddr_storage storage{};
  socklen_t size = 0;

  sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }
  int Socket(int type) const {
    return socket(storage.ss_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  }
  // The port has the same place in IPv4 and IPv6.
  in_port_t& Port() { return reinterpret_cast<sockaddr_in*>(&storage)->sin_port; }
};

Endpoint Resolve(const std::string& address, std::string where, bool listens) {
  if (where.ends_with('/')) where.pop_back();
  const std::size_t colon = where.rfind(':');
  const double port =
      colon == std::string::npos ? -1 : ParseNumber(where.substr(colon + 1)).value_or(-1);
  if (port < (listens ? 0 : 1) || port > 65535 || port != std::floor(port)) {
    throw InputError(address + ": end the address with a colon and a port from 1 to 65535");
  }
  std::string host = where.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  if (host.empty()) {
    throw InputError(address + (listens ? ": name the address to listen on; 0.0.0.0 is all"
                                        : ": name the host before the port"));
  }
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), nullptr, nullptr, &found); error != 0) {
    throw UnavailableError(fmt::format("{}: no host '{}': {}", address, host, gai_strerror(error)));
  }
  // Few devices listen on IPv6, even where their name has such an address.
  const addrinfo* chosen = found;
  while (chosen->ai_family != AF_INET && chosen->ai_next != nullptr) chosen = chosen->ai_next;
  Endpoint endpoint;
  endpoint.size = chosen->ai_addrlen;
  std::memcpy(&endpoint.storage, chosen->ai_addr, endpoint.size);
  freeaddrinfo(found);
  endpoint.Port() = htons(static_cast<std::uint16_t>(port));
  return endpoint;
}

class Tcp : public DeviceLink {
 public:
  Tcp(const std::string& address, const Endpoint& peer) : DeviceLink(address), peer_(peer) {}

 private:
  void Set(int level, int option, int value) {
    setsockopt(descriptor_, level, option, &value, sizeof value);
  }

  void Open() override {
    descriptor_ = peer_.Socket(SOCK_STREAM);
    if (descriptor_ < 0) return CloseForError();
    Set(IPPROTO_TCP, TCP_NODELAY, 1);
    // A link that is only read would otherwise never notice a pulled cable.
    Set(SOL_SOCKET, SO_KEEPALIVE, 1);
    Set(IPPROTO_TCP, TCP_KEEPIDLE, 1);
    Set(IPPROTO_TCP, TCP_KEEPINTVL, 1);
    Set(IPPROTO_TCP, TCP_KEEPCNT, 2);
    // The kernel must not deliver old commands long after this process has ended.
    Set(IPPROTO_TCP, TCP_USER_TIMEOUT, 3000);
    if (connect(descriptor_, peer_.get(), peer_.size) != 0 && errno != EINPROGRESS) CloseForError();
  }

  bool Ready() override {
    pollfd events{descriptor_, POLLOUT, 0};
    if (poll(&events, 1, 0) <= 0) return false;
    int error = 0;
    socklen_t size = sizeof error;
    getsockopt(descriptor_, SOL_SOCKET, SO_ERROR, &error, &size);
    errno = error;
    if (error != 0) CloseForError();
    return error == 0;
  }

  ssize_t Receive(char* bytes, std::size_t size) override {
    const ssize_t count = recv(descriptor_, bytes, size, 0);
    if (count == 0) errno = ECONNRESET;
    return count == 0 ? -1 : count;
  }

  ssize_t Send(std::string_view bytes) override {
    return send(descriptor_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
  }

  std::size_t Queued() const override {
    int size = 0;
    return ioctl(descriptor_, SIOCOUTQ, &size) == 0 ? size : 0;
  }

  void DiscardQueued() override {
    const linger at_once{1, 0};
    setsockopt(descriptor_, SOL_SOCKET, SO_LINGER, &at_once, sizeof at_once);
  }

  Endpoint peer_;
};

class UdpListener : public DeviceLink {
 public:
  // Binds at once, so that the port is known.
  UdpListener(const std::string& address, const Endpoint& own) : DeviceLink(address), own_(own) {
    Maintain(-std::numeric_limits<double>::infinity());
  }

 private:
  void Open() final {
    descriptor_ = own_.Socket(SOCK_DGRAM);
    if (descriptor_ < 0 || bind(descriptor_, own_.get(), own_.size) != 0) return CloseForError();
    getsockname(descriptor_, own_.get(), &own_.size);
    address_ = fmt::format("{}:{}", address_.substr(0, address_.rfind(':')), ntohs(own_.Port()));
  }

  ssize_t Receive(char* bytes, std::size_t size) override {
    Endpoint sender{.size = sizeof sender.storage};
    const ssize_t count = recvfrom(descriptor_, bytes, size, 0, sender.get(), &sender.size);
    if (count >= 0) sender_ = sender;
    return count;
  }

  ssize_t Send(std::string_view bytes) override {
    if (sender_.size == 0) return 0;
    return sendto(descriptor_, bytes.data(), bytes.size(), MSG_NOSIGNAL, sender_.get(),
                  sender_.size);
  }

  Endpoint own_;
  Endpoint sender_;
};

class UdpCaller : public DeviceLink {
 public:
  UdpCaller(const std::string& address, const Endpoint& peer) : DeviceLink(address), peer_(peer) {}

  // The other end learns where to send from any datagram, so a mere reader sends empty ones.
  std::string Read(double now_s) override {
    if (std::abs(now_s - written_s_) >= kGreetingSeconds) Write(now_s, "");
    return DeviceLink::Read(now_s);
  }

  bool Write(double now_s, std::string_view bytes) override {
    const bool sent = DeviceLink::Write(now_s, bytes);
    written_s_ = sent ? now_s : std::numeric_limits<double>::infinity();
    return sent;
  }

 private:
  void Open() override {
    descriptor_ = peer_.Socket(SOCK_DGRAM);
    if (descriptor_ < 0 || connect(descriptor_, peer_.get(), peer_.size) != 0) CloseForError();
  }

  ssize_t Receive(char* bytes, std::size_t size) override {
    return recv(descriptor_, bytes, size, 0);
  }

  ssize_t Send(std::string_view bytes) override {
    return send(descriptor_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
  }

  Endpoint peer_;
  double written_s_ = std::numeric_limits<double>::infinity();
};

}  // namespace

std::unique_ptr<Link> OpenTcp(const std::string& address, const std::string& where) {
  return std::make_unique<Tcp>(address, Resolve(address, where, false));
}

std::unique_ptr<Link> OpenUdp(const std::string& address, const std::string& where, bool listens) {
  const Endpoint endpoint = Resolve(address, where, listens);
  if (listens) return std::make_unique<UdpListener>(address, endpoint);
  return std::make_unique<UdpCaller>(address, endpoint);
}

}  // namespace screeway
