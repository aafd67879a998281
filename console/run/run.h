#pragma once

#include <algorithm>
#include <memory>

#include "common/bus_address.h"
#include "common/io/temporary_folder.h"
#include "console/run/run_folder.h"
#include "console/run/run_operator.h"
#include "console/run/supervisor.h"
#include "console/style_flags.h"
#include "proto/config.pb.h"
#include "vehicle_io/back_end.h"

namespace screeway {

class ZmqLoop;

// As --elsewhere takes it.
inline constexpr std::string_view kBridgeName = "vehicle-io";

// What sim, replay and drive share, as typed.
struct RunOptions {
  bool IsElsewhere(std::string_view daemon) const {
    return std::ranges::count(elsewhere, daemon) > 0;
  }

  std::string out;
  std::string map;
  std::string costs;
  std::string mission;
  std::string fence;
  std::string world;                   // Of a simulation.
  std::string recording;               // That a replay plays.
  std::string dashboard;               // Where it listens, or "off".
  std::vector<std::string> elsewhere;  // Daemons that the user starts.
  std::string basemap;
  std::vector<std::string> notes;  // For the dashboard: what had to be assumed.
  StyleOptions style;
  bool resume = false;
  bool record = false;
  bool stay = false;
  bool in_process = false;
};

// `flags`, and those that say how a mission is driven.
std::vector<Flag> WithMissionFlags(std::vector<Flag> flags, RunOptions& options);
Flag ResumeFlag(RunOptions& options);
Flag FenceFlag(RunOptions& options);
Flag MapFlag(RunOptions& options);
Flag CostsFlag(RunOptions& options);
Flag DashboardFlag(RunOptions& options);
Flag BasemapFlag(RunOptions& options);
Flag ElsewhereFlag(RunOptions& options);

// One run of the whole system. If it throws InputError, the run folder is left as it was.
class Run {
 public:
  // Throws InputError.
  Run(const CommonFlags& flags, Config config, RunOptions options, Duties duties);

  // Null if there is none.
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
  // With the flags that every daemon takes.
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
