#include "vehicle_io/lidar/lidar_receiver.h"

#include <utility>

#include "vehicle_io/lidar/lidar_survey.h"

namespace screeway {
namespace {

// Longer than the pause that a narrow field of view makes at the slowest spin.
constexpr double kSilenceS = 0.5;
constexpr double kWaitS = 0.05;
constexpr std::size_t kMostSweeps = 64;

}  // namespace

LidarReceiver::LidarReceiver(const std::string& address, int port,
                             std::unique_ptr<LidarDecoder> decoder)
    : inbox_(address, port),
      decoder_(std::move(decoder)),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {}

std::vector<LidarSweep> LidarReceiver::Take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(sweeps_, {});
}

std::deque<ImuSample> LidarReceiver::TakeImu() {
  const std::lock_guard lock(mutex_);
  return std::exchange(imu_, {});
}

bool LidarReceiver::HasSweeps() const {
  const std::lock_guard lock(mutex_);
  return !sweeps_.empty();
}

LidarStatus LidarReceiver::Status() const {
  const std::lock_guard lock(mutex_);
  LidarStatus status = status_;
  status.last_packet_age_s = SteadyTime() - published_heard_s_;
  status.socket_buffer_bytes = inbox_.buffer_bytes();
  return status;
}

void LidarReceiver::Run(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    const double asked_s = SteadyTime();
    const std::vector<Datagram> datagrams = inbox_.Receive(kWaitS);
    for (const Datagram& datagram : datagrams) Decode(datagram);
    // Silence is measured up to the last datagram read, so that a thread that was held up does not
    // take its own delay for silence.
    const double read_until_s = datagrams.empty() ? asked_s : datagrams.back().time_s;
    if (source_ && read_until_s - heard_s_ > kSilenceS) {
      decoder_->Flush();
      source_.reset();
    }
    Publish(read_until_s);
  }
}

// The first address that sends good packets keeps the port until it falls silent.
void LidarReceiver::Decode(const Datagram& datagram) {
  if (source_ && source_ != datagram.source) {
    ++foreign_packets_;
    return;
  }
  const PacketCounts before = decoder_->counts();
  decoder_->Add(datagram.payload, datagram.time_s);
  const PacketCounts& after = decoder_->counts();
  if (after.damaged > before.damaged) return;
  if (after.decoded == before.decoded && !LooksLikeLidar(datagram.payload)) return;
  source_ = datagram.source;
  heard_s_ = datagram.time_s;
  arrivals_s_.push_back(datagram.time_s);
}

void LidarReceiver::Publish(double now_s) {
  while (!arrivals_s_.empty() && now_s - arrivals_s_.front() > kSilenceS) arrivals_s_.pop_front();
  const std::lock_guard lock(mutex_);
  while (std::optional<LidarSweep> sweep = decoder_->Take()) {
    if (sweeps_.size() == kMostSweeps) {
      sweeps_.erase(sweeps_.begin());
      ++status_.dropped_sweeps;
    }
    sweeps_.push_back(std::move(*sweep));
  }
  for (const ImuSample& sample : decoder_->TakeImu()) Enqueue(sample, imu_);
  status_.packets = decoder_->counts();
  status_.packet_rate_hz = static_cast<double>(arrivals_s_.size()) / kSilenceS;
  status_.source = source_.value_or(status_.source);
  status_.foreign_packets = foreign_packets_;
  status_.remark = decoder_->remark();
  published_heard_s_ = heard_s_;
}

}  // namespace screeway
