// What is done with an operator's orders before they are taken.
#pragma once

#include <string>

#include "common/places/fence_lines.h"
#include "proto/config.pb.h"
#include "proto/operator.pb.h"

namespace screeway {

// Returns the same orders with tasks in place of goals, and with areas that overlap joined. Throws
// std::runtime_error with the reason if the vehicle cannot take them. They are checked against
// their own fence, or without one against `fence`.
Orders Reviewed(const Config& config, Orders orders, const Fence& fence, Vec2 vehicle);

// Where a task ends, as far as that is known before it is planned.
Vec2 EndOf(const Task& task, Vec2 home);

// Words reviewed orders for the reply to the operator.
std::string Describe(const Orders& orders, Vec2 vehicle);

}  // namespace screeway
