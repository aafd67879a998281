#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace screeway {

// Runs daemons as child processes, which do not outlive it.
class Launcher {
 public:
  Launcher() = default;
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;
  ~Launcher() { StopAll(); }

  // `program` lies beside this one.
  void Start(const std::string& program, std::vector<std::string> arguments);

  // Which daemon has ended by itself, and how; empty while all run.
  std::string FindDeath();

  // In the reverse order of starting, so that the bus goes last.
  void StopAll();

 private:
  struct Child {
    std::string program;
    pid_t id;
  };

  std::vector<Child> children_;
};

}  // namespace screeway
