// A subcommand of screeway, described without the parser, whose header is slow to compile.
#pragma once

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "common/bus_address.h"
#include "common/config_choice.h"

namespace screeway {

struct Flag {
  // A name without dashes is a positional argument; in brackets, an optional one.
  std::string name;
  // A vector takes a flag that may be repeated, or all the arguments that are left.
  std::variant<std::string*, std::vector<std::string>*, double*, int*, bool*> value;
  std::string help;
  std::vector<std::string> excludes = {};  // Conflicting flags, which must be listed earlier.
  std::string needs = {};
};

// What every verb takes.
struct CommonFlags {
  ConfigChoice config;
  bool config_given = false;
  BusChoice bus;
};

struct Verb {
  std::string name;
  std::string purpose;
  std::string example;
  std::vector<Flag> flags;                     // They point into storage that `run` owns.
  std::function<int(const CommonFlags&)> run;  // Returns the exit status.
  bool catches_signals = false;  // `run` polls StopRequested; otherwise Ctrl-C kills the process.
};

}  // namespace screeway
