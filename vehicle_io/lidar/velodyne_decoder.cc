#include "vehicle_io/lidar/velodyne_decoder.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace screeway {
namespace {

using Packet = VelodynePacket;
using HeldPackets = std::vector<std::pair<std::string, double>>;

constexpr std::size_t kPacketsToIdentify = 8;
constexpr double kPeriodTolerance = 0.08;
constexpr std::uint8_t kVlp32AOrB = 0x23;
constexpr double kRateGain = 0.02;
constexpr double kRateTolerance = 0.1;
constexpr double kLongestSweepS = 0.5;
// A stamp that steps further back, or further on, than these limits means that the clock has been
// set.
constexpr std::int64_t kLatestUs = 100'000;
constexpr std::int64_t kLongestLossUs = 10'000'000;
constexpr int kShortestWindowGap = 4;  // In packets.
constexpr int kWindowTolerance = 1000;

std::int64_t Elapsed(std::int64_t from_us, std::int64_t to_stamp_us) {
  return std::llround(std::remainder(static_cast<double>(to_stamp_us - from_us), Packet::kHourUs));
}

// The time that the head takes to advance by one block's step, which lost packets do not change.
double BlockPeriod(const HeldPackets& held) {
  std::vector<double> periods_s;
  for (std::size_t index = 1; index < held.size(); ++index) {
    const Packet before = *Packet::Parse(held[index - 1].first);
    const Packet after = *Packet::Parse(held[index].first);
    const int advance = Packet::Advance(before.azimuth(0), after.azimuth(0));
    const double elapsed_s =
        1e-6 * static_cast<double>(Elapsed(before.stamp_us(), after.stamp_us()));
    if (advance > 0 && elapsed_s > 0) periods_s.push_back(elapsed_s * before.step() / advance);
  }
  std::ranges::sort(periods_s);
  return periods_s.empty() ? 0 : periods_s[periods_s.size() / 2];
}

// The timing outweighs the product byte, which early VLP-16s took over from the HDL-32E.
const VelodyneModel* Identify(std::uint8_t product, double block_period_s) {
  const VelodyneModel* stated = nullptr;
  const VelodyneModel* timed = nullptr;
  for (const VelodyneModel& model : VelodyneModels()) {
    const bool fits = std::abs(block_period_s / model.block_period_s - 1) < kPeriodTolerance;
    if (model.product == product) stated = &model;
    if (fits && (timed == nullptr || stated == &model)) timed = &model;
  }
  // The VLP-32A and VLP-32B have the timing of a VLP-32C, but other beam angles.
  if (product == kVlp32AOrB && timed != nullptr && timed->beams() == 32) return nullptr;
  return timed != nullptr ? timed : stated;
}

}  // namespace

void VelodyneDecoder::Add(std::string_view bytes, double arrival_s) {
  if (bytes.size() == Packet::kPositionBytes) return;
  const std::optional<Packet> packet = Packet::Parse(bytes);
  if (!packet) {
    ++tally().damaged;
  } else if (identified_) {
    Decode(*packet, arrival_s);
  } else {
    held_.emplace_back(bytes, arrival_s);
    if (held_.size() == kPacketsToIdentify) DecodeHeldPackets();
  }
}

void VelodyneDecoder::Flush() {
  if (!held_.empty()) DecodeHeldPackets();
  FinishSweep();
  if (gap_) tally().lost += gap_->packets;
  gap_.reset();
  azimuth_.reset();
}

void VelodyneDecoder::DecodeHeldPackets() {
  const HeldPackets held = std::exchange(held_, {});
  const Packet first = *Packet::Parse(held.front().first);
  const VelodyneModel* found = Identify(first.product(), BlockPeriod(held));
  if (model_ == nullptr && found == nullptr) {
    tally().damaged += std::ssize(held);
    set_remark(fmt::format(
        "neither the timing of the Velodyne packets nor their product byte (0x{:02X}) is of a "
        "known model; name it with --model: vlp-16, vlp-16-hi-res, vlp-32c or hdl-32e",
        first.product()));
    return;
  }
  set_remark("");
  if (model_ == nullptr) {
    model_ = found;
    if (found->product != first.product()) {
      set_remark(
          fmt::format("the packets misstate their model; by their timing it is {}", found->name));
    }
  } else if (found != nullptr && found->block_period_s != model_->block_period_s) {
    set_remark(
        fmt::format("decoding as {}, but the packets look like {}", model_->name, found->name));
  }
  identified_ = true;
  time_us_ = first.stamp_us();
  for (const auto& [bytes, arrival_s] : held) Decode(*Packet::Parse(bytes), arrival_s);
}

