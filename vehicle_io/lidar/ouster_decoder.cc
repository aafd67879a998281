#include "vehicle_io/lidar/ouster_decoder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/geometry.h"
#include "common/io/bytes.h"

namespace screeway {
namespace {

constexpr std::uint64_t kOldFirmwareFiller = 0xDEADBEEF0000C0DE;
// A larger jump in the frame id means that the sensor has restarted.
constexpr int kMostLostFrames = 100;
constexpr double kLongestSweepTurns = 2;

ImuSample LegacyImuSample(std::string_view packet, double arrival_s) {
  ImuSample sample{1e-9 * static_cast<double>(Load<std::uint64_t>(packet, 16)), arrival_s,
                   Load<std::array<float, 3>>(packet, 36), Load<std::array<float, 3>>(packet, 24)};
  for (float& rate : sample.turn_rates_rad_s) rate *= static_cast<float>(Radians(1));
  return sample;
}

}  // namespace

OusterDecoder::OusterDecoder(OusterMetadata metadata)
    : metadata_(std::move(metadata)),
      format_(metadata_),
      layout_(std::make_shared<LidarLayout>(metadata_.optics)),
      places_(layout_->columns(), -1) {
  int latest_packet = -1;
  for (int column = 0; column < layout_->columns(); ++column) {
    if (!metadata_.InWindow(column)) continue;
    const int packet = column / metadata_.columns_per_packet;
    if (std::exchange(latest_packet, packet) != packet) received_.push_back(false);
    places_[column] = static_cast<int>(received_.size()) - 1;
  }
}

void OusterDecoder::Add(std::string_view packet, double arrival_s) {
  if (packet.size() == OusterFormat::kImuBytes) return AddImu(LegacyImuSample(packet, arrival_s));
  set_remark(format_.Misfit(packet));
  if (!remark().empty() || !PassesCrc(packet)) {
    ++tally().damaged;
    return;
  }
  std::vector<OusterFormat::Column> columns;
  for (int index = 0; index < metadata_.columns_per_packet; ++index) {
    const OusterFormat::Column column = format_.ColumnOf(packet, index);
    if (column.valid && places_[column.id] >= 0) columns.push_back(column);
  }
  if (columns.empty()) return;
  if (!FollowSequence(format_.FrameId(packet), places_[columns.front().id])) {
    ++tally().late;
    return;
  }
  ++tally().decoded;
  for (const OusterFormat::Column& column : columns) AddColumn(column, arrival_s);
  if (std::ranges::count(received_, false) == 0) FinishSweep();
}

void OusterDecoder::Flush() {
  FinishSweep();
  frame_id_.reset();
}

// Firmware that has no CRC puts the same filler in every packet.
bool OusterDecoder::PassesCrc(std::string_view packet) {
  if (metadata_.header != OusterHeader::kStandard) return true;
  const auto footer = Load<std::uint64_t>(packet, packet.size() - 8);
  const bool filler =
      std::exchange(footer_, footer) == footer || footer == 0 || footer == kOldFirmwareFiller;
  if (filler && !has_crc_) return true;
  if (footer != OusterCrc(packet)) return false;
  has_crc_ = true;
  return true;
}

bool OusterDecoder::FollowSequence(std::uint32_t frame_id, int place) {
  const std::int64_t frames = frame_id_ ? format_.FramesBetween(*frame_id_, frame_id) : 0;
  // A frame that is further back, and comes from its start, is of a sensor that has started anew.
  const bool overtaken = frames == -1 || (frames < 0 && frames >= -kMostLostFrames && place > 0);
  if (overtaken || (frame_id_ == frame_id && received_[place])) return false;
  if (frame_id_ != frame_id) {
    FinishSweep();
    const bool follows = frames > 0 && frames <= kMostLostFrames;
    furthest_place_ = follows ? furthest_place_ - frames * std::ssize(received_) : place - 1;
    received_.assign(received_.size(), false);
    frame_id_ = frame_id;
  }
  received_[place] = true;
  // A packet that was overtaken within its frame has been counted as lost.
  tally().lost = std::max<std::int64_t>(
      0, tally().lost + (place > furthest_place_ ? place - furthest_place_ - 1 : -1));
  furthest_place_ = std::max<std::int64_t>(furthest_place_, place);
  return true;
}

void OusterDecoder::AddColumn(const OusterFormat::Column& column, double arrival_s) {
  const OusterProfile& profile = metadata_.profile;
  const double rate_hz = metadata_.optics.rate_hz;
  const double time_s = 1e-9 * static_cast<double>(column.time_ns);
  // The times within a sweep must agree, even while the sensor's clock is being set.
  if (std::abs(time_s - sweep().sensor_start_s) * rate_hz > kLongestSweepTurns) FinishSweep();
  sweep().layout = layout_;
  sweep().returns = profile.returns;
  sweep().frame_id = frame_id_;
  auto echo = AddFiring({time_s, 1.0 * column.id / layout_->columns(), rate_hz}, arrival_s).begin();
  for (std::size_t which = 0; which < static_cast<std::size_t>(profile.returns); ++which) {
    for (int beam = 0; beam < layout_->beams(); ++beam) {
      const std::size_t at = beam * profile.pixel_bytes + 4 * which;
      *echo++ = {
          (Load<std::uint32_t>(column.pixels, at) & profile.range_mask) * profile.range_unit_mm,
          Load<std::uint8_t>(column.pixels, at + profile.intensity_at)};
    }
  }
}

}  // namespace screeway
