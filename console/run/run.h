#pragma once

#include <memory>

#include "common/bus_address.h"
#include "common/io/temporary_folder.h"
#include "console/run/run_folder.h"
#include "console/run/run_operator.h"
#include "console/run/run_options.h"
#include "console/run/supervisor.h"
#include "proto/config.pb.h"
#include "vehicle_io/back_end.h"

namespace screeway {

struct StartMap;
class ZmqLoop;

// One run of the whole system. If it throws InputError, the run folder is left as it was.
class Run {
 public:
  // Throws InputError.
  Run(const CommonFlags& flags, Config config, RunOptions options, Duties duties);

  // Null if the run has no folder.
  const RunFolder* folder() const { return folder_.get(); }

  // The bridge to the configured devices.
  Launch HardwareBridge() const;

  // Each returns the exit status.
  int InProcess(std::unique_ptr<BackEnd> back_end);
  // `vehicle` starts once every other daemon has joined the bus, and stops before them.
  int OnBus(const std::vector<Launch>& vehicle);
  // Shows what `options.recording` holds, with no daemons. `player` publishes it on the bus.
  int AsRecorded(const Launch& player);

 private:
  // Also saves the map as start_map_file_, for the planner and the recorder.
  StartMap PrepareStartMap();
  void OpenFolder(const StartMap& start, const std::string& config_name);
  // Adds the flags that every daemon takes.
  Launch OnOurBus(Launch launch) const;
  // Each stage starts when the one before it has joined the bus.
  void StartInStages(ZmqLoop& loop, Supervisor& supervisor,
                     const std::vector<std::vector<Launch>>& stages) const;
  void StartBus(Supervisor& supervisor) const;
  void PrintLink() const;
  void Close(Supervisor& supervisor) const;
  Launch Dashboard() const;
  std::vector<std::vector<Launch>> StagesBeforeTheVehicle() const;

  Config config_;
  RunOptions options_;
  Duties duties_;
  BusAddress bus_;
  bool has_dashboard_ = false;
  TemporaryFolder scratch_;
  std::string config_file_;     // In scratch_.
  std::string start_map_file_;  // In scratch_; empty if the run starts with no map.
  std::unique_ptr<RunFolder> folder_;
};

}  // namespace screeway