void VelodyneDecoder::Decode(const Packet& packet, double arrival_s) {
  if (!FollowClock(packet)) {
    ++tally().late;
    return;
  }
  ++tally().decoded;
  const double turns_per_s = packet.step() / Packet::kFullTurn / model_->block_period_s;
  FollowRate(turns_per_s);
  const double sweep_s = static_cast<double>(sweep().firings.size()) * model_->firing_period_s();
  if (sweep().returns != packet.returns() || sweep_s > kLongestSweepS) FinishSweep();
  for (int set = 0; set < packet.sets(); ++set) {
    if (azimuth_ && packet.azimuth(set) < *azimuth_) FinishSweep();
    azimuth_ = packet.azimuth(set);
    AddSet(packet, set, turns_per_s, arrival_s);
  }
}

bool VelodyneDecoder::FollowClock(const Packet& packet) {
  const std::int64_t elapsed_us = Elapsed(time_us_, packet.stamp_us());
  if (!azimuth_) {
    time_us_ += elapsed_us;
    return true;
  }
  const int advance = Packet::Advance(*azimuth_, packet.azimuth(0));
  const bool adjoins = advance > 0 && advance < 2 * packet.step();
  if (!adjoins && elapsed_us <= 0 && elapsed_us > -kLatestUs) return false;
  time_us_ += elapsed_us;
  const double elapsed_s = 1e-6 * static_cast<double>(elapsed_us);
  if (elapsed_s < 0 || elapsed_s * layout_->optics().rate_hz > 1) FinishSweep();
  const bool lost = !adjoins && elapsed_us < kLongestLossUs;
  CountMissing(lost ? std::llround(elapsed_s / (packet.sets() * model_->block_period_s)) - 1 : 0);
  return true;
}

void VelodyneDecoder::CountMissing(std::int64_t packets) {
  const bool long_gap = packets >= kShortestWindowGap;
  if (!long_gap) tally().lost += std::max<std::int64_t>(packets, 0);
  bool again = false;
  if (gap_) {
    const double turns = 1e-6 * static_cast<double>(time_us_ - gap_->time_us) * mean_rate_hz_;
    again =
        long_gap && std::abs(turns - 1) < 0.5 &&
        std::abs(std::remainder(*azimuth_ - gap_->azimuth, Packet::kFullTurn)) < kWindowTolerance;
    if (!long_gap && std::abs(turns) < 1.5) return;
    if (!again) tally().lost += gap_->packets;
    gap_.reset();
  }
  if (long_gap) gap_ = Gap{*azimuth_, time_us_, again ? 0 : packets};
}

// The layout is for a whole number of turns a second, and changes only if the motor is set anew.
void VelodyneDecoder::FollowRate(double rate_hz) {
  rate_hz = std::clamp(rate_hz, VelodyneModel::kSlowestHz, VelodyneModel::kFastestHz);
  mean_rate_hz_ = layout_ ? std::lerp(mean_rate_hz_, rate_hz, kRateGain) : rate_hz;
  if (layout_ && std::abs(mean_rate_hz_ / layout_->optics().rate_hz - 1) < kRateTolerance) return;
  layout_ = std::make_shared<LidarLayout>(model_->OpticsAt(std::round(mean_rate_hz_)));
}

void VelodyneDecoder::AddSet(const Packet& packet, int set, double turns_per_s, double arrival_s) {
  sweep().layout = layout_;
  sweep().returns = packet.returns();
  const int beams = model_->beams();
  const auto echo_at = [&](int block, int slot) {
    const std::uint32_t range_mm = packet.range(block, slot) * model_->range_unit_mm;
    return LidarSweep::Echo{range_mm, packet.intensity(block, slot)};
  };
  for (int firing = 0; firing < model_->firings_per_block(); ++firing) {
    const double delay_s = firing * model_->firing_period_s();
    const auto echoes = AddFiring(
        {1e-6 * static_cast<double>(time_us_) + set * model_->block_period_s + delay_s,
         1.0 * packet.azimuth(set) / Packet::kFullTurn + delay_s * turns_per_s, turns_per_s},
        arrival_s);
    for (int beam = 0; beam < beams; ++beam) {
      echoes[beam] = echo_at(set * packet.returns(), firing * beams + beam);
      if (packet.returns() == 1) continue;
      // A lone echo is sent in both blocks.
      const LidarSweep::Echo other = echo_at(2 * set + 1, firing * beams + beam);
      if (other.range_mm == echoes[beam].range_mm) continue;
      echoes[echoes[beam].range_mm == 0 ? beam : beams + beam] = other;
    }
  }
}

}  // namespace screeway
