#pragma once

#include <filesystem>
#include <string>

#include "common/bus_keys.h"

namespace screeway {

// The values of --bus and --key; either may be empty.
struct BusChoice {
  std::string address;
  std::string key_file = {};
};

inline constexpr const char* kBusHelp = "ipc://PATH or tcp://HOST:PORT";
inline constexpr const char* kKeyHelp = "This computer's NAME.key_secret, from 'screeway keys'";

// A bus has one address and two endpoints: ipc://PATH is PATH.in and PATH.out, and
// tcp://HOST:PORT is PORT and PORT + 1.
struct BusAddress {
  std::string text;
  std::filesystem::path ipc_path;  // Empty for TCP.
  std::string host;
  int port = 0;
  std::filesystem::path key_file;
  BusKeys keys;  // All three keys are set, or none.

  enum End { kPublishers, kSubscribers };

  // An empty address means the user's default bus. A TCP address other than loopback needs a key.
  // Throws InputError.
  static BusAddress Parse(const BusChoice& choice);

  // Throws InputError if a client's key was given in place of the bus's own.
  void CheckBusKey() const;

  std::string ToConnect(End end) const;
  // Throws InputError.
  std::string ToBind(End end) const;

  // Whether a process listens at the address. Waits up to a second for another computer.
  bool IsServed() const;
  void RemoveSocketFiles() const;
};

// The folder for this user's sockets, which nobody else may enter. Made if it is missing.
std::filesystem::path RuntimeFolder();

}  // namespace screeway
