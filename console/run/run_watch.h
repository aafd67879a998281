#pragma once

#include "console/events/event_log.h"
#include "console/run/progress_line.h"
#include "console/run/run_folder.h"
#include "console/run/run_operator.h"

namespace screeway {

// The console's part in a run: acts as the operator, shows progress, and fills the run folder.
class RunWatch {
 public:
  // `folder` may be null.
  RunWatch(EventLoop& loop, const Config& config, const Duties& duties, RunFolder* folder);

  // Runs the loop until the run has ended and the vehicle stands. `find_fault` gives a reason to
  // end it early, or nothing.
  void RunToTheEnd(const std::function<std::string()>& find_fault);

  // Ends a run that does not use RunToTheEnd.
  void End(const Ending& ending) { operator_.End(ending); }

  // Call once the nodes have finished. Returns the exit status, or throws InputError.
  int Report(const std::vector<std::string>& restarts);

 private:
  EventLoop& loop_;
  Duties duties_;
  RunFolder* folder_;
  RunStatistics statistics_;
  CoverageLog coverage_;
  RunOperator operator_;
  ProgressLine progress_;
  EventLog events_;
  std::optional<Vec2> harm_;   // Where the vehicle came to harm.
  bool player_heard_ = false;  // A paused replay stops the clock, but its player is still heard.
};

}  // namespace screeway
