#include "console/remote/keys_command.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <memory>
#include <set>

#include "common/input_error.h"
#include "common/io/files.h"

namespace screeway {
namespace {

struct KeysOptions {
  std::string folder;
  std::vector<std::string> names;
};

int MakeKeys(const KeysOptions& options) {
  const std::filesystem::path folder = options.folder;
  const std::filesystem::path bus_file = folder / "bus.key_secret";
  const auto secret_of = [&](const std::string& name) { return folder / (name + ".key_secret"); };
  const auto public_of = [&](const std::string& name) {
    return AllowedFolder(bus_file) / (name + ".key");
  };
  const std::set names(options.names.begin(), options.names.end());
  for (const std::string& name : names) {
    if (name.empty() || name == "bus" || name.find('/') != std::string::npos) {
      throw InputError(fmt::format("'{}' cannot be a computer's name", name));
    }
    if (exists(secret_of(name)) || exists(public_of(name))) {
      throw InputError(
          fmt::format("{} has a key in {}, which is not replaced", name, options.folder));
    }
  }
  umask(S_IRWXG | S_IRWXO);
  std::error_code error;
  create_directories(AllowedFolder(bus_file), error);
  if (error) throw InputError(fmt::format("{}: {}", options.folder, error.message()));

  BusKeys bus = exists(bus_file) ? BusKeys::Load(bus_file) : BusKeys::Generate();
  bus.bus_key = bus.public_key;
  if (!exists(bus_file)) WriteFileAtomically(bus_file, bus.ToCertificate());
  fmt::print("On the bus's computer, keep {} beside it, and give --key {}\n",
             AllowedFolder(bus_file).string(), bus_file.string());
  for (const std::string& name : names) {
    BusKeys keys = BusKeys::Generate();
    keys.bus_key = bus.public_key;
    WriteFileAtomically(secret_of(name), keys.ToCertificate());
    WriteFileAtomically(public_of(name), BusKeys{keys.public_key, {}, {}}.ToCertificate());
    fmt::print("Move {} to {}, and give it as --key there\n", secret_of(name).string(), name);
  }
  return 0;
}

}  // namespace

Verb KeysVerb() {
  const auto keys = std::make_shared<KeysOptions>();
  return {"keys",
          "Make the keys for a bus that other computers join",
          "keys ~/screeway-keys laptop planner",
          {{"FOLDER", &keys->folder, "It gets the bus's key, unless it has one"},
           {"NAME", &keys->names, "Each computer that is to be allowed"}},
          [keys](const CommonFlags& /*flags*/) { return MakeKeys(*keys); }};
}

}  // namespace screeway
