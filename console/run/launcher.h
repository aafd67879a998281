#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

namespace screeway {

// Runs daemons as child processes, which do not outlive the launcher.
class Launcher {
 public:
  struct Death {
    std::string program;
    std::string how;  // Such as "was killed by signal 9".
    bool refused_input = false;
  };

  Launcher() = default;
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;
  ~Launcher() { StopAll(); }

  // `program` is in this executable's folder. A restarted program keeps its place in the order.
  void Start(const std::string& program, std::vector<std::string> arguments);
  // FindDeath then reports the program like any other that died.
  void Kill(const std::string& program);
  // Reports each child's death once.
  std::optional<Death> FindDeath();

  // Stops the children in the reverse order of starting, so that the bus goes last.
  void StopAll();

 private:
  struct Child {
    std::string program;
    pid_t id;  // 0 once the child has died.
  };

  std::vector<Child> children_;
};

}  // namespace screeway
