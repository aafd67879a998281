#include "console/dashboard/listen_address.h"

#include <fmt/core.h>
#include <netdb.h>
#include <unistd.h>

#include <array>
#include <charconv>

#include "common/input_error.h"

namespace screeway {
namespace {

bool CanListenOn(const std::string& host) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), "0", &hints, &found) != 0) return false;
  bool bound = false;
  for (const addrinfo* address = found; address != nullptr && !bound; address = address->ai_next) {
    const int trial = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bound = trial >= 0 && bind(trial, address->ai_addr, address->ai_addrlen) == 0;
    if (trial >= 0) close(trial);
  }
  freeaddrinfo(found);
  return bound;
}

}  // namespace

ListenAddress ListenAddress::Parse(const std::string& text) {
  ListenAddress address;
  std::string host = text;
  std::string port;
  if (text.find_first_not_of("-0123456789") == std::string::npos) {
    std::swap(host, port);
  } else if (const auto colon = text.rfind(':'); colon != std::string::npos && text.back() != ']') {
    host = text.substr(0, colon);
    port = text.substr(colon + 1);
  }
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  if (!host.empty()) address.host = host;
  const auto [end, error] = std::from_chars(port.data(), port.data() + port.size(), address.port);
  if (!port.empty() &&
      (error != std::errc() || *end != 0 || address.port < 0 || address.port > 65535)) {
    throw InputError(fmt::format("the dashboard's port must be from 0 to 65535, not '{}'", port));
  }
  if (!CanListenOn(address.host)) {
    throw UnavailableError(fmt::format(
        "the dashboard cannot listen on {}: it is not an address of this computer", address.host));
  }
  return address;
}

std::string ListenAddress::Url() const {
  std::string name = host.find(':') == std::string::npos ? host : "[" + host + "]";
  std::array<char, 256> own{};
  if ((host == "0.0.0.0" || host == "::") && gethostname(own.data(), own.size() - 1) == 0)
    name = own.data();
  return fmt::format("http://{}:{}/", name, port);
}

}  // namespace screeway
