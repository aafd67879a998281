#include "console/nodes.h"

#include "arbiter/arbiter_node.h"
#include "controller/controller_node.h"
#include "controller/path_follower_node.h"
#include "perception/localization/localizer_node.h"
#include "perception/perception_node.h"
#include "planner/goal_voter/goal_voter_node.h"
#include "planner/planner_node.h"

namespace screeway {
namespace {

template <class Type, class... Extra>
NodeKind KindOf(const std::string& name, const Config& config, const Extra&... extra) {
  return {"screeway-" + name, [&config, extra...](EventLoop& loop) {
            return std::make_unique<Type>(loop, config, extra...);
          }};
}

}  // namespace

std::vector<NodeKind> NodesOf(const Config& config, const MapFiles& maps) {
  std::vector<NodeKind> nodes{
      KindOf<LocalizerNode>("localizer", config), KindOf<PerceptionNode>("perception", config),
      KindOf<PlannerNode>("planner", config, maps), KindOf<GoalVoterNode>("goal-voter", config)};
  if (config.manoeuvres().enabled())
    nodes.push_back(KindOf<PathFollowerNode>("path-follower", config));
  nodes.push_back(KindOf<ArbiterNode>("arbiter", config));
  nodes.push_back(KindOf<ControllerNode>("controller", config));
  return nodes;
}

}  // namespace screeway
