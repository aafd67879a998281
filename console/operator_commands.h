// goto, arm, stop and manual. Each returns the exit status.
#pragma once

#include <string>
#include <vector>

#include "common/geometry.h"
#include "proto/operator.pb.h"

namespace screeway {

struct ManualOptions {
  double seconds = 0;
  double speed = 0;
  double curvature = 0;
};

// "X,Y", in as many words as the shell made of it. Throws InputError.
Vec2 ParsePlace(const std::vector<std::string>& words);

int RunGoto(const std::string& bus, const std::vector<std::string>& place);
int RunSetMode(const std::string& bus, Mode mode);
int RunManual(const std::string& bus, const ManualOptions& options);

}  // namespace screeway
