#pragma once

#include "console/verb.h"

namespace screeway {

Verb ConfigVerb();

}  // namespace screeway
