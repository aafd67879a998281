// A stream of bytes to a device, which may be absent, unplugged or stalled at any time.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace screeway {

// No call blocks, throws or raises a signal. Read and Write open the device, and reopen it when it
// returns, so call one of them often.
class Link {
 public:
  virtual ~Link() = default;

  // What has arrived since the last call.
  virtual std::string Read(double now_s) = 0;
  // Bytes that cannot leave promptly are dropped, never sent late; returns false if `bytes` were
  // dropped.
  virtual bool Write(double now_s, std::string_view bytes) = 0;

  // Closes the device, so that the next Read or Write opens it anew.
  virtual void Reopen() {}

  // Why the link is down, in plain words that name it; empty while it is up.
  virtual std::string Trouble() const = 0;
  // How often the device has been opened. When this changes, the device may have restarted.
  virtual int Openings() const = 0;
  // The address as it was given, but with the port that the system picked in place of port 0.
  virtual std::string Address() const = 0;
};

// serial:PATH[:BAUD], /PATH[:BAUD]   a serial port or pseudo-terminal; 115200 baud unless given
// tcp://HOST:PORT                    connects
// udp://ADDRESS:PORT                 listens, and answers the last sender
// udp-to://HOST:PORT                 sends first
// Throws InputError for a bad address, but not for an absent device. A host's name is looked up
// here, once, which may take time.
std::unique_ptr<Link> OpenLink(const std::string& address);

// The device's end of a serial line, which OpenLink reaches at `symlink` for as long as it lives.
// Throws InputError if the symlink cannot be made.
std::unique_ptr<Link> OpenPseudoTerminal(const std::filesystem::path& symlink);

}  // namespace screeway
