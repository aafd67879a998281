#pragma once

#include <string>

#include "common/config_choice.h"
#include "common/io/temporary_folder.h"
#include "proto/config.pb.h"
#include "proto/world.pb.h"

namespace screeway {

// The chosen configuration with the devices of a wiring, such as "velodyne-mavlink". Every address
// is replaced by one on loopback or in `folder`, so that no real device is reached.
// Throws InputError.
Config WiredConfig(const ConfigChoice& choice, const std::string& wiring, const World& world,
                   const TemporaryFolder& folder);

}  // namespace screeway
