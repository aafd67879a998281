#include "vehicle_io/lidar/livox_starter.h"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <utility>

#include "common/input_error.h"
#include "common/io/bytes.h"

namespace screeway {
namespace {

constexpr double kRetrySeconds = 1;
// The ports from which the lidar sends.
constexpr std::uint16_t kPointSource = 56300;
constexpr std::uint16_t kImuSource = 56400;

std::string Destination(const std::string& host, int port, std::uint16_t source) {
  in_addr address{};
  if (inet_pton(AF_INET, host.c_str(), &address) != 1 || address.s_addr == 0) {
    throw InputError(fmt::format(
        "the Mid-360 cannot be told to send to {}; give this computer's IP address on its network",
        host));
  }
  std::string bytes;
  Append(bytes, address.s_addr);
  Append<std::uint16_t>(bytes, port);
  Append(bytes, source);
  return bytes;
}

}  // namespace

LivoxStarter::LivoxStarter(std::unique_ptr<Link> link, const std::string& host, int point_port,
                           int imu_port)
    : link_(std::move(link)) {
  request_.settings = {
      {LivoxCommand::kPointFormat, std::string(1, LivoxPacket::kMillimetres)},
      {LivoxCommand::kPointDestination, Destination(host, point_port, kPointSource)},
      {LivoxCommand::kImuDestination, Destination(host, imu_port, kImuSource)},
      {LivoxCommand::kWorkMode, std::string(1, LivoxCommand::kSampling)},
      {LivoxCommand::kImuEnabled, std::string(1, 1)}};
}

void LivoxStarter::Tend(double now_s, bool sweeps_come) {
  const std::optional<LivoxCommand> answer = LivoxCommand::Parse(link_->Read(now_s));
  if (answer && answer->is_answer && answer->sequence == request_.sequence) {
    answered_ = true;
    trouble_ = answer->result == 0
                   ? ""
                   : fmt::format("the lidar refuses its setting {:#06x}, with the code {:#04x}",
                                 answer->refused_key, answer->result);
  }
  if ((sweeps_come && answered_) || (asked_s_ && now_s < *asked_s_ + kRetrySeconds)) return;
  if (!std::exchange(answered_, false)) trouble_ = "no lidar answers at " + link_->Address();
  ++request_.sequence;
  link_->Write(now_s, request_.Bytes());
  asked_s_ = now_s;
}

}  // namespace screeway
