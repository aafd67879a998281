#pragma once

#include <filesystem>

#include "planner/store/map_sum.h"

namespace screeway {

// Whether the file begins as a map does, though it may be damaged. False if it cannot be read.
bool LooksLikeMapFile(const std::filesystem::path& file);

// Throws InputError, naming the file, unless it is a whole map. Of a growing file whose last save
// was cut short, it gives the map of the save before.
SavedMap LoadMapFile(const std::filesystem::path& file);

// The file holds the old map or the new one, whenever the process dies.
void SaveMapFile(const std::filesystem::path& file, SavedMap map);

// A map file to which each save adds only what changed. It is written afresh whenever the additions
// outweigh the map, so that its size and the total of its writes stay in proportion.
class GrowingMapFile {
 public:
  explicit GrowingMapFile(std::filesystem::path file) : file_(std::move(file)) {}

  // The first call's changes are the whole map. Save and Finish throw std::system_error; the file
  // then holds an earlier save, and the next one makes up for that.
  void Save(SavedMap changes);
  // Leaves the file as SaveMapFile does.
  void Finish(SavedMap changes);

 private:
  std::filesystem::path file_;
  MapSum sum_;
  // The file's size when it was last written afresh; 0 if a rewrite is due.
  std::size_t first_bytes_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace screeway
