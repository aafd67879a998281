#include "vehicle_io/links/device_link.h"

#include <unistd.h>

#include <array>
#include <system_error>

namespace screeway {
namespace {

constexpr double kRetrySeconds = 0.25;
constexpr double kConnectSeconds = 3;
// Output that waits longer is stale. This is long enough for TCP to repeat a lost packet once.
constexpr double kStaleSeconds = 0.4;
// A flood must not keep the caller from its other work.
constexpr int kMaxReads = 1024;
constexpr std::size_t kMaxReadBytes = 1 << 20;

std::string InPlainWords(int error) {
  switch (error) {
    case ENOENT:
    case ENODEV:
    case ENXIO:
      return "is not there; is it plugged in?";
    case EIO:
      return "was unplugged";
    case EACCES:
      return "may not be opened by this user (serial ports belong to the group dialout)";
    case EBUSY:
    case EADDRINUSE:
      return "is in use by another program";
    case ENOTTY:
    case EISDIR:
      return "is not a serial port";
    case EADDRNOTAVAIL:
      return "is not an address of this computer";
    case ECONNREFUSED:
      return "refuses the connection: nothing listens there";
    case ECONNRESET:
    case EPIPE:
      return "was closed by the other end";
    default:
      return "failed: " + std::generic_category().message(error);
  }
}

bool WouldBlock() { return errno == EAGAIN || errno == EINTR || errno == ENOBUFS; }

}  // namespace

DeviceLink::~DeviceLink() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::string DeviceLink::Read(double now_s) {
  std::string bytes;
  std::array<char, 65536> buffer;
  for (int k = 0; k < kMaxReads && bytes.size() < kMaxReadBytes && Maintain(now_s); ++k) {
    const ssize_t size = Receive(buffer.data(), buffer.size());
    if (size < 0) {
      if (!WouldBlock()) CloseForError();
      break;
    }
    bytes.append(buffer.data(), size);
  }
  return bytes;
}

bool DeviceLink::Write(double now_s, std::string_view bytes) {
  if (!Maintain(now_s)) return false;
  const ssize_t size = Send(bytes);
  if (size == std::ssize(bytes)) {
    written_.push_back({now_s, bytes.size()});
    written_size_ += bytes.size();
    return true;
  }
  if (size < 0 && !WouldBlock()) {
    CloseForError();
  } else if (size > 0 || Queued() > 0) {
    Close("has stalled: it takes no more data");
  }
  return false;
}

std::string DeviceLink::Trouble() const { return up_ ? "" : Address() + " " + why_down_; }

ssize_t DeviceLink::Receive(char* bytes, std::size_t size) {
  const ssize_t count = read(descriptor_, bytes, size);
  if (count == 0) errno = EIO;
  return count == 0 ? -1 : count;
}

ssize_t DeviceLink::Send(std::string_view bytes) {
  return write(descriptor_, bytes.data(), bytes.size());
}

void DeviceLink::Close(const std::string& why) {
  if (descriptor_ >= 0) {
    DiscardQueued();
    close(descriptor_);
  }
  descriptor_ = -1;
  up_ = false;
  why_down_ = why;
  written_.clear();
  written_size_ = 0;
}

void DeviceLink::CloseForError() { Close(InPlainWords(errno)); }

bool DeviceLink::Maintain(double now_s) {
  if (up_) {
    if (Stalled(now_s)) Close("has stalled: what was sent did not leave in time");
    return up_;
  }
  if (descriptor_ < 0 && (now_s >= tried_s_ + kRetrySeconds || now_s < tried_s_)) {
    tried_s_ = now_s;
    Open();
  }
  if (descriptor_ < 0) return false;
  up_ = Ready();
  if (up_) ++openings_;
  if (!up_ && descriptor_ >= 0 && now_s > tried_s_ + kConnectSeconds) Close("does not answer");
  return up_;
}

bool DeviceLink::Stalled(double now_s) {
  for (; !written_.empty() && written_.front().time_s < now_s - kStaleSeconds;
       written_.pop_front()) {
    written_size_ -= written_.front().size;
    if (Queued() > written_size_) return true;
  }
  return false;
}

}  // namespace screeway
