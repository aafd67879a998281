#include "planner/map_file.h"

#include <fmt/core.h>
#include <google/protobuf/stubs/logging.h>

#include "common/cell_patch.h"
#include "common/files.h"
#include "common/input_error.h"
#include "common/limits.h"

namespace screeway {
namespace {

constexpr const char* kFormat = "screeway-map";
constexpr std::uint32_t kVersion = 1;
constexpr std::size_t kMaxBytes = std::size_t{1} << 30;

}  // namespace

SavedMap LoadMapFile(const std::filesystem::path& file, double cell_size) {
  const auto refusal = [&](std::string_view why) {
    return InputError(fmt::format("{}: {}", file.string(), why));
  };
  const google::protobuf::LogSilencer no_parser_noise;
  SavedMap map;
  const bool parsed = map.ParseFromString(ReadFile(file, kMaxBytes));
  if (map.format() != kFormat) throw refusal("not a Screeway map");
  if (map.version() > kVersion) {
    throw refusal(fmt::format("a map of version {} needs a newer Screeway", map.version()));
  }
  if (!parsed || !map.has_patch_count() ||
      std::cmp_not_equal(map.patch_count(), map.patches_size()) || !FindBrokenLimit(map).empty() ||
      !std::ranges::all_of(map.patches(), IsWhole)) {
    throw refusal("the map is truncated or damaged");
  }
  if (map.cell_size_m() != cell_size) {
    throw refusal(fmt::format("its cells are {} m, but perception.cell_size_m is {}",
                              map.cell_size_m(), cell_size));
  }
  return map;
}

void SaveMapFile(const std::filesystem::path& file, SavedMap map) {
  map.set_format(kFormat);
  map.set_version(kVersion);
  map.set_patch_count(map.patches_size());
  WriteFileAtomically(file, map.SerializeAsString());
}

}  // namespace screeway
