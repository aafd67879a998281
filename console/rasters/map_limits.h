#pragma once

namespace screeway {

// No reader takes a map with more cells than this on a side.
inline constexpr int kMaxMapSide = 16'384;
// The cost factor of ground that is only just passable, as in the buffers of Stentz and Hebert.
inline constexpr double kHighestWeight = 5;

}  // namespace screeway
