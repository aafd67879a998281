// screeway-fuzz --list
// screeway-fuzz --target=NAME CORPUS_FOLDER [libFuzzer's flags]
// screeway-fuzz --target=NAME FINDING
#include <fmt/core.h>

#include <cstdint>
#include <fstream>

#include "common/input_error.h"
#include "common/io/log.h"
#include "common/io/temporary_folder.h"
#include "tests/fuzz/target.h"

namespace screeway {
namespace {

std::function<void(std::string_view)> chosen;

void Choose(const std::vector<std::string>& arguments) {
  setenv("SPDLOG_LEVEL", "off", 0);
  StartLogging("screeway-fuzz", true);
  for (const auto list : {BusTargets, DeviceTargets, SensorFileTargets, UserFileTargets}) {
    for (const FuzzTarget& target : list()) {
      if (arguments.size() < 2) fmt::print("{}\n", target.name);
      if (arguments.size() < 2 || arguments[0] != "--target=" + target.name) continue;
      chosen = target.run;
      if (!std::filesystem::is_directory(arguments[1])) continue;
      for (std::size_t k = 0; k < target.samples.size(); ++k) {
        // A sample that is refused would leave most of its parser untried.
        target.run(target.samples[k]);
        std::ofstream(fmt::format("{}/sample-{}", arguments[1], k)) << target.samples[k];
      }
    }
  }
  if (!chosen) std::exit(arguments.size() < 2 ? 0 : 2);
}

}  // namespace

std::string ScratchPath(const std::string& name) {
  static const TemporaryFolder folder;
  return folder.Path(name);
}

std::string ScratchFile(const std::string& name, std::string_view bytes) {
  // Writing over a file makes the disk sync it.
  std::filesystem::remove(ScratchPath(name));
  std::ofstream(ScratchPath(name)) << bytes;
  return ScratchPath(name);
}

}  // namespace screeway

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  screeway::Choose({*argv + 1, *argv + *argc});
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    screeway::chosen({reinterpret_cast<const char*>(data), size});
  } catch (const screeway::InputError&) {
  }
  return 0;
}
