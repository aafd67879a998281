#include "console/missions/mavlink_items.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "common/input_error.h"

namespace screeway {
namespace {

// MAV_CMD values. The other commands are for cameras, servos, take-offs and the like.
constexpr int kWaypoint = 16;
constexpr int kLoiterTime = 19;
constexpr int kReturnToLaunch = 20;
constexpr int kDelay = 93;
constexpr int kJump = 177;
constexpr int kChangeSpeed = 178;
constexpr int kJumpToTag = 601;
constexpr int kCornerToKeepIn = 5001;
constexpr int kCornerToKeepOut = 5002;
constexpr int kCircleToKeepIn = 5003;
constexpr int kCircleToKeepOut = 5004;
constexpr int kCircleRoundHome = 5005;
const std::set<int> going_commands{kWaypoint, 17, 18, kLoiterTime, 21, 31, 82, 85, 192};
const std::set<int> global_frames{0, 3, 5, 6, 10, 11};
constexpr std::size_t kMostSteps = 100000;

[[noreturn]] void Refuse(const MavlinkItem& item, const std::string& why) {
  throw InputError(item.source + ": " + why);
}

WrittenPlace PlaceOf(const MavlinkItem& item) {
  if (!global_frames.contains(item.frame)) Refuse(item, "its frame is not a global one");
  return {Units::kDegrees, item.parameters[4], item.parameters[5], item.source};
}

// The items in the order in which an autopilot would come to them.
std::vector<const MavlinkItem*> Unrolled(const std::vector<MavlinkItem>& items) {
  std::vector<const MavlinkItem*> order;
  std::map<const MavlinkItem*, int> jumps;
  std::size_t steps = 0;
  for (auto item = items.begin(); item != items.end();) {
    if (item->command == kJumpToTag)
      Refuse(*item, "jumps to a tag are not followed; jump to an item");
    if (++steps > items.size() + kMostSteps)
      Refuse(*item, "the jumps give too many waypoints; use --laps");
    if (item->command != kJump) {
      order.push_back(&*item++);
      continue;
    }
    if (item->parameters[1] < 0)
      Refuse(*item, "a jump without end is not followed; remove it, and use --laps");
    const auto target = std::ranges::find(items, item->parameters[0], &MavlinkItem::number);
    if (target == items.end())
      Refuse(*item, fmt::format("it jumps to item {}, which is missing", item->parameters[0]));
    item = jumps[&*item]++ < item->parameters[1] ? target : item + 1;
  }
  return order;
}

void AddAreas(const std::vector<MavlinkItem>& items, std::vector<Shape>& shapes) {
  for (std::size_t k = 0; k < items.size(); ++k) {
    const MavlinkItem& item = items[k];
    if (item.command == kCircleRoundHome) Refuse(item, kNoHomeCircle);
    if (item.command < kCornerToKeepIn || item.command > kCircleToKeepOut) continue;
    const bool keeps_in = item.command == kCornerToKeepIn || item.command == kCircleToKeepIn;
    Shape& area = shapes.emplace_back(Shape{Shape::Kind::kCircle,
                                            item.source,
                                            keeps_in ? Side::kInside : Side::kOutside,
                                            {PlaceOf(item)}});
    if (item.command > kCornerToKeepOut) {
      area.radius_m = item.parameters[0];
      continue;
    }
    // Each corner states how many its polygon has.
    area.kind = Shape::Kind::kPolygon;
    while (static_cast<double>(area.places.size()) < item.parameters[0]) {
      if (++k == items.size() || items[k].command != item.command)
        Refuse(item, fmt::format("its polygon should have {} corners, and has {}",
                                 item.parameters[0], area.places.size()));
      area.places.push_back(PlaceOf(items[k]));
    }
  }
}

}  // namespace

bool GoesToPlace(const MavlinkItem& item) { return going_commands.contains(item.command); }

std::vector<Shape> ShapesOfItems(const std::vector<MavlinkItem>& items) {
  std::vector<Shape> shapes;
  double speed = 0;
  for (const MavlinkItem* item : Unrolled(items)) {
    const auto& [first, second, third, fourth, latitude, longitude] = item->parameters;
    const int command = item->command;
    // A speed of -1 is no change, and one of -2 is the usual speed again. Speed types above 1 are
    // vertical speeds.
    if (command == kChangeSpeed && first <= 1 && (second > 0 || second == -2))
      speed = std::max(second, 0.0);
    // A latitude and longitude of 0 mean the vehicle's present position.
    const bool moves = GoesToPlace(*item) && (latitude != 0 || longitude != 0);
    if (moves)
      shapes.push_back({Shape::Kind::kPoint, item->source, Side::kUnsaid, {PlaceOf(*item)}});
    if (command == kReturnToLaunch) shapes.push_back({Shape::Kind::kHome, item->source});
    if (shapes.empty()) continue;
    if (moves || command == kReturnToLaunch) shapes.back().speed_m_s = speed;
    if (moves && command == kWaypoint) shapes.back().radius_m = std::clamp(second, 0.0, 50.0);
    if (command == kWaypoint || command == kLoiterTime || command == kDelay)
      shapes.back().pause_s += std::max(first, 0.0);
  }
  AddAreas(items, shapes);
  return shapes;
}

}  // namespace screeway
