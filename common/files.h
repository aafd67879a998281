#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace screeway {

// Throws InputError, naming the file, if it cannot be read or is larger than `max_bytes`.
std::string ReadFile(const std::filesystem::path& file, std::size_t max_bytes);

// Afterwards the file holds either its old content or all of `bytes`, whenever the process dies.
void WriteFileAtomically(const std::filesystem::path& file, std::string_view bytes);

std::filesystem::path ProgramFolder();
// Holds the shipped configurations and worlds.
std::filesystem::path ShareFolder();

// A finite number that fills all of `text`, but for spaces around it.
std::optional<double> ParseNumber(std::string_view text);

}  // namespace screeway
