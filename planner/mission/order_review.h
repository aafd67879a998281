// What is done with an operator's orders before they are taken.
#pragma once

#include <string>

#include "common/places/fence_lines.h"
#include "proto/config.pb.h"
#include "proto/operator.pb.h"

namespace screeway {

// Gives the same orders with tasks in place of goals, and with areas that overlap joined. Throws
// std::runtime_error with the reason if the vehicle cannot take them, in that fence unless they
// bring another.
Orders Reviewed(const Config& config, Orders orders, const Fence& fence, Vec2 vehicle);

// Where a task ends, as far as that is known before it is planned.
Vec2 EndOf(const Task& task, Vec2 home);

// For the operator, once reviewed orders are taken.
std::string Describe(const Orders& orders, Vec2 vehicle);

}  // namespace screeway
