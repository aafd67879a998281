#include "vehicle_io/hardware/nmea_device.h"

namespace screeway {
namespace {

constexpr double kEpochEndsAfterSeconds = 0.5;
constexpr double kSilentSeconds = 2;
// The most sentences in an epoch, for a device that never sends the time.
constexpr std::size_t kLongestEpoch = 100;
constexpr std::size_t kBurstBytes = 64;
constexpr double kBurstPeriodSeconds = 0.02;
// A longer backlog of corrections is stale, and is dropped.
constexpr std::size_t kMostUnsentBytes = 32 << 10;

}  // namespace

NmeaDevice::Heard NmeaDevice::Poll(double now_s) {
  Heard heard;
  if (sentence_s_ && now_s - *sentence_s_ > kEpochEndsAfterSeconds) EndEpoch(heard);
  const std::string bytes = link_->Read(now_s);
  if (!bytes.empty()) byte_s_ = now_s;
  for (const NmeaReport& report : decoder_.Feed(bytes)) {
    const std::optional<double> time_s = report.fix.device_time_s;
    if ((time_s && time_s != epoch_time_s_) || epoch_.size() == kLongestEpoch) EndEpoch(heard);
    if (time_s) epoch_time_s_ = time_s;
    epoch_.push_back(report);
    heard.sentences.push_back(report.fix);
    sentence_s_ = now_s;
  }
  if (!unsent_.empty() && now_s >= sent_s_ + kBurstPeriodSeconds) {
    link_->Write(now_s, std::string_view{unsent_}.substr(0, kBurstBytes));
    unsent_.erase(0, kBurstBytes);
    sent_s_ = now_s;
  }
  return heard;
}

void NmeaDevice::Send(std::string_view bytes) {
  if (unsent_.size() > kMostUnsentBytes) unsent_.clear();
  unsent_ += bytes;
}

std::string NmeaDevice::Trouble(double now_s) const {
  const auto recent = [&](std::optional<double> time_s) {
    return time_s && now_s - *time_s < kSilentSeconds;
  };
  if (std::string trouble = link_->Trouble(); !trouble.empty() || recent(sentence_s_))
    return trouble;
  return link_->Address() + (recent(byte_s_) ? " gives no GGA, RMC, NAV-PVT, heading or attitude; "
                                               "check its baud rate and its outputs"
                                             : " is silent");
}

void NmeaDevice::EndEpoch(Heard& heard) {
  for (const NmeaReport& merged : MergeEpochs(epoch_)) heard.epochs.push_back(merged.fix);
  epoch_.clear();
}

}  // namespace screeway
