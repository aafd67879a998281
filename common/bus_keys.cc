#include "common/bus_keys.h"

#include <zmq.h>

#include <array>
#include <sstream>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/log.h"
#include "common/io/text_file.h"
#include "common/io/words.h"

namespace screeway {
namespace {

constexpr std::size_t kKeyBytes = 32;
constexpr std::size_t kKeyCharacters = 40;
constexpr std::size_t kMaxCertificateBytes = 1 << 20;

// The 32 bytes of a key in Z85; empty if the text is not such a key.
std::string KeyBytes(const std::string& key) {
  constexpr std::string_view kZ85 =
      "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";
  std::array<std::uint8_t, kKeyBytes> bytes{};
  const bool sound = key.size() == kKeyCharacters &&
                     key.find_first_not_of(kZ85) == std::string::npos &&
                     zmq_z85_decode(bytes.data(), key.c_str()) != nullptr;
  return sound ? std::string(bytes.begin(), bytes.end()) : "";
}

std::string PublicKeyOf(const std::string& secret_key) {
  std::string key(kKeyCharacters, ' ');
  return zmq_curve_public(key.data(), secret_key.c_str()) == 0 ? key : "";
}

}  // namespace

BusKeys BusKeys::Generate() {
  BusKeys keys{std::string(kKeyCharacters, ' '), std::string(kKeyCharacters, ' '), {}};
  if (zmq_curve_keypair(keys.public_key.data(), keys.secret_key.data()) != 0) {
    throw std::runtime_error("this ZeroMQ was built without CURVE");
  }
  return keys;
}

BusKeys BusKeys::Parse(std::string_view text, const std::string& file) {
  BusKeys keys;
  std::istringstream lines{std::string(text)};
  std::string line;
  for (int number = 1; std::getline(lines, line); ++number) {
    const std::size_t equals = line.find('=');
    if (equals == std::string::npos) continue;
    const std::string name = Trimmed(line.substr(0, equals));
    std::string value = Trimmed(line.substr(equals + 1));
    std::erase_if(value, [](char letter) { return letter == '"' || letter == '\''; });
    if (name == "screeway-version" && value != "1") {
      throw InputError(fmt::format("{}:{}: this release reads keys of version 1", file, number));
    }
    std::string* key = name == "public-key"   ? &keys.public_key
                       : name == "secret-key" ? &keys.secret_key
                       : name == "bus-key"    ? &keys.bus_key
                                              : nullptr;
    if (key == nullptr) continue;
    if (KeyBytes(value).empty()) {
      throw InputError(fmt::format("{}:{}: {} must be 40 characters of Z85", file, number, name));
    }
    *key = value;
  }
  if (keys.public_key.empty())
    throw InputError(file + ": it holds no key; 'screeway keys' makes them");
  if (!keys.secret_key.empty() && PublicKeyOf(keys.secret_key) != keys.public_key) {
    throw InputError(file + ": its public key and its secret key are no pair");
  }
  return keys;
}

BusKeys BusKeys::Load(const std::filesystem::path& file) {
  return Parse(DecodeText(ReadFile(file, kMaxCertificateBytes)), file);
}

std::string BusKeys::ToCertificate() const {
  const auto line = [](const char* name, const std::string& value) {
    return value.empty() ? "" : fmt::format("    {} = \"{}\"\n", name, value);
  };
  return "metadata\n" + line("screeway-version", "1") + line("bus-key", bus_key) + "curve\n" +
         line("public-key", public_key) + line("secret-key", secret_key);
}

std::filesystem::path AllowedFolder(const std::filesystem::path& bus_key_file) {
  return bus_key_file.parent_path() / "allowed";
}

bool IsAllowed(std::string_view client, const BusKeys& bus, const std::filesystem::path& folder) {
  if (client == KeyBytes(bus.public_key)) return true;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    try {
      if (entry.path().extension() == ".key" && client == KeyBytes(BusKeys::Load(entry).public_key))
        return true;
    } catch (const InputError& bad) {
      LogWarning(bad.what());
    }
  }
  return false;
}

}  // namespace screeway
