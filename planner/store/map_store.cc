#include "planner/store/map_store.h"

#include <utility>

#include "common/io/log.h"

namespace screeway {

std::optional<SavedMap> MapStore::Load() const {
  if (files_.carry_on && exists(files_.save)) return LoadMapFile(files_.save);
  if (files_.load.empty()) return std::nullopt;
  SavedMap map = LoadMapFile(files_.load);
  ForgetMission(map);
  return map;
}

void MapStore::KeepOldFile() {
  for (int number = 1; exists(files_.save); ++number) {
    std::filesystem::path kept = files_.save;
    kept.replace_filename(
        fmt::format("{}-{}{}", kept.stem().string(), number, kept.extension().string()));
    if (exists(kept)) continue;
    rename(files_.save, kept);
    LogWarning("the earlier map is kept as " + kept.string());
  }
}

bool MapStore::ReadyToSave() const {
  return !files_.save.empty() && (!writer_.valid() || writer_.wait_for(std::chrono::seconds(0)) ==
                                                          std::future_status::ready);
}

void MapStore::StartSaving(SavedMap changes) {
  if (writer_.valid()) writer_.get();
  writer_ = std::async(std::launch::async, [this, changes = std::move(changes)]() mutable {
    try {
      file_.Save(std::move(changes));
      failing_ = false;
    } catch (const std::system_error& error) {
      if (!std::exchange(failing_, true)) LogWarning(error.what());
    }
  });
}

void MapStore::Finish(SavedMap changes) {
  if (writer_.valid()) writer_.get();
  if (!files_.save.empty()) file_.Finish(std::move(changes));
}

}  // namespace screeway
