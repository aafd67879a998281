#include "common/places/orders_check.h"

#include <fmt/core.h>

#include "proto/operator.pb.h"

namespace screeway {

std::string FindFault(const Orders& orders) {
  if (orders.goals_size() > kMostGoals) {
    return fmt::format("there are {} goals, and the limit is {}", orders.goals_size(), kMostGoals);
  }
  if (orders.has_follow() && !orders.goals().empty())
    return "it cannot both follow and go to goals";
  int corners = 0;
  for (const auto* areas : {&orders.fence().keep_in(), &orders.fence().keep_out()}) {
    for (const Area& area : *areas) {
      if (area.corners_size() < 3) return "an area of the fence has fewer than three corners";
      corners += area.corners_size();
    }
  }
  if (corners <= kMostFenceCorners) return "";
  return fmt::format("the fence has {} corners, and the limit is {}", corners, kMostFenceCorners);
}

}  // namespace screeway
