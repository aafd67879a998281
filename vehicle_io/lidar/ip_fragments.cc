#include "vehicle_io/lidar/ip_fragments.h"

#include <algorithm>
#include <cmath>

namespace screeway {
namespace {

constexpr std::size_t kUnit = 8;
constexpr std::size_t kMaxBytes = 65535;
constexpr std::size_t kMaxPartials = 64;
// IP ids are reused, and an old fragment must not complete a new datagram.
constexpr double kExpiryS = 2;

std::size_t Units(std::size_t bytes) { return (bytes + kUnit - 1) / kUnit; }

}  // namespace

std::optional<std::string> IpFragments::Add(const Key& key, std::size_t offset, bool last,
                                            std::string_view bytes, double time_s) {
  const std::size_t end = offset + bytes.size();
  if (end > kMaxBytes || (!last && end % kUnit != 0)) return std::nullopt;
  MakeRoom(time_s);
  Partial& partial = partials_[key];
  partial.time_s = time_s;
  if (last) partial.size = end;
  partial.bytes.resize(std::max(partial.bytes.size(), end));
  partial.bytes.replace(offset, bytes.size(), bytes);
  partial.filled.resize(Units(partial.bytes.size()));
  for (std::size_t unit = offset / kUnit; unit < Units(end); ++unit) {
    if (!partial.filled[unit]) ++partial.filled_count;
    partial.filled[unit] = true;
  }
  if (partial.size != partial.bytes.size() || partial.filled_count != Units(partial.size)) {
    return std::nullopt;
  }
  return std::move(partials_.extract(key).mapped().bytes);
}

void IpFragments::MakeRoom(double time_s) {
  const auto age = [&](const auto& entry) { return std::abs(time_s - entry.second.time_s); };
  std::erase_if(partials_, [&](const auto& entry) { return age(entry) > kExpiryS; });
  if (partials_.size() > kMaxPartials) {
    partials_.erase(std::ranges::max_element(partials_, {}, age));
  }
}

}  // namespace screeway
