#include "common/bus_address.h"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <charconv>
#include <cstdlib>

#include "common/input_error.h"

namespace screeway {
namespace {

constexpr std::string_view kIpc = "ipc://";

// Zero if `text` is not a loopback address with a port that has another after it.
int LoopbackPort(std::string_view text) {
  for (const std::string_view prefix : {"tcp://127.0.0.1:", "tcp://localhost:"}) {
    if (!text.starts_with(prefix)) continue;
    int port = 0;
    const auto parsed = std::from_chars(text.begin() + prefix.size(), text.end(), port);
    if (parsed.ptr == text.end() && port > 0 && port < 65535) return port;
  }
  return 0;
}

template <class Address>
bool Accepts(int family, const Address& address) {
  const int probe = socket(family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const bool accepted =
      connect(probe, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
  close(probe);
  return accepted;
}

}  // namespace

BusAddress BusAddress::Parse(const std::string& text) {
  if (text.empty() || (text.starts_with(kIpc) && text.size() > kIpc.size())) {
    const auto path = text.empty() ? RuntimeFolder() / "bus"
                                   : std::filesystem::absolute(text.substr(kIpc.size()));
    if (path.string().size() + sizeof ".out" > sizeof sockaddr_un::sun_path) {
      throw InputError(fmt::format("the bus path {} is too long for a socket", path.string()));
    }
    const std::string address = std::string(kIpc) + path.string();
    return {address, address + ".in", address + ".out", path};
  }
  if (const int port = LoopbackPort(text); port != 0) {
    return {text,
            fmt::format("tcp://127.0.0.1:{}", port),
            fmt::format("tcp://127.0.0.1:{}", port + 1),
            {}};
  }
  throw InputError(
      fmt::format("the bus address '{}' must be ipc://PATH or tcp://127.0.0.1:PORT", text));
}

bool BusAddress::IsServed() const {
  if (ipc_path.empty()) {
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_port = htons(LoopbackPort(publish_to));
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    return Accepts(AF_INET, address);
  }
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  publish_to.copy(address.sun_path, sizeof address.sun_path - 1, kIpc.size());
  return Accepts(AF_UNIX, address);
}

void BusAddress::RemoveSocketFiles() const {
  if (ipc_path.empty()) return;
  for (const std::string& endpoint : {publish_to, subscribe_to}) {
    const std::filesystem::path file = endpoint.substr(kIpc.size());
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
