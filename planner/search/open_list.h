#pragma once

#include <algorithm>
#include <vector>

#include "planner/search/graph.h"

namespace screeway {

// A priority queue of cells, least key first, and of equal keys the greatest rank.
//
// Entries wait unsorted in buckets by key, and only the lowest bucket is kept in order, as a heap.
// So an entry that is outdated before its turn costs next to nothing. Entries are never searched
// for. Instead the owner gives a function, bool refresh(Entry&), which says whether an entry still
// counts and may bring its key up to date.
class OpenList {
 public:
  struct Entry {
    Cost key;
    Cost rank;
    Cell cell;

    friend auto operator<=>(const Entry&, const Entry&) = default;
  };

  [[gnu::always_inline]] void Push(Entry entry) {
    const auto bucket =
        static_cast<int>(std::clamp<Cost>((entry.key - base_) >> kBucketShift, 0, kBeyond));
    if (bucket < current_) GoBackTo(bucket);
    if (bucket == current_) {
      heap_.emplace_back();
      SiftUp(heap_.size() - 1, entry);
    } else {
      File(entry, bucket);
    }
  }

  // Null if no entry counts. Valid until the next change.
  template <class Refresh>
  const Entry* Top(Refresh refresh) {
    while (!heap_.empty() || filed_ > 0) {
      if (heap_.empty()) {
        for (int link = OpenNextBucket(); link != kNone;) {
          Entry entry = Unfile(link);
          if (refresh(entry)) Push(entry);
        }
        continue;
      }
      Entry entry = heap_.front();
      const bool counts = refresh(entry);
      if (counts && entry.key == heap_.front().key) return &heap_.front();
      Pop();
      if (counts) Push(entry);
    }
    return nullptr;
  }

  // Removes the entry that Top returned.
  Cell Pop();

  // Refreshes every entry. Needed when keys may have fallen, which Top would not notice.
  template <class Refresh>
  void Reorder(Refresh refresh) {
    for (Entry entry : TakeAll()) {
      if (refresh(entry)) Push(entry);
    }
  }

  // Keeps outdated and repeated entries from piling up where the search never comes.
  template <class Refresh>
  void Tidy(Refresh refresh) {
    if (filed_ < untidy_size_) return;
    Reorder(refresh);
    DropRepeats();
  }

 private:
  static constexpr int kBucketShift = 18;  // About a 14th of a cell.
  static constexpr int kBeyond = 8192;     // The bucket for all the keys that are too high.
  static constexpr int kNone = -1;

  // The buckets are lists through one pool, whose free part is a list too.
  struct Link {
    Entry entry;
    int next;
  };

  // Without a branch, which could not be predicted.
  static bool IsBefore(const Entry& a, const Entry& b) {
    return a.key < b.key + static_cast<Cost>(a.rank > b.rank);
  }

  [[gnu::always_inline]] void SiftUp(std::size_t hole, Entry entry) {
    for (; hole > 0 && IsBefore(entry, heap_[(hole - 1) / 2]); hole = (hole - 1) / 2) {
      heap_[hole] = heap_[(hole - 1) / 2];
    }
    heap_[hole] = entry;
  }

  [[gnu::always_inline]] void File(Entry entry, int bucket) {
    if (free_ == kNone) GrowPool();
    const int link = std::exchange(free_, pool_[free_].next);
    pool_[link] = {entry, std::exchange(buckets_[bucket], link)};
    ++filed_;
  }

  // Frees the link, and moves on to the next.
  Entry Unfile(int& link) {
    Link& taken = pool_[link];
    link = std::exchange(taken.next, std::exchange(free_, link));
    --filed_;
    return taken.entry;
  }

  void GrowPool();
  void GoBackTo(int bucket);
  // Makes the next bucket that has entries the current one, and returns its list.
  int OpenNextBucket();
  std::vector<Entry> TakeAll();
  void DropRepeats();

  std::vector<Entry> heap_;  // Bucket `current_`. The buckets before it are empty.
  std::vector<int> buckets_ = std::vector<int>(kBeyond + 1, kNone);
  std::vector<Link> pool_;
  int free_ = kNone;
  int filed_ = 0;
  int current_ = 0;
  // Where the keys of the first bucket begin. That bucket also takes any lower key.
  Cost base_ = 0;
  int untidy_size_ = 1 << 16;
};

}  // namespace screeway
