// Single words and numbers, as users type them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace screeway {

// A finite number that fills all of `text`, but for spaces around it.
std::optional<double> ParseNumber(std::string_view text);

// Changes only the ASCII letters.
std::string LowerCase(std::string text);

// The text without white space at its ends, no-break spaces included.
std::string Trimmed(std::string text);

// A protobuf enum's value as users write it: QUALITY_RTK_FIXED is "rtk_fixed".
std::string PlainName(const std::string& name);

// Removes digits, minus signs and points, so that reasons which differ only in figures are equal.
std::string WithoutFigures(std::string reason);

// The one of `names` that `typed` most resembles.
std::string NearestName(std::string_view typed, const std::vector<std::string>& names);

}  // namespace screeway
