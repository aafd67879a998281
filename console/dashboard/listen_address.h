#pragma once

#include <string>

namespace screeway {

inline constexpr const char* kListenHelp = "[HOST:]PORT (127.0.0.1:8700); if it is in use, another";

struct ListenAddress {
  std::string host = "127.0.0.1";
  int port = 8700;

  // Parses PORT, HOST, HOST:PORT or an empty text. Throws InputError, also if the host is not this
  // computer.
  static ListenAddress Parse(const std::string& text);

  // The URL for a browser, with this computer's name in place of 0.0.0.0 or ::.
  std::string Url() const;
};

}  // namespace screeway
