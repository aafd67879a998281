#include "console/launcher.h"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <system_error>

#include "common/files.h"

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
    // In a group of its own, Ctrl-C reaches only the launcher, which stops the vehicle first.
    setpgid(0, 0);
    for (const int caught : {SIGINT, SIGTERM, SIGHUP})
      static_cast<void>(std::signal(caught, SIG_DFL));
    static_cast<void>(std::signal(SIGTTOU, SIG_IGN));
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() == parent) execv(pointers[0], pointers.data());
    _exit(127);
  }
  children_.push_back({program, child});
}

std::string Launcher::FindDeath() {
  for (auto child = children_.begin(); child != children_.end(); ++child) {
    int status = 0;
    if (waitpid(child->id, &status, WNOHANG) != child->id) continue;
    const std::string program = child->program;
    children_.erase(child);
    return WIFSIGNALED(status)
               ? fmt::format("{} was killed by signal {}", program, WTERMSIG(status))
               : fmt::format("{} exited with status {}", program, WEXITSTATUS(status));
  }
  return "";
}

void Launcher::StopAll() {
  for (; !children_.empty(); children_.pop_back()) {
    const pid_t child = children_.back().id;
    kill(child, SIGTERM);
    kill(child, SIGCONT);
    for (int polls = 0; waitpid(child, nullptr, WNOHANG) == 0; ++polls) {
      if (polls == kPollsBeforeKill) kill(child, SIGKILL);
      usleep(kPollMicroseconds);
    }
  }
}

}  // namespace screeway
