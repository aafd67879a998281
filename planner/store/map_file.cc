#include "planner/store/map_file.h"

#include <fmt/core.h>
#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/stubs/logging.h>
#include <google/protobuf/wire_format_lite.h>
#include <zlib.h>

#include <fstream>
#include <utility>

#include "common/grid/cell_patch.h"
#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/limits.h"
#include "common/io/log.h"
#include "planner/map/cost_raster.h"

namespace screeway {
namespace {

constexpr const char* kFormat = "screeway-map";
constexpr std::uint32_t kWholeVersion = 1;
constexpr std::uint32_t kGrowingVersion = 2;
constexpr std::size_t kMaxBytes = std::size_t{1} << 30;
// In metres: a little beyond the limit of a Point's x and y.
constexpr double kFarthestCell = 1.01e5;

std::string Opening() {
  SavedMap map;
  map.set_format(kFormat);
  return map.SerializeAsString();
}

std::string TrailerFor(std::string_view body) {
  SavedMap trailer;
  trailer.set_checksum(crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
  return trailer.SerializeAsString();
}

bool IsIntact(std::string_view bytes) {
  const std::size_t body = bytes.size() - TrailerFor("").size();
  return bytes.substr(body) == TrailerFor(bytes.substr(0, body));
}

// The bytes of one SavedMap in a file.
std::string Section(SavedMap map, std::uint32_t version) {
  map.set_format(kFormat);
  map.set_version(version);
  map.clear_checksum();
  const std::string body = map.SerializeAsString();
  return body + TrailerFor(body);
}

// The length of the section that `bytes` begin with; 0 if they end before its checksum does.
std::size_t SectionLength(std::string_view bytes) {
  using Wire = google::protobuf::internal::WireFormatLite;
  google::protobuf::io::CodedInputStream input(reinterpret_cast<const std::uint8_t*>(bytes.data()),
                                               static_cast<int>(bytes.size()));
  for (std::uint32_t tag = 0; (tag = input.ReadTag()) != 0 && Wire::SkipField(&input, tag);) {
    if (tag == Wire::MakeTag(SavedMap::kChecksumFieldNumber, Wire::WIRETYPE_FIXED32))
      return input.CurrentPosition();
  }
  return 0;
}

bool MakesSense(const SavedMap& map) {
  const auto sound_patch = [&](const CellPatch& patch) {
    return IsWhole(patch) &&
           std::max(std::abs(patch.first_i()), std::abs(patch.first_j())) * map.cell_size_m() <
               kFarthestCell;
  };
  const auto sound_raster = [](const CostRaster& raster) { return IsWhole(raster); };
  return FindBrokenLimit(map).empty() && std::ranges::all_of(map.patches(), sound_patch) &&
         std::ranges::all_of(map.ground(), sound_raster) &&
         std::ranges::all_of(map.priors(), sound_raster);
}

}  // namespace

bool LooksLikeMapFile(const std::filesystem::path& file) {
  std::string start = Opening();
  return std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start)) &&
         start == Opening();
}

SavedMap LoadMapFile(const std::filesystem::path& file) {
  const auto refusal = [&](std::string_view why) {
    return InputError(fmt::format("{}: {}", file.string(), why));
  };
  const std::string bytes = ReadFile(file, kMaxBytes);
  if (!bytes.starts_with(Opening())) throw refusal("not a Screeway map");
  const google::protobuf::LogSilencer no_parser_noise;
  std::string_view rest = bytes;
  const auto take_section = [&](SavedMap& map) {
    const std::size_t length = SectionLength(rest);
    const std::string_view section = length > 0 ? rest.substr(0, length) : rest;
    const bool sound = map.ParseFromArray(section.data(), static_cast<int>(section.size())) &&
                       length > 0 && IsIntact(section) && MakesSense(map);
    if (sound) rest.remove_prefix(length);
    return sound;
  };
  SavedMap map;
  const bool sound = take_section(map);
  if (map.version() > kGrowingVersion) {
    throw refusal(fmt::format("a map of version {} needs a newer Screeway", map.version()));
  }
  if (!sound || (map.version() != kGrowingVersion && !rest.empty()))
    throw refusal("the map is truncated or damaged");
  if (rest.empty()) return map;

  MapSum sum;
  sum.Add(std::move(map));
  for (SavedMap changes; take_section(changes);) sum.Add(std::exchange(changes, {}));
  // Only the last section can have been cut short by the end of the process that wrote it.
  if (rest.find(Opening(), 1) != std::string_view::npos) throw refusal("the map is damaged");
  if (!rest.empty()) LogWarning(file.string() + ": its last save is unfinished, and is left out");
  return sum.Whole();
}

void SaveMapFile(const std::filesystem::path& file, SavedMap map) {
  WriteFileAtomically(file, Section(std::move(map), kWholeVersion));
}

void GrowingMapFile::Save(SavedMap changes) {
  const std::string section = Section(changes, kGrowingVersion);
  sum_.Add(std::move(changes));
  // If this save fails, first_bytes_ stays 0, so that the next save writes the whole map.
  const std::size_t first_bytes = std::exchange(first_bytes_, 0);
  std::error_code missing;
  if (bytes_ + section.size() <= 2 * first_bytes && file_size(file_, missing) == bytes_) {
    AppendToFile(file_, section);
    bytes_ += section.size();
    first_bytes_ = first_bytes;
    return;
  }
  const std::string whole = Section(sum_.Whole(), kGrowingVersion);
  WriteFileAtomically(file_, whole);
  first_bytes_ = bytes_ = whole.size();
}

void GrowingMapFile::Finish(SavedMap changes) {
  sum_.Add(std::move(changes));
  first_bytes_ = 0;
  SaveMapFile(file_, sum_.Whole());
}

}  // namespace screeway
