#include "common/io/files.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <sstream>

#include "common/input_error.h"
#include "common/io/words.h"

namespace screeway {
namespace {

bool WriteAndSync(const std::filesystem::path& file, const char* mode, std::string_view bytes) {
  std::FILE* stream = std::fopen(file.c_str(), mode);
  if (stream == nullptr) return false;
  const bool written = std::fwrite(bytes.data(), 1, bytes.size(), stream) == bytes.size() &&
                       std::fflush(stream) == 0 && fsync(fileno(stream)) == 0;
  return std::fclose(stream) == 0 && written;
}

}  // namespace

std::string ReadFile(const std::filesystem::path& file, std::size_t max_bytes) {
  std::error_code error;
  const std::size_t size = std::filesystem::file_size(file, error);
  if (error) throw InputError(fmt::format("{}: {}", file.string(), error.message()));
  if (size > max_bytes) {
    throw InputError(fmt::format("{}: larger than {} MiB", file.string(), max_bytes >> 20));
  }
  std::string bytes(size, '\0');
  if (!std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw InputError(fmt::format("{}: cannot be read", file.string()));
  }
  return bytes;
}

void WriteFileAtomically(const std::filesystem::path& file, std::string_view bytes) {
  const std::string draft = file.string() + ".part";
  if (WriteAndSync(draft, "wbe", bytes) && std::rename(draft.c_str(), file.c_str()) == 0) return;
  const int cause = errno;
  unlink(draft.c_str());
  throw std::system_error(cause, std::generic_category(), "cannot write " + file.string());
}

void AppendToFile(const std::filesystem::path& file, std::string_view bytes) {
  if (WriteAndSync(file, "abe", bytes)) return;
  throw std::system_error(errno, std::generic_category(), "cannot write " + file.string());
}

void RequireFile(const std::filesystem::path& file) {
  std::error_code error;
  if (!is_regular_file(file, error)) {
    throw InputError(fmt::format("{}: {}", file.string(), error ? error.message() : "not a file"));
  }
  if (access(file.c_str(), R_OK) != 0) throw InputError(file.string() + ": cannot be read");
}

void CheckOutput(const std::filesystem::path& file,
                 const std::vector<std::filesystem::path>& inputs) {
  const auto refusal = [&](const std::string& why) {
    return InputError(file.string() + ": " + why);
  };
  std::error_code ignored;
  for (const std::filesystem::path& input : inputs) {
    if (equivalent(file, input, ignored)) throw refusal("it is an input, and is not overwritten");
  }
  if (is_directory(file, ignored)) throw refusal("it is a folder");
  // A pipe or a device is written in place. The dot makes sure that the parent is a folder.
  if (!is_other(file, ignored) && access((file.parent_path() / ".").c_str(), W_OK) != 0) {
    throw refusal("its folder is missing or read-only");
  }
}

std::string LowerExtension(const std::filesystem::path& file) {
  return LowerCase(file.extension());
}

std::vector<std::filesystem::path> FilesIn(const std::filesystem::path& folder,
                                           std::string_view extension) {
  std::vector<std::filesystem::path> files;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    const bool hidden = entry.path().filename().string().starts_with('.');
    if (!hidden && LowerExtension(entry.path()) == extension && entry.is_regular_file(error)) {
      files.push_back(entry.path());
    }
  }
  std::ranges::sort(files, {}, [](const std::filesystem::path& file) {
    return std::pair(file.native().size(), file.native());
  });
  return files;
}

std::filesystem::path ProgramFolder() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path();
}

std::filesystem::path ShareFolder() {
  std::filesystem::path own = ProgramFolder().parent_path() / "share" / "screeway";
  // A user's program that links this library may be installed under another prefix.
  const char* given = std::getenv("XDG_DATA_DIRS");
  std::istringstream folders(std::string(given != nullptr ? given : "") +
                             ":/usr/local/share:/usr/share");
  std::error_code ignored;
  for (std::string folder; !exists(own, ignored) && std::getline(folders, folder, ':');) {
    std::filesystem::path other = std::filesystem::path(folder) / "screeway";
    if (other.is_absolute() && exists(other, ignored)) return other;
  }
  return own;
}

}  // namespace screeway
