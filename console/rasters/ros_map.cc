#include "console/rasters/ros_map.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <set>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/text_file.h"
#include "common/io/words.h"
#include "console/rasters/image.h"

namespace screeway {
namespace {

constexpr std::size_t kMaxYamlBytes = 1 << 20;
constexpr double kMaxOriginMetres = 1e8;

// The keys of a map's YAML file. Unknown keys are ignored, as ROS ignores them.
class Keys {
 public:
  explicit Keys(const std::filesystem::path& file)
      : name_(file), root_(YAML::Load(DecodeText(ReadFile(file, kMaxYamlBytes)))) {
    if (!root_.IsMap()) throw Fault(root_, "a ROS map has keys such as 'image: map.pgm'");
    std::set<std::string> seen;
    for (const auto& entry : root_) {
      const std::string& key = entry.first.Scalar();
      if (!seen.insert(key).second) throw Fault(entry.first, key + " is given twice");
    }
  }

  InputError Fault(const YAML::Node& node, const std::string& why) const {
    return InputError(fmt::format("{}:{}: {}", name_, std::max(node.Mark().line, 0) + 1, why));
  }

  bool Has(const std::string& key) const { return root_[key].IsDefined(); }
  YAML::Node Get(const std::string& key) const {
    if (!Has(key)) throw InputError(fmt::format("{}: a ROS map needs the key '{}'", name_, key));
    return root_[key];
  }

  double Number(const YAML::Node& node, const std::string& what, double low, double high) const {
    const std::optional<double> value = ParseNumber(node.Scalar());
    if (value && *value >= low && *value <= high) return *value;
    throw Fault(node, fmt::format("{} must be a number from {} to {}, not '{}'", what, low, high,
                                  node.Scalar()));
  }
  double Number(const std::string& key, double low, double high) const {
    return Number(Get(key), key, low, high);
  }

 private:
  std::string name_;
  YAML::Node root_;
};

// How a pixel becomes an occupancy.
class Interpretation {
 public:
  explicit Interpretation(const Keys& keys)
      : mode_(keys.Has("mode") ? LowerCase(keys.Get("mode").Scalar()) : "trinary"),
        free_(keys.Number("free_thresh", 0, 1)),
        occupied_(keys.Number("occupied_thresh", free_, 1)) {
    if (mode_ != "trinary" && mode_ != "scale" && mode_ != "raw") {
      throw keys.Fault(keys.Get("mode"), "mode must be trinary, scale or raw");
    }
    if (!keys.Has("negate")) return;
    const YAML::Node negate = keys.Get("negate");
    if (YAML::convert<bool>::decode(negate, negate_)) return;
    negate_ = keys.Number("negate", 0, 1) != 0;
  }

  std::int8_t OccupancyOf(int grey) const {
    if (mode_ == "raw") return grey <= 100 ? static_cast<std::int8_t>(grey) : RosMap::kUnknown;
    const double darkness = (negate_ ? grey : 255 - grey) / 255.0;
    if (darkness > occupied_) return RosMap::kOccupied;
    if (darkness < free_) return 0;
    if (mode_ == "trinary" || occupied_ == free_) return RosMap::kUnknown;
    return static_cast<std::int8_t>(std::lround(99 * (darkness - free_) / (occupied_ - free_)));
  }

 private:
  std::string mode_;
  double free_;
  double occupied_;
  bool negate_ = false;
};

Pose2 OriginOf(const Keys& keys) {
  const YAML::Node origin = keys.Get("origin");
  if (!origin.IsSequence() || origin.size() != 3) {
    throw keys.Fault(origin, "origin must be [x, y, yaw]");
  }
  const auto part = [&](int k) {
    return keys.Number(origin[k], "each part of origin", -kMaxOriginMetres, kMaxOriginMetres);
  };
  return {{part(0), part(1)}, part(2)};
}

}  // namespace

bool IsRosMap(const std::filesystem::path& file) {
  const std::string extension = LowerExtension(file);
  return extension == ".yaml" || extension == ".yml";
}

RosMap ReadRosMap(const std::filesystem::path& file, const Coarsening& coarsening) try {
  const Keys keys(file);
  const std::string image_name = keys.Get("image").Scalar();
  if (image_name.empty()) throw keys.Fault(keys.Get("image"), "image must name a file");
  RosMap map{{},
             {},
             keys.Number("resolution", 1e-4, 1e4),
             OriginOf(keys),
             file.parent_path() / image_name};
  const Interpretation interpretation(keys);
  std::array<std::int8_t, 256> by_grey{};
  for (int grey = 0; grey < 256; ++grey) by_grey[grey] = interpretation.OccupancyOf(grey);

  int side = 1;
  ScanImage(map.image, [&](int row, int height, std::span<const Image::Pixel> pixels) {
    const int width = static_cast<int>(pixels.size());
    if (row == 0) {
      if (coarsening) side = coarsening(width, height, map.cell_size_m);
      map.cell_size_m *= side;
      map.box = {{0, 0}, {(width - 1) / side, (height - 1) / side}};
      map.occupancy.assign(map.box.area(), RosMap::kUnknown);
    }
    std::int8_t* cells = &map.occupancy[map.box.IndexOf({0, (height - 1 - row) / side})];
    for (int column = 0; column < width; ++column) {
      if (pixels[column].alpha != UINT8_MAX) continue;
      cells[column / side] = std::max(cells[column / side], by_grey[pixels[column].grey]);
    }
  });
  return map;
} catch (const YAML::Exception& error) {
  throw InputError(
      fmt::format("{}:{}: not YAML ({})", file.string(), error.mark.line + 1, error.msg));
}

}  // namespace screeway
