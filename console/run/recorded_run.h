#pragma once

#include "console/recording/scripted_loop.h"
#include "console/run/run_watch.h"

namespace screeway {

// A run folder made from what a recording holds, with no daemon run again.
class RecordedRun {
 public:
  RecordedRun(const Config& config, RunFolder& folder);

  // Takes in every message, and saves the map of the recorded cells, on top of the one in
  // `start_map_file` if that is named. Returns early on Ctrl-C.
  void Read(const std::filesystem::path& recording, const std::string& start_map_file);
  // Returns the exit status.
  int Report(const Ending& ending);

 private:
  const Config& config_;
  RunFolder& folder_;
  ScriptedLoop loop_;
  RunWatch watch_;
};

}  // namespace screeway
