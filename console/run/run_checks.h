// Checks of a run's options, made before anything is started. Each throws InputError.
#pragma once

#include "common/bus_address.h"
#include "console/run/run_options.h"
#include "console/run/trajectory.h"
#include "proto/config.pb.h"

namespace screeway {

// The chosen bus, which must not be in use. Without an address, the run gets a bus of its own.
BusAddress FreeBus(BusChoice choice);

// Each of `names`, from --elsewhere, must be a daemon that the user can start.
void CheckElsewhere(const std::vector<std::string>& names, Config config, Vehicle vehicle);

// Refuses a required voter that nothing runs, for which the arbiter would wait for ever.
void CheckVoters(const Config& config, const RunOptions& options);

// False for "off". If only the default address is unusable, warns and returns false.
bool CanServeDashboard(const std::string& address);

}  // namespace screeway
