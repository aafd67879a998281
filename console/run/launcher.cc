#include "console/run/launcher.h"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <system_error>

#include "common/io/files.h"

namespace screeway {
namespace {

constexpr int kPollMicroseconds = 2'000;
// Long enough for the planner to save a large map.
constexpr int kPollsBeforeKill = 5'000;

}  // namespace

void Launcher::Start(const std::string& program, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), ProgramFolder() / program);
  if (access(arguments[0].c_str(), X_OK) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start " + arguments[0]);
  }
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);

  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start " + program);
  if (child == 0) {
    // The child gets its own process group, so that Ctrl-C reaches only the launcher, which stops
    // the vehicle first.
    setpgid(0, 0);
    for (const int caught : {SIGINT, SIGTERM, SIGHUP})
      static_cast<void>(std::signal(caught, SIG_DFL));
    static_cast<void>(std::signal(SIGTTOU, SIG_IGN));
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() == parent) execv(pointers[0], pointers.data());
    _exit(127);
  }
  const auto earlier = std::ranges::find(children_, program, &Child::program);
  (earlier != children_.end() ? *earlier : children_.emplace_back()) = {program, child};
}

void Launcher::Kill(const std::string& program) {
  const auto child = std::ranges::find(children_, program, &Child::program);
  if (child != children_.end() && child->id != 0) kill(child->id, SIGKILL);
}

std::optional<Launcher::Death> Launcher::FindDeath() {
  for (Child& child : children_) {
    int status = 0;
    if (child.id == 0 || waitpid(child.id, &status, WNOHANG) != child.id) continue;
    child.id = 0;
    if (WIFSIGNALED(status))
      return Death{child.program, fmt::format("was killed by signal {}", WTERMSIG(status))};
    return Death{child.program, fmt::format("exited with status {}", WEXITSTATUS(status)),
                 WEXITSTATUS(status) == 2};
  }
  return std::nullopt;
}

void Launcher::StopAll() {
  for (; !children_.empty(); children_.pop_back()) {
    const pid_t child = children_.back().id;
    if (child == 0) continue;
    kill(child, SIGTERM);
    kill(child, SIGCONT);
    for (int polls = 0; waitpid(child, nullptr, WNOHANG) == 0; ++polls) {
      if (polls == kPollsBeforeKill) kill(child, SIGKILL);
      usleep(kPollMicroseconds);
    }
  }
}

}  // namespace screeway
