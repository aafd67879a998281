#pragma once

#include <string>

namespace screeway {

class Orders;

// So that a mission, which repeats them, fits in its message.
inline constexpr int kMostGoals = 1000;
inline constexpr int kMostFenceCorners = 2000;
// So that the orders fit in theirs.
inline constexpr int kMostRoutePoints = 400000;

// Why the orders could not be carried out from anywhere; empty if they could.
std::string FindFault(const Orders& orders);

}  // namespace screeway
