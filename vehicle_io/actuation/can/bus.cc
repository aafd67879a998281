// SocketCAN, and the choice between it and slcan.
#include "vehicle_io/actuation/can/bus.h"

#include <linux/can.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <sys/socket.h>

#include "common/input_error.h"
#include "common/io/bytes.h"
#include "vehicle_io/links/device_link.h"

namespace screeway {
namespace {

class CanSocket : public DeviceLink {
 public:
  CanSocket(const std::string& address, std::string interface)
      : DeviceLink(address), interface_(std::move(interface)) {}

 private:
  void Open() override {
    sockaddr_can where{};
    where.can_family = AF_CAN;
    where.can_ifindex = static_cast<int>(if_nametoindex(interface_.c_str()));
    if (where.can_ifindex == 0) return Close("is not there; is it plugged in?");
    descriptor_ = socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW);
    if (descriptor_ < 0) return CloseForError();
    const can_err_mask_t errors = CAN_ERR_BUSOFF | CAN_ERR_RESTARTED;
    setsockopt(descriptor_, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, &errors, sizeof errors);
    if (bind(descriptor_, reinterpret_cast<sockaddr*>(&where), sizeof where) != 0) CloseForError();
  }

  std::string interface_;
};

class SocketCan : public CanBus {
 public:
  explicit SocketCan(std::unique_ptr<Link> link) : link_(std::move(link)) {}

  std::vector<CanFrame> Receive(double now_s) override {
    const std::string bytes = link_->Read(now_s);
    std::vector<CanFrame> frames;
    for (std::size_t at = 0; at + sizeof(can_frame) <= bytes.size(); at += sizeof(can_frame)) {
      const auto frame = Load<can_frame>(bytes, at);
      const bool is_error = (frame.can_id & CAN_ERR_FLAG) != 0;
      if (!is_error || (frame.can_id & CAN_ERR_RESTARTED) != 0) bus_off_ = false;
      if (is_error && (frame.can_id & CAN_ERR_BUSOFF) != 0) bus_off_ = true;
      if ((frame.can_id & (CAN_RTR_FLAG | CAN_ERR_FLAG)) != 0 || frame.len > CAN_MAX_DLEN) continue;
      frames.push_back({frame.can_id & CAN_EFF_MASK, (frame.can_id & CAN_EFF_FLAG) != 0,
                        std::string(frame.data, frame.data + frame.len)});
    }
    return frames;
  }

  void Send(double now_s, const std::vector<CanFrame>& frames) override {
    for (const CanFrame& each : frames) {
      can_frame frame{};
      frame.can_id = each.id | (each.extended ? CAN_EFF_FLAG : 0);
      frame.len = each.data.copy(reinterpret_cast<char*>(frame.data), CAN_MAX_DLEN);
      std::string bytes;
      Append(bytes, frame);
      link_->Write(now_s, bytes);
    }
  }

  const Link& link() const override { return *link_; }

  std::string Trouble() const override {
    if (!bus_off_) return link_->Trouble();
    return link_->Address() +
           " is bus-off: check the wiring, the termination and the bit rate. It stays so unless it "
           "was brought up with restart-ms 100";
  }

 private:
  std::unique_ptr<Link> link_;
  bool bus_off_ = false;
};

}  // namespace

std::unique_ptr<CanBus> OpenSocketCan(std::unique_ptr<Link> link) {
  return std::make_unique<SocketCan>(std::move(link));
}

std::unique_ptr<CanBus> OpenCanBus(const std::string& address, unsigned bitrate_kbit_s) {
  const std::string where = address.substr(address.find(':') + 1);
  if (address.starts_with("slcan:")) return OpenSlcan(OpenLink(where), bitrate_kbit_s);
  if (address.starts_with("socketcan:") && !where.empty() && where.size() < IFNAMSIZ) {
    return OpenSocketCan(std::make_unique<CanSocket>(address, where));
  }
  throw InputError("'" + address +
                   "' is no CAN address; write socketcan:can0 or slcan:/dev/ttyACM0:115200");
}

}  // namespace screeway
