#pragma once

#include "console/verb.h"

namespace screeway {

Verb InitVerb();

}  // namespace screeway
