#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <span>
#include <vector>

namespace screeway {

// The cube of the unit lattice that holds the point. It must lie within the range of an int.
inline Eigen::Array3i VoxelOf(const Eigen::Vector3f& point) {
  const Eigen::Array3i truncated = point.array().cast<int>();
  return truncated - (point.array() < truncated.cast<float>()).cast<int>();
}

// A value for each of some voxels, in the order of their insertion. It is a hash table with open
// addressing, since std::unordered_map's allocations would take longer than the matching itself.
template <class Value>
class VoxelTable {
 public:
  struct Entry {
    Eigen::Array3i voxel;
    Value value;
  };

  VoxelTable() : slots_(kFewestSlots, kEmpty) {}

  std::span<const Entry> entries() const { return entries_; }

  // Null if there is none.
  const Value* Find(const Eigen::Array3i& voxel) const {
    const std::uint32_t index = slots_[SlotOf(voxel)];
    return index == kEmpty ? nullptr : &entries_[index].value;
  }

  Value& operator[](const Eigen::Array3i& voxel) {
    std::uint32_t& slot = slots_[SlotOf(voxel)];
    if (slot != kEmpty) return entries_[slot].value;
    slot = static_cast<std::uint32_t>(entries_.size());
    entries_.push_back({voxel, Value()});
    if (2 * entries_.size() > slots_.size()) Index(2 * slots_.size());
    return entries_.back().value;
  }

  template <class Predicate>
  void EraseIf(Predicate unwanted) {
    std::erase_if(entries_, unwanted);
    Index(slots_.size());
  }

  void Clear() {
    entries_.clear();
    Index(slots_.size());
  }

 private:
  static constexpr std::uint32_t kEmpty = UINT32_MAX;
  static constexpr std::size_t kFewestSlots = 1024;

  // The slot that holds the voxel, or else the one that would.
  std::size_t SlotOf(const Eigen::Array3i& voxel) const {
    const std::uint64_t hash = static_cast<std::uint64_t>(voxel.x()) * 0x9E3779B97F4A7C15 +
                               static_cast<std::uint64_t>(voxel.y()) * 0xC2B2AE3D27D4EB4F +
                               static_cast<std::uint64_t>(voxel.z()) * 0xD6E8FEB86659FD93;
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = (hash >> 36) & mask;
    while (slots_[slot] != kEmpty && (entries_[slots_[slot]].voxel != voxel).any())
      slot = (slot + 1) & mask;
    return slot;
  }

  void Index(std::size_t slots) {
    slots_.assign(slots, kEmpty);
    for (std::uint32_t k = 0; k < entries_.size(); ++k) slots_[SlotOf(entries_[k].voxel)] = k;
  }

  std::vector<std::uint32_t> slots_;  // Their number is a power of two.
  std::vector<Entry> entries_;
};

}  // namespace screeway
