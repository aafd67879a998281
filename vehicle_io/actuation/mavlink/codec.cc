#include "vehicle_io/actuation/mavlink/codec.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "common/io/bytes.h"

namespace screeway::mavlink {
namespace {

constexpr char kStartV1 = '\xFE';
constexpr char kStartV2 = '\xFD';
constexpr std::size_t kSignatureBytes = 13;
// No message here has more bytes of extension fields than this.
constexpr std::size_t kMaxExtensionBytes = 32;

// CRC-16/MCRF4XX of a frame without its first byte, and then of the message's own constant.
std::uint16_t Checksum(std::string_view frame, const Spec& spec) {
  std::uint16_t crc = 0xFFFF;
  const auto add = [&](std::uint8_t byte) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ ((crc & 1) != 0 ? 0x8408 : 0);
  };
  std::ranges::for_each(frame.substr(1), add);
  add(spec.crc_extra);
  return crc;
}

Spec SpecOf(const Message& message) {
  return std::visit([](const auto& kind) { return kind.kSpec; }, message);
}

template <std::size_t kIndex = 0>
std::optional<Message> BlankMessage(std::uint32_t id) {
  if constexpr (kIndex < std::variant_size_v<Message>) {
    using Kind = std::variant_alternative_t<kIndex, Message>;
    static_assert(Kind::kSpec.size <= sizeof(Kind));
    return Kind::kSpec.id == id ? Message(Kind{}) : BlankMessage<kIndex + 1>(id);
  }
  return std::nullopt;
}

}  // namespace

std::string Encode(const Packet& packet) {
  const Spec spec = SpecOf(packet.message);
  std::string payload;
  std::visit([&](const auto& kind) { Append(payload, kind); }, packet.message);
  payload.resize(spec.size);
  while (payload.size() > 1 && payload.back() == '\0') payload.pop_back();

  std::string frame(1, kStartV2);
  Append(frame, std::array<std::uint8_t, 6>{static_cast<std::uint8_t>(payload.size()), 0, 0,
                                            packet.sequence, packet.system, packet.component});
  Append(frame, spec.id);
  frame.pop_back();
  frame += payload;
  Append(frame, Checksum(frame, spec));
  return frame;
}

std::vector<Packet> Decoder::Feed(std::string_view bytes) {
  pending_ += bytes;
  std::vector<Packet> packets;
  std::string_view rest = pending_;
  while (const std::size_t taken = Take(rest, packets)) rest.remove_prefix(taken);
  pending_.erase(0, pending_.size() - rest.size());
  return packets;
}

std::size_t Decoder::Take(std::string_view bytes, std::vector<Packet>& packets) {
  const auto at = [&](std::size_t offset) { return Load<std::uint8_t>(bytes, offset); };
  const auto skip_a_byte = [&] {
    in_step_ = false;
    return 1;
  };
  if (bytes.empty()) return 0;
  if (bytes[0] != kStartV1 && bytes[0] != kStartV2) return skip_a_byte();
  const bool v2 = bytes[0] == kStartV2;
  const std::size_t header = v2 ? 10 : 6;
  if (bytes.size() < header) return 0;
  if (v2 && at(2) > 1) return skip_a_byte();

  const std::size_t end = header + at(1);
  const std::size_t size = end + 2 + (v2 && at(2) == 1 ? kSignatureBytes : 0);
  std::optional<Message> message = BlankMessage(v2 ? Load<std::uint32_t>(bytes, 6) >> 8 : at(5));
  // The checksum of an unknown message cannot be checked, so its length is trusted only straight
  // after a good frame.
  if (!message) return !in_step_ ? 1 : bytes.size() < size ? 0 : size;
  const Spec spec = SpecOf(*message);
  if (at(1) > spec.size + kMaxExtensionBytes && !in_step_) return 1;
  if (bytes.size() < size) return 0;
  if (Load<std::uint16_t>(bytes, end) != Checksum(bytes.substr(0, end), spec)) return skip_a_byte();

  std::string payload(bytes.substr(header, std::min(at(1), spec.size)));
  payload.resize(sizeof(Message));
  std::visit([&]<class Kind>(Kind& kind) { kind = Load<Kind>(payload, 0); }, *message);
  const std::size_t sequence = v2 ? 4 : 2;
  packets.push_back({at(sequence + 1), at(sequence + 2), at(sequence), *message});
  in_step_ = true;
  return size;
}

}  // namespace screeway::mavlink
