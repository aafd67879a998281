#include "common/daemon.h"
#include "planner/goal_voter/goal_voter_node.h"

int main(int argc, char** argv) {
  return screeway::RunDaemon<screeway::GoalVoterNode>(
      argc, argv, "screeway-goal-voter", "Votes for the arcs that end nearest the goal.");
}
