// The screeway command: parses the flags of its verbs, and runs the one that was named.
#include <CLI/CLI.hpp>

#include "common/bus/signals.h"
#include "common/daemon.h"
#include "common/io/log.h"
#include "console/verbs.h"

namespace screeway {
namespace {

template <class Value>
CLI::Option* AddFlag(CLI::App& command, const Flag& flag, Value& value) {
  if constexpr (std::is_same_v<Value, bool>) {
    return command.add_flag(flag.name, value, flag.help);
  } else {
    // A name in brackets is an argument that may be left out.
    if (flag.name.starts_with('[')) {
      return command.add_option(flag.name.substr(1, flag.name.size() - 2), value, flag.help);
    }
    CLI::Option* option = command.add_option(flag.name, value, flag.help);
    return flag.name.starts_with('-') ? option->allow_extra_args(false) : option->required();
  }
}

void AddVerb(CLI::App& app, const Verb& verb, CommonFlags& common) {
  CLI::App& command = *app.add_subcommand(verb.name, verb.purpose);
  command.footer("Example: screeway " + verb.example);
  std::vector<Flag> flags{{"--config", &common.config.name_or_file,
                           "hmmwv (the default), navlab2, rover, utv, skid, jackal, or a file"},
                          {"--set", &common.config.overrides, "KEY=VALUE; may be repeated"},
                          {"--bus", &common.bus.address, kBusHelp},
                          {"--key", &common.bus.key_file, kKeyHelp}};
  flags.insert(flags.end(), verb.flags.begin(), verb.flags.end());
  for (const Flag& flag : flags) {
    CLI::Option* option =
        std::visit([&](auto* value) { return AddFlag(command, flag, *value); }, flag.value);
    for (const std::string& other : flag.excludes) option->excludes(other);
    if (!flag.needs.empty()) option->needs(flag.needs);
  }
}

int Run(int argc, char** argv) {
  CLI::App app("Screeway drives an off-road vehicle to a goal, with no map.", "screeway");
  app.set_version_flag("--version", SCREEWAY_VERSION);
  app.require_subcommand(0, 1);
  CommonFlags common;
  const std::vector<Verb> verbs = AllVerbs();
  for (const Verb& verb : verbs) AddVerb(app, verb, common);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  for (const Verb& verb : verbs) {
    if (!app.got_subcommand(verb.name)) continue;
    common.config_given = app.get_subcommand(verb.name)->count("--config") > 0;
    StartLogging("screeway", true);
    if (verb.catches_signals) CatchStopSignals();
    return verb.run(common);
  }
  fmt::print(stderr, "{}", app.help());
  return 2;
}

}  // namespace
}  // namespace screeway

int main(int argc, char** argv) {
  return screeway::ExitStatusOf("screeway", [&] { return screeway::Run(argc, argv); });
}
