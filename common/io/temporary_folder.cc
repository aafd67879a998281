#include "common/io/temporary_folder.h"

#include <cstdlib>
#include <fstream>

namespace screeway {

TemporaryFolder::TemporaryFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "screeway-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  folder_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string TemporaryFolder::Write(const std::string& name, const std::string& content) const {
  if (!(std::ofstream(Path(name), std::ios::binary) << content << std::flush)) {
    throw std::runtime_error("cannot write " + Path(name));
  }
  return Path(name);
}

}  // namespace screeway
