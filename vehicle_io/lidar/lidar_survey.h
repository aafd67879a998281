// Finds out which lidar a capture holds.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "vehicle_io/lidar/lidar_decoder.h"

namespace screeway {

struct FoundLidar {
  std::uint32_t source = 0;
  int port = 0;
  std::unique_ptr<LidarDecoder> decoder;
};

// Whether the packet holds the ranges or points of a known kind of lidar.
bool LooksLikeLidar(std::string_view packet);
bool IsLivoxImu(std::string_view packet);

// The arguments are those of LidarCapture. Throws an InputError that says what to do.
FoundLidar FindLidar(const std::filesystem::path& capture, const std::string& model,
                     const std::filesystem::path& metadata);

}  // namespace screeway
