#include "console/verbs.h"

#include <algorithm>

#include "console/maps/export_command.h"
#include "console/recording/repair_command.h"
#include "console/remote/keys_command.h"
#include "console/remote/mission_commands.h"
#include "console/remote/operator_commands.h"
#include "console/remote/status_command.h"
#include "console/remote/watch_command.h"
#include "console/run/drive_command.h"
#include "console/run/replay_command.h"
#include "console/run/sim_command.h"
#include "console/search/verbs.h"
#include "console/sensors/classify_command.h"
#include "console/sensors/decode_command.h"
#include "console/sensors/doctor_command.h"
#include "console/setup/config_command.h"
#include "console/setup/init_command.h"

namespace screeway {

std::vector<Verb> AllVerbs() {
  std::vector<Verb> verbs{SimVerb(), DriveVerb(), ReplayVerb()};
  std::ranges::move(MissionVerbs(), std::back_inserter(verbs));
  std::ranges::move(OperatorVerbs(), std::back_inserter(verbs));
  verbs.insert(verbs.end(), {StatusVerb(), WatchVerb(), InitVerb(), ConfigVerb(), DoctorVerb(),
                             PlanVerb(), TraverseVerb(), ClassifyVerb(), DecodeVerb(), ExportVerb(),
                             RepairVerb(), KeysVerb()});
  return verbs;
}

}  // namespace screeway
