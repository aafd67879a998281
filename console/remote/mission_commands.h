#pragma once

#include "console/verb.h"

namespace screeway {

// goto, follow, fence, pause, resume, cancel and repeat.
std::vector<Verb> MissionVerbs();

}  // namespace screeway
