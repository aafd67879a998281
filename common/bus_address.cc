#include "common/bus_address.h"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <netdb.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <cstdlib>
#include <optional>

#include "common/input_error.h"

namespace screeway {
namespace {

constexpr std::string_view kIpc = "ipc://";
constexpr std::string_view kTcp = "tcp://";
constexpr const char* kLoopback = "127.0.0.1";
constexpr const char* kEveryInterface = "0.0.0.0";

// False unless `text` is HOST:PORT, and PORT + 1 is a valid port too.
bool ParseHostAndPort(std::string_view text, BusAddress& bus) {
  const std::size_t colon =
      text.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_*");
  if (colon == 0 || colon == std::string_view::npos || text[colon] != ':') return false;
  const std::string_view host = text.substr(0, colon);
  bus.host = host == "localhost" ? kLoopback : host == "*" ? kEveryInterface : host;
  const auto parsed = std::from_chars(text.begin() + colon + 1, text.end(), bus.port);
  return parsed.ptr == text.end() && bus.port > 0 && bus.port < 65535;
}

bool IsLoopback(const std::string& host) {
  in_addr address{};
  return inet_pton(AF_INET, host.c_str(), &address) == 1 &&
         ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET;
}

std::string HostToConnect(const std::string& host) {
  return host == kEveryInterface ? kLoopback : host;
}

std::optional<sockaddr_in> Resolve(const std::string& host) {
  addrinfo wanted{};
  wanted.ai_family = AF_INET;
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), nullptr, &wanted, &found) != 0) return std::nullopt;
  const sockaddr_in address = *reinterpret_cast<const sockaddr_in*>(found->ai_addr);
  freeaddrinfo(found);
  return address;
}

template <class Address>
bool Accepts(int family, const Address& address) {
  const int probe = socket(family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const timeval patience{1, 0};
  setsockopt(probe, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
  const bool accepted =
      connect(probe, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
  close(probe);
  return accepted;
}

BusKeys LoadSecret(const std::filesystem::path& file) {
  BusKeys keys = BusKeys::Load(file);
  if (keys.secret_key.empty() || keys.bus_key.empty()) {
    throw InputError(
        fmt::format("--key {}: it lacks the secret-key or the bus-key; give a NAME.key_secret from "
                    "'screeway keys'",
                    file.string()));
  }
  using std::filesystem::perms;
  if ((status(file).permissions() & perms::others_all) != perms::none) {
    throw InputError(
        fmt::format("--key {0}: other users can open it; run chmod 600 '{0}'", file.string()));
  }
  return keys;
}

}  // namespace

BusAddress BusAddress::Parse(const BusChoice& choice) {
  const std::string& text = choice.address;
  BusAddress bus;
  if (text.empty() || (text.starts_with(kIpc) && text.size() > kIpc.size())) {
    bus.ipc_path = text.empty() ? RuntimeFolder() / "bus"
                                : std::filesystem::absolute(text.substr(kIpc.size()));
    if (bus.ipc_path.string().size() + sizeof ".out" > sizeof sockaddr_un::sun_path) {
      throw InputError(
          fmt::format("the bus path {} is too long for a socket", bus.ipc_path.string()));
    }
    bus.text = std::string(kIpc) + bus.ipc_path.string();
  } else if (text.starts_with(kTcp) && ParseHostAndPort(text.substr(kTcp.size()), bus)) {
    bus.text = text;
  } else {
    throw InputError(fmt::format("the bus address '{}' must be {}", text, kBusHelp));
  }
  if (!choice.key_file.empty()) {
    bus.key_file = std::filesystem::absolute(choice.key_file);
    bus.keys = LoadSecret(choice.key_file);
  } else if (!bus.host.empty() && !IsLoopback(bus.host)) {
    throw InputError(fmt::format(
        "the bus address '{}' is not local, so it needs --key; 'screeway keys' makes them", text));
  }
  return bus;
}

void BusAddress::CheckBusKey() const {
  if (keys.bus_key == keys.public_key) return;
  throw InputError(fmt::format("--key {}: the bus needs bus.key_secret", key_file.string()));
}

std::string BusAddress::ToConnect(End end) const {
  if (host.empty()) return text + (end == kPublishers ? ".in" : ".out");
  return fmt::format("tcp://{}:{}", HostToConnect(host), port + static_cast<int>(end));
}

std::string BusAddress::ToBind(End end) const {
  if (host.empty()) return ToConnect(end);
  const std::optional<sockaddr_in> address = Resolve(host);
  if (!address)
    throw UnavailableError(fmt::format("cannot listen on {}: the name is not known", text));
  std::array<char, INET_ADDRSTRLEN> number{};
  return fmt::format("tcp://{}:{}",
                     inet_ntop(AF_INET, &address->sin_addr, number.data(), number.size()),
                     port + static_cast<int>(end));
}

bool BusAddress::IsServed() const {
  if (!host.empty()) {
    std::optional<sockaddr_in> address = Resolve(HostToConnect(host));
    if (address) address->sin_port = htons(port);
    return address && Accepts(AF_INET, *address);
  }
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  ToConnect(kPublishers).copy(address.sun_path, sizeof address.sun_path - 1, kIpc.size());
  return Accepts(AF_UNIX, address);
}

void BusAddress::RemoveSocketFiles() const {
  if (ipc_path.empty()) return;
  for (const End end : {kPublishers, kSubscribers}) {
    const std::filesystem::path file = ToConnect(end).substr(kIpc.size());
    std::error_code ignored;
    if (std::filesystem::is_socket(file, ignored)) std::filesystem::remove(file, ignored);
  }
}

std::filesystem::path RuntimeFolder() {
  const char* runtime = std::getenv("XDG_RUNTIME_DIR");
  std::filesystem::path folder = runtime != nullptr && access(runtime, W_OK) == 0
                                     ? fmt::format("{}/screeway", runtime)
                                     : fmt::format("/tmp/screeway-{}", getuid());
  mkdir(folder.c_str(), S_IRWXU);
  struct stat status {};
  if (lstat(folder.c_str(), &status) != 0 || !S_ISDIR(status.st_mode) ||
      status.st_uid != getuid() || (status.st_mode & (S_IRWXG | S_IRWXO)) != 0) {
    throw InputError(fmt::format("{} must be a folder that only you can open", folder.string()));
  }
  return folder;
}

}  // namespace screeway
