// The checks that `doctor` makes of a lidar.
#pragma once

#include "console/sensors/device_survey.h"
#include "console/sensors/doctor_report.h"

namespace screeway {

// Checks the rate of sweeps, the packets and the share of rays with an echo.
void CheckLidar(const Lidar& lidar, const Survey::Lidar& heard, DoctorReport& report);

// Compares the measured height, pitch and roll with the configured ones.
void CompareMount(const Lidar& lidar, const RangefinderConfig& seen, DoctorReport& report);

}  // namespace screeway
