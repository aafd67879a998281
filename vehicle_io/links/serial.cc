// Serial ports, and the pseudo-terminals that stand in for them.
#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <map>
#include <vector>

#include "common/input_error.h"
#include "common/io/words.h"
#include "vehicle_io/links/device_link.h"

namespace screeway {
namespace {

namespace fs = std::filesystem;

constexpr int kOpenFlags = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC;

speed_t BaudCode(const std::string& address, const std::string& baud) {
  const std::map<double, speed_t> codes = {
      {4800, B4800},       {9600, B9600},      {19200, B19200},     {38400, B38400},
      {57600, B57600},     {115200, B115200},  {230400, B230400},   {460800, B460800},
      {500000, B500000},   {921600, B921600},  {1000000, B1000000}, {1500000, B1500000},
      {2000000, B2000000}, {3000000, B3000000}};
  const auto found = codes.find(ParseNumber(baud).value_or(0));
  if (found != codes.end()) return found->second;
  std::vector<double> rates;
  rates.reserve(codes.size());
  for (const auto& [rate, code] : codes) rates.push_back(rate);
  throw InputError(
      fmt::format("{}: the baud rate must be one of {}", address, fmt::join(rates, ", ")));
}

// Eight bits, no parity, one stop bit, no flow control, and no byte with a meaning of its own.
bool MakeRaw(int descriptor, speed_t baud) {
  termios settings{};
  if (tcgetattr(descriptor, &settings) != 0) return false;
  cfmakeraw(&settings);
  settings.c_iflag &= ~(IXOFF | IXANY);
  settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD) & ~(CRTSCTS | CSTOPB);
  return cfsetspeed(&settings, baud) == 0 && tcsetattr(descriptor, TCSANOW, &settings) == 0;
}

class Serial : public DeviceLink {
 public:
  Serial(const std::string& address, std::string path, speed_t baud)
      : DeviceLink(address), path_(std::move(path)), baud_(baud) {}

 private:
  void Open() override {
    descriptor_ = open(path_.c_str(), kOpenFlags);
    if (descriptor_ < 0) return CloseForError();
    // Two readers would each get half of the bytes. The other program's output is left alone.
    if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      close(std::exchange(descriptor_, -1));
      errno = EBUSY;
      return CloseForError();
    }
    if (!MakeRaw(descriptor_, baud_)) CloseForError();
  }

  std::size_t Queued() const override {
    int size = 0;
    return ioctl(descriptor_, TIOCOUTQ, &size) == 0 ? size : 0;
  }

  void DiscardQueued() override { tcflush(descriptor_, TCOFLUSH); }

  ssize_t Send(std::string_view bytes) override {
    const ssize_t size = DeviceLink::Send(bytes);
    // A pseudo-terminal does not count its queue, so this is the only sign of a stall.
    if (size < 0 && errno == EAGAIN) Close("has stalled: it takes no more data");
    return descriptor_ < 0 ? 0 : size;
  }

  std::string path_;
  speed_t baud_;
};

class PseudoTerminal : public Link {
 public:
  explicit PseudoTerminal(fs::path symlink)
      : symlink_(std::move(symlink)), master_(posix_openpt(kOpenFlags)) {
    std::array<char, 64> name{};
    std::error_code error;
    if (master_ < 0 || unlockpt(master_) != 0 || !MakeRaw(master_, B115200) ||
        ptsname_r(master_, name.data(), name.size()) != 0) {
      error.assign(errno, std::generic_category());
    } else {
      // A pseudo-terminal reports POLLHUP only after its other end has been opened and closed once.
      close(open(name.data(), kOpenFlags));
      if (fs::is_symlink(symlink_, error)) fs::remove(symlink_, error);
      fs::create_symlink(name.data(), symlink_, error);
    }
    if (!error) return;
    if (master_ >= 0) close(master_);
    throw InputError(fmt::format("{}: no pseudo-terminal can be put there: {}", symlink_.string(),
                                 error.message()));
  }
  PseudoTerminal(const PseudoTerminal&) = delete;
  PseudoTerminal& operator=(const PseudoTerminal&) = delete;
  ~PseudoTerminal() override {
    unlink(symlink_.c_str());
    close(master_);
  }

  std::string Read(double /*now_s*/) override {
    std::string bytes;
    std::array<char, 4096> buffer;
    for (ssize_t size = 0;
         bytes.size() < 1 << 20 && (size = read(master_, buffer.data(), buffer.size())) > 0;) {
      bytes.append(buffer.data(), size);
    }
    return bytes;
  }

  bool Write(double /*now_s*/, std::string_view bytes) override {
    return InUse() && write(master_, bytes.data(), bytes.size()) == std::ssize(bytes);
  }

  std::string Trouble() const override { return InUse() ? "" : Address() + " is not in use"; }
  int Openings() const override { return 1; }
  std::string Address() const override { return symlink_; }

 private:
  bool InUse() const {
    pollfd events{master_, POLLIN, 0};
    return poll(&events, 1, 0) >= 0 && (events.revents & POLLHUP) == 0;
  }

  fs::path symlink_;
  int master_;
};

}  // namespace

std::unique_ptr<Link> OpenSerial(const std::string& address, std::string where) {
  // The names in /dev/serial/by-path hold colons of their own, but end in "-port0" or "1.0".
  const std::size_t colon = where.rfind(':');
  std::string baud = "115200";
  if (colon != std::string::npos && where.find_first_of("/.-", colon) == std::string::npos) {
    baud = where.substr(colon + 1);
    where.resize(colon);
  }
  if (where.empty()) throw InputError(address + ": name the device, as in serial:/dev/ttyUSB0");
  return std::make_unique<Serial>(address, std::move(where), BaudCode(address, baud));
}

std::unique_ptr<Link> OpenPseudoTerminal(const fs::path& symlink) {
  return std::make_unique<PseudoTerminal>(symlink);
}

}  // namespace screeway
