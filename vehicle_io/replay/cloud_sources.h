#pragma once

#include "vehicle_io/clouds/kitti_sequence.h"
#include "vehicle_io/replay/open_source.h"

namespace screeway {

// The vehicle is put under the sensor as the configuration has it.
std::unique_ptr<Source> PlayKittiSequence(KittiSequence sequence, const Config& config);
// Throws InputError.
std::unique_ptr<Source> PlayBag(const std::filesystem::path& bag, const SourceOptions& options,
                                const Config& config);

}  // namespace screeway
