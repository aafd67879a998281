// CURVE keys, in ZeroMQ's certificate format, which pyzmq and CZMQ read too.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace screeway {

// Each key is 40 characters of Z85, or empty.
struct BusKeys {
  std::string public_key;
  std::string secret_key;
  std::string bus_key;  // The public key of the bus that is to be trusted.

  // A new pair, without `bus_key`.
  static BusKeys Generate();
  // These throw InputError, naming the file and the line. Only the public key is required.
  static BusKeys Parse(std::string_view text, const std::string& file);
  static BusKeys Load(const std::filesystem::path& file);

  std::string ToCertificate() const;
};

// The folder that holds a NAME.key for each client that may join.
std::filesystem::path AllowedFolder(const std::filesystem::path& bus_key_file);

// `client` is the 32 bytes of a public key. A file that cannot be read allows nobody.
bool IsAllowed(std::string_view client, const BusKeys& bus, const std::filesystem::path& folder);

}  // namespace screeway
