#pragma once

#include <filesystem>
#include <fstream>
#include <optional>

#include "common/io/trajectory_file.h"
#include "console/map_picture.h"
#include "console/run/coverage_log.h"
#include "console/run/outcome.h"
#include "console/run/run_statistics.h"

namespace screeway {

class Config;
class Event;

// The files of one run. While this object exists, no other run can use the folder.
class RunFolder {
 public:
  // Sets aside what an earlier run left, except `input_map`; its recording gets a number in its
  // name. Throws InputError, as when the run would write over one of `other_inputs`.
  RunFolder(std::filesystem::path folder, const std::filesystem::path& input_map,
            const std::filesystem::path& config_file,
            const std::vector<std::filesystem::path>& other_inputs);
  RunFolder(const RunFolder&) = delete;
  RunFolder& operator=(const RunFolder&) = delete;
  // Puts the folder back as it was, unless GoAhead was called.
  ~RunFolder();

  // Writes the command line and the configuration, and begins the log and the events.
  void Begin(const Config& config);
  void Add(const Event& event);
  // Deletes what was set aside. Call once no input can be refused any more.
  void GoAhead();

  std::filesystem::path map_file() const { return folder_ / "map.pb"; }
  std::filesystem::path recording_file() const { return folder_ / "run.mcap"; }
  std::filesystem::path log_file() const { return PathOf("log.txt"); }
  std::filesystem::path trajectory_file() const { return folder_ / "trajectory.csv"; }

  // Gives the recording, if there is one, a number in its name. Returns that name.
  std::filesystem::path KeepRecording() const;
  void RecordTrajectory(EventLoop& loop, Vehicle vehicle);
  // Adds the last pose, which may have come between two of the trajectory's samples.
  void EndTrajectory();
  void WriteSummary(const Ending& ending, const std::vector<GoalResult>& goals,
                    const std::vector<Stretch>& skipped, const CoverageLog& coverage,
                    const RunStatistics& statistics,
                    const std::vector<std::string>& restarts) const;
  // Draws the saved map, if there is one, with the trajectory.
  void WritePicture(const std::vector<Pose>& trajectory, const MapMarks& marks) const;

 private:
  void RestoreEarlierRun();
  std::filesystem::path PathOf(const std::string& usual_name) const {
    return folder_ / names_.at(usual_name);
  }

  std::filesystem::path folder_;
  std::vector<std::string> outputs_;
  // The marked outputs' names by their usual ones. They differ where the user has such a file.
  std::map<std::string, std::string> names_;
  std::ofstream events_;
  std::filesystem::path earlier_recording_;
  int lock_ = -1;
  bool goes_ahead_ = false;
  std::optional<TrajectoryFile> trajectory_;
  std::optional<Pose> unwritten_;
};

}  // namespace screeway
