#include "console/run/progress_line.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

namespace screeway {
namespace {

constexpr const char* kEraseLine = "\r\033[K";
constexpr std::chrono::milliseconds kRedrawTime{80};

}  // namespace

ProgressLine::ProgressLine(EventLoop& loop) : on_terminal_(isatty(STDERR_FILENO) != 0) {
  loop.Subscribe(topics::kPose, [this](const Pose& pose) { pose_ = pose; });
  loop.Subscribe(topics::kMission, [this](const Mission& mission) { mission_ = mission; });
  loop.Subscribe(topics::kController, [this](const ControllerState& state) {
    const bool news = state.by_fault() != controller_.by_fault() ||
                      (state.by_fault() && state.motion_reason() != controller_.motion_reason());
    controller_ = state;
    if (news && !on_terminal_) Show(state.time_s());
  });
  loop.Every(on_terminal_ ? 0.1 : 10, [this, &loop] { Show(loop.Now()); });
}

void ProgressLine::Finish() {
  if (on_terminal_) fmt::print(stderr, "{}", kEraseLine);
}

void ProgressLine::Show(double time_s) {
  std::string line = fmt::format("{:6.1f} s  at {:6.1f},{:<6.1f} {:4.1f} m/s  {:4.0f} m to go  {}",
                                 time_s, pose_.x_m(), pose_.y_m(), pose_.speed_m_s(),
                                 mission_.distance_to_go_m(), controller_.motion_reason());
  if (controller_.mode() == MODE_AUTONOMOUS && !mission_.outlook().empty())
    line += "; " + mission_.outlook();
  if (!on_terminal_) return fmt::print(stderr, "{}\n", line);
  const auto now = std::chrono::steady_clock::now();
  if (now - last_drawn_ < kRedrawTime) return;
  last_drawn_ = now;
  winsize window{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0) {
    line.resize(std::min<std::size_t>(line.size(), window.ws_col - 1));
  }
  fmt::print(stderr, "{}{}", kEraseLine, line);
}

}  // namespace screeway
