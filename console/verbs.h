#pragma once

#include "console/verb.h"

namespace screeway {

// In the order in which --help lists them.
std::vector<Verb> AllVerbs();

}  // namespace screeway
