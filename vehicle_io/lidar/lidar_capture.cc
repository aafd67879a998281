#include "vehicle_io/lidar/lidar_capture.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/input_error.h"
#include "vehicle_io/lidar/lidar_survey.h"
#include "vehicle_io/lidar/velodyne_packet.h"

namespace screeway {
namespace {

constexpr std::size_t kMostStreamsNamed = 8;

}  // namespace

LidarCapture::LidarCapture(const std::filesystem::path& file, const std::string& model,
                           const std::filesystem::path& metadata)
    : name_(file.string()), reader_(file) {
  FoundLidar found = FindLidar(file, model, metadata);
  stream_ = {found.source, found.port};
  decoder_ = std::move(found.decoder);
}

std::optional<LidarCapture::Item> LidarCapture::Next() {
  while (true) {
    if (std::optional<LidarSweep> sweep = decoder_->Take()) {
      any_sweep_ = true;
      return std::move(*sweep);
    }
    if (ended_) break;
    const std::optional<Datagram> datagram = reader_.Next();
    if (!datagram) {
      ended_ = true;
      decoder_->Flush();
      continue;
    }
    const Stream stream(datagram->source, datagram->port);
    const std::string_view sentence = VelodyneSentence(datagram->payload);
    if (datagram->source == stream_.first && !sentence.empty() && sentence != sentence_) {
      sentence_ = sentence;
      return CapturedSentence{datagram->time_s, sentence_};
    }
    if (stream == stream_ || (datagram->source == stream_.first && IsLivoxImu(datagram->payload))) {
      decoder_->Add(datagram->payload, datagram->time_s);
    } else if (other_streams_.size() < kMostStreamsNamed &&
               std::ranges::count(other_streams_, stream) == 0 &&
               LooksLikeLidar(datagram->payload)) {
      other_streams_.push_back(stream);
    }
  }
  if (any_sweep_) return std::nullopt;
  const std::string& remark = decoder_->remark();
  throw InputError(fmt::format(
      "{}: {}", name_, remark.empty() ? "every lidar packet in it is damaged or empty" : remark));
}

std::vector<std::string> LidarCapture::Warnings() const {
  std::vector<std::string> warnings;
  const auto warn = [&](const std::string& text) { warnings.push_back(name_ + ": " + text); };
  if (!reader_.warning().empty()) warnings.push_back(reader_.warning());
  if (!decoder_->remark().empty()) warn(decoder_->remark());
  for (const auto& [source, port] : other_streams_) {
    warn(fmt::format("read the lidar at {} (port {}) and left out the one at {} (port {})",
                     AddressText(stream_.first), stream_.second, AddressText(source), port));
  }
  if (counts().damaged + counts().lost + counts().late > 0) {
    warn(fmt::format("lidar packets: {} decoded, {} damaged, {} lost, {} late or repeated",
                     counts().decoded, counts().damaged, counts().lost, counts().late));
  }
  return warnings;
}

}  // namespace screeway
