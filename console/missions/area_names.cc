#include "console/missions/area_names.h"

#include <regex>

#include "common/input_error.h"
#include "common/io/words.h"

namespace screeway {
namespace {

const std::string outside_words = "keep ?outs?|no ?go|exclusions?|excluded?|forbidden|off limits";
const std::string inside_words = "keep ?ins?|inclusions?";
// These say less: an "exclusion fence" is kept out of.
const std::string fence_words = "(geo ?)?fences?|boundary";

// Its letters in lower case, with a space on each side of every word.
std::string WordsOf(const std::string& name) {
  constexpr std::size_t kLongestName = 500;
  static const std::regex gaps("[^a-z]+");
  return std::regex_replace(" " + LowerCase(name.substr(0, kLongestName)) + " ", gaps, " ");
}

}  // namespace

Side SideMentioned(const std::string& name, const std::string& source) {
  static const std::regex outside(" (" + outside_words + ") ");
  static const std::regex inside(" (" + inside_words + ") ");
  static const std::regex fence(" (" + fence_words + ") ");
  const std::string words = WordsOf(name);
  const bool keeps_in = std::regex_search(words, inside);
  if (std::regex_search(words, outside)) {
    if (keeps_in) throw InputError(source + ": it is marked both to keep in and to keep out");
    return Side::kOutside;
  }
  return keeps_in || std::regex_search(words, fence) ? Side::kInside : Side::kUnsaid;
}

Side SideNamed(const std::string& name) {
  static const std::regex only(" (" + outside_words + "|" + inside_words + "|" + fence_words +
                               ") ((area|zone)s? )?");
  return std::regex_match(WordsOf(name), only) ? SideMentioned(name, name) : Side::kUnsaid;
}

bool IsLabelField(const std::string& field) {
  static const std::regex labels(" (name|title|label|type|kind|role|zone|area|fence) ");
  return std::regex_match(WordsOf(field), labels);
}

}  // namespace screeway
