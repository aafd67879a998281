#pragma once

#include <filesystem>
#include <future>
#include <optional>

#include "planner/store/map_file.h"

namespace screeway {

// Either path may be empty.
struct MapFiles {
  std::filesystem::path load;
  std::filesystem::path save;
  bool carry_on = false;  // Start from `save`, with its mission, if that file exists.
};

// The planner's files. Maps are written by another thread, so that a slow disk never holds up a
// plan; nothing that the planner sends depends on that thread.
class MapStore {
 public:
  explicit MapStore(MapFiles files) : files_(std::move(files)), file_(files_.save) {}

  // Throws InputError.
  std::optional<SavedMap> Load() const;
  // Gives the file that would be overwritten a number in its name.
  void KeepOldFile();

  bool ReadyToSave() const;
  // StartSaving and Finish take what changed since the last call; the first time, that is the whole
  // map. A failure is logged, and leaves an earlier save in the file.
  void StartSaving(SavedMap changes);
  // Returns when the whole map is written. Throws std::system_error.
  void Finish(SavedMap changes);

 private:
  MapFiles files_;
  // Only the writer's thread touches file_ and failing_ while it runs.
  GrowingMapFile file_;
  bool failing_ = false;
  std::future<void> writer_;
};

}  // namespace screeway
