// The record that a Mission message keeps of the tasks that ended and the stretches that were
// skipped. Its lists are bounded, so it also has their full counts and the first failure.
#pragma once

#include <string>

#include "proto/planning.pb.h"

namespace screeway {

std::string DescribeSkip(const Stretch& stretch);
void RecordSkip(Mission& mission, Stretch stretch, double time_s);
// Records that the present task has ended, with the mission's state and reason.
void RecordTaskEnd(Mission& mission, int tasks_per_lap, double time_s);
// Works out the count and the first failure, which a map of release 0.1 lacks, from the list.
void RecountEndedGoals(Mission& mission);
// Replaces the reason for which a mission ended, because `change` may have made it untrue.
void OutdateReason(Mission& mission, const std::string& change);

}  // namespace screeway
