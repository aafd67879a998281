#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace screeway {

// Throws InputError, naming the file, if it cannot be read or is larger than `max_bytes`.
std::string ReadFile(const std::filesystem::path& file, std::size_t max_bytes);

// Afterwards the file holds either its old content or all of `bytes`, whenever the process dies.
void WriteFileAtomically(const std::filesystem::path& file, std::string_view bytes);
// Returns once the bytes are on the disk. Throws std::system_error, and may then have written some.
void AppendToFile(const std::filesystem::path& file, std::string_view bytes);

// Throws InputError unless `file` is a regular file that may be read.
void RequireFile(const std::filesystem::path& file);

// Throws InputError if `file` cannot be written, or is one of `inputs`.
void CheckOutput(const std::filesystem::path& file,
                 const std::vector<std::filesystem::path>& inputs);

// The file's extension in lower case, with its dot.
std::string LowerExtension(const std::filesystem::path& file);

// The files with that extension, in the order of their names, but "9" before "10".
std::vector<std::filesystem::path> FilesIn(const std::filesystem::path& folder,
                                           std::string_view extension);

std::filesystem::path ProgramFolder();
// The folder of the shipped configurations and worlds.
std::filesystem::path ShareFolder();

}  // namespace screeway
