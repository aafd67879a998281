#pragma once

#include <string>

namespace screeway {

class Orders;

// A Mission repeats the goals and the fence, and must fit in one message.
inline constexpr int kMostGoals = 1000;
inline constexpr int kMostFenceCorners = 2000;
// The Orders must fit in one message too.
inline constexpr int kMostRoutePoints = 400000;

// Why the orders could not be carried out from anywhere; empty if they could.
std::string FindFault(const Orders& orders);

}  // namespace screeway
