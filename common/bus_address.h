#pragma once

#include <filesystem>
#include <string>

namespace screeway {

// A bus has one address and two endpoints: ipc://PATH is PATH.in and PATH.out, and
// tcp://127.0.0.1:PORT is PORT and PORT + 1.
struct BusAddress {
  std::string text;
  std::string publish_to;
  std::string subscribe_to;
  std::filesystem::path ipc_path;  // Empty for TCP.

  // Empty text is the user's default bus. Throws InputError.
  static BusAddress Parse(const std::string& text);

  // Whether a process listens there.
  bool IsServed() const;
  void RemoveSocketFiles() const;
};

// The folder for this user's sockets, which nobody else may enter. Made if it is missing.
std::filesystem::path RuntimeFolder();

}  // namespace screeway
