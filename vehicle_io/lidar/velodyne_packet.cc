#include "vehicle_io/lidar/velodyne_packet.h"

#include <algorithm>

#include "vehicle_io/links/printable.h"

namespace screeway {
namespace {

constexpr char kDualMode = 0x39;
// In 0.01 degree from one set to the next. A VLP-16 at its fastest advances by 80.
constexpr int kLongestStep = 200;
constexpr std::size_t kSentenceAt = 206;

}  // namespace

std::optional<VelodynePacket> VelodynePacket::Parse(std::string_view bytes) {
  if (bytes.size() != kBytes) return std::nullopt;
  VelodynePacket packet(bytes);
  bool paired = true;
  for (int block = 0; block < kBlocks; ++block) {
    // Real sensors do send a full turn in place of zero.
    if (Load<std::uint16_t>(bytes, kBlockBytes * block) != kBlockFlag ||
        packet.azimuth(block) > kFullTurn) {
      return std::nullopt;
    }
    paired = paired && packet.azimuth(block) == packet.azimuth(block & ~1);
  }
  // Old firmware does not state its mode.
  if (paired || bytes[kModeAt] == kDualMode) packet.returns_ = 2;

  int steps = 0;
  for (int set = 1; set < packet.sets(); ++set) {
    const int advance = Advance(packet.azimuth(set - 1), packet.azimuth(set));
    if (advance > kLongestStep) continue;
    packet.step_ += advance;
    ++steps;
  }
  // One leap may be the edge of the field of view; two are damage.
  if (steps < packet.sets() - 2) return std::nullopt;
  packet.step_ /= steps;
  return packet;
}

std::string_view VelodyneSentence(std::string_view packet) {
  if (packet.size() != VelodynePacket::kPositionBytes || packet[kSentenceAt] != '$') return {};
  packet.remove_prefix(kSentenceAt);
  return {packet.begin(), std::ranges::find_if_not(packet, IsPrintableAscii)};
}

}  // namespace screeway
