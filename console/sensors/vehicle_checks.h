// The checks that `doctor` makes of the positioning, the actuator and the speed.
#pragma once

#include "console/sensors/device_survey.h"
#include "console/sensors/doctor_report.h"

namespace screeway {

void CheckPositioning(const Hardware& hardware, const Survey& survey, DoctorReport& report);

// Checks that the scans and the poses are stamped by the same clock.
void CheckClocks(const Survey& survey, DoctorReport& report);

// The hardware must have an actuator.
void CheckActuator(const Hardware& hardware, const Config& config, DoctorReport& report);

// Checks the configured speed against the sight and the braking. `sweep_rate_hz` is the main
// lidar's measured rate, or 0.
void CheckSpeed(const Hardware& hardware, const Config& config, double sweep_rate_hz,
                DoctorReport& report);

}  // namespace screeway
