#include "vehicle_io/links/link.h"

#include <fmt/core.h>

#include "common/input_error.h"
#include "common/io/words.h"
#include "vehicle_io/links/device_link.h"

namespace screeway {

std::unique_ptr<Link> OpenLink(const std::string& address) {
  if (address.starts_with('/')) return OpenSerial(address, address);
  const std::size_t colon = address.find(':');
  if (colon != std::string::npos) {
    const std::string scheme = LowerCase(address.substr(0, colon));
    std::string where = address.substr(colon + 1);
    if (where.starts_with("//")) where.erase(0, 2);
    if (scheme == "serial") return OpenSerial(address, where);
    if (scheme == "tcp") return OpenTcp(address, where);
    if (scheme == "udp" || scheme == "udp-to") return OpenUdp(address, where, scheme == "udp");
  }
  throw InputError(
      fmt::format("'{}' is no address; write serial:/dev/ttyUSB0:115200, tcp://HOST:PORT, "
                  "udp://ADDRESS:PORT (to listen) or udp-to://HOST:PORT",
                  address));
}

}  // namespace screeway
