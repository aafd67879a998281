#pragma once

#include <optional>

#include "planner/manoeuvre/search_model.h"

namespace screeway {

// Hybrid A*'s analytic expansion. The search's arcs never land exactly on a course, so this tries
// exact turns from its states to the course's entries, and keeps the cheapest.
class CourseJoiner {
 public:
  // A state of the search. Its cost and length count from the search's start.
  struct Origin {
    int index;
    Pose2 pose;
    double curvature;
    bool reverse;
    std::optional<bool> only_reverse;  // If given, the gear in which the turn must begin.
    double cost;
    double length;
  };

  struct Joining {
    double cost;
    int parent;  // The index of the state that the turn begins at.
    Path points;
  };

  // Keeps references to both.
  CourseJoiner(const SearchModel& model, const TurnRules& turns) : model_(model), turns_(turns) {}

  void TryFrom(const Origin& from, const Rejoin& rejoin);
  const std::optional<Joining>& best() const { return best_; }

 private:
  // Whether the vehicle's gear, speed and steering at `from` let it drive straight into `piece`.
  bool CanEnter(const Origin& from, const Piece& piece) const;
  // What the ground and the steering add to the cost of a turn; infinite if it cannot be driven.
  double ExtraCostOf(const Origin& from, const Pieces& pieces, const PathPoint& entry) const;

  const SearchModel& model_;
  const TurnRules& turns_;
  std::optional<Joining> best_;
  int tries_ = 0;
};

}  // namespace screeway
