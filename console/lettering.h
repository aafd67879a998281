#pragma once

#include <string_view>
#include <vector>

#include "common/grid/cell.h"

namespace screeway {

// The dots of a line of text, 7 high and with its lower left corner at 0,0. The font has digits,
// the minus sign and the letters of a map's labels; any other character is drawn as a space.
std::vector<Cell> DotsOf(std::string_view text);
inline int DotsAcross(std::string_view text) { return 6 * static_cast<int>(text.size()) - 1; }

}  // namespace screeway
