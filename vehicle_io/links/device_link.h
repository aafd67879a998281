#pragma once

#include <sys/types.h>

#include <cstddef>
#include <deque>
#include <limits>
#include <utility>

#include "vehicle_io/links/link.h"

namespace screeway {

// What links over a file descriptor share: reopening, and dropping output that has gone stale.
class DeviceLink : public Link {
 public:
  DeviceLink(const DeviceLink&) = delete;
  DeviceLink& operator=(const DeviceLink&) = delete;
  ~DeviceLink() override;

  std::string Read(double now_s) override;
  bool Write(double now_s, std::string_view bytes) override;
  void Reopen() override { Close("is being opened again"); }
  std::string Trouble() const override;
  int Openings() const override { return openings_; }
  std::string Address() const override { return address_; }

 protected:
  explicit DeviceLink(std::string address) : address_(std::move(address)) {}

  // Sets `descriptor_` to a non-blocking descriptor, or calls Close.
  virtual void Open() = 0;
  // Whether what Open began is complete. It may call Close.
  virtual bool Ready() { return true; }
  // As read(2) and write(2).
  virtual ssize_t Receive(char* bytes, std::size_t size);
  virtual ssize_t Send(std::string_view bytes);
  // How many of the sent bytes the kernel still holds, and the way to discard them.
  virtual std::size_t Queued() const { return 0; }
  virtual void DiscardQueued() {}

  void Close(const std::string& why);
  // Calls Close with the cause in errno.
  void CloseForError();
  // Opens the device if it is time to try. Returns whether it is open.
  bool Maintain(double now_s);

  std::string address_;
  int descriptor_ = -1;

 private:
  struct Written {
    double time_s;
    std::size_t size;
  };

  bool Stalled(double now_s);

  bool up_ = false;
  std::string why_down_ = "is not open yet";
  int openings_ = 0;
  double tried_s_ = -std::numeric_limits<double>::infinity();
  std::deque<Written> written_;
  std::size_t written_size_ = 0;
};

// The kinds that OpenLink chooses from. `where` is the address without its scheme.
std::unique_ptr<Link> OpenSerial(const std::string& address, std::string where);
std::unique_ptr<Link> OpenTcp(const std::string& address, const std::string& where);
std::unique_ptr<Link> OpenUdp(const std::string& address, const std::string& where, bool listens);

}  // namespace screeway
