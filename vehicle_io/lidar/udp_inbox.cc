#include "vehicle_io/lidar/udp_inbox.h"

#include <arpa/inet.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstring>

#include "common/input_error.h"

namespace screeway {
namespace {

constexpr std::size_t kBatch = 16;
constexpr std::size_t kLargestDatagram = 65536;
constexpr int kWantedBufferBytes = 8 << 20;
// The longest delay from the kernel's stamp until a datagram can be read.
constexpr double kDeliveryS = 0.01;

double WallTime() {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

// The kernel stamps by the wall clock, which may jump, so only the stamp's age is used, and only if
// that age is plausible.
double AgeOf(const msghdr& message, double wall_s, double oldest_s) {
  const cmsghdr* note = CMSG_FIRSTHDR(&message);
  if (note == nullptr || note->cmsg_type != SCM_TIMESTAMPNS) return 0;
  timespec stamp{};
  std::memcpy(&stamp, CMSG_DATA(note), sizeof stamp);
  const double age_s =
      wall_s - static_cast<double>(stamp.tv_sec) - 1e-9 * static_cast<double>(stamp.tv_nsec);
  return age_s > 0 && age_s < oldest_s + kDeliveryS ? age_s : 0;
}

}  // namespace

UdpInbox::UdpInbox(const std::string& address, int port) : payloads_(kBatch * kLargestDatagram) {
  const std::string refusal = fmt::format("cannot listen for the lidar on {}:{}: ", address, port);
  sockaddr_in local{};
  local.sin_family = AF_INET;
  local.sin_port = htons(port);
  if (inet_pton(AF_INET, address.c_str(), &local.sin_addr) != 1 || port < 0 || port > UINT16_MAX) {
    throw InputError(refusal + "not an IPv4 address and a port");
  }
  socket_ = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  const int on = 1;
  setsockopt(socket_, SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof on);
  setsockopt(socket_, SOL_SOCKET, SO_RCVBUF, &kWantedBufferBytes, sizeof kWantedBufferBytes);
  socklen_t size = sizeof local;
  if (bind(socket_, reinterpret_cast<sockaddr*>(&local), size) != 0) {
    const std::string cause = errno == EADDRNOTAVAIL
                                  ? "give this computer's address, or 0.0.0.0, not the lidar's"
                                  : std::generic_category().message(errno);
    close(socket_);
    throw UnavailableError(refusal + cause);
  }
  getsockname(socket_, reinterpret_cast<sockaddr*>(&local), &size);
  port_ = ntohs(local.sin_port);
  size = sizeof buffer_bytes_;
  getsockopt(socket_, SOL_SOCKET, SO_RCVBUF, &buffer_bytes_, &size);
}

UdpInbox::~UdpInbox() { close(socket_); }

std::vector<Datagram> UdpInbox::Receive(double wait_s) {
  pollfd waiting{socket_, POLLIN, 0};
  poll(&waiting, 1, static_cast<int>(1e3 * wait_s));

  struct Slot {
    iovec payload;
    sockaddr_in sender;
    alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(timespec))> notes;
  };
  std::array<Slot, kBatch> slots{};
  std::array<mmsghdr, kBatch> messages{};
  for (std::size_t index = 0; index < kBatch; ++index) {
    Slot& slot = slots[index];
    slot.payload = {&payloads_[index * kLargestDatagram], kLargestDatagram};
    msghdr& message = messages[index].msg_hdr;
    message.msg_name = &slot.sender;
    message.msg_namelen = sizeof slot.sender;
    message.msg_iov = &slot.payload;
    message.msg_iovlen = 1;
    message.msg_control = slot.notes.data();
    message.msg_controllen = slot.notes.size();
  }
  const double asked_s = SteadyTime();
  const int count = recvmmsg(socket_, messages.data(), kBatch, MSG_DONTWAIT, nullptr);
  const double steady_s = SteadyTime();
  const double wall_s = WallTime();
  std::vector<Datagram> datagrams(std::max(count, 0));
  for (std::size_t index = 0; index < datagrams.size(); ++index) {
    datagrams[index] = {steady_s - AgeOf(messages[index].msg_hdr, wall_s, steady_s - empty_at_s_),
                        ntohl(slots[index].sender.sin_addr.s_addr),
                        port_,
                        {&payloads_[index * kLargestDatagram], messages[index].msg_len}};
  }
  if (datagrams.size() < kBatch) empty_at_s_ = asked_s;
  return datagrams;
}

}  // namespace screeway
