#pragma once

#include <cstdint>
#include <vector>

#include "common/geometry.h"

namespace screeway {

// What a piece of a course is for, which decides how closely the vehicle must keep to it.
enum class Purpose : std::uint8_t {
  kLine,  // The user's route.
  kWork,  // A row or a headland pass.
  kLink,  // A turn that joins two lines, rows or passes. Any other turn to its end will do.
  kLead,  // The straight way to a route. Any other way to its end will do.
  kGap,   // Not drivable as drawn: the planner searches for a way to its end.
};

// Whether the user asked for this very line, so that no other way to its end will do.
inline bool IsOrdered(Purpose purpose) { return purpose <= Purpose::kWork; }

// An arc, a straight line, or a turn on the spot, which has no length.
struct Piece {
  Pose2 from;
  double length = 0;
  double angle = 0;  // The change of heading.
  bool reverse = false;
  Purpose purpose = Purpose::kLine;
  double speed = kInfinity;  // The speed limit.

  double curvature() const { return length > 0 ? (reverse ? -angle : angle) / length : 0; }
  // How much of the course's length the piece takes up. A turn on the spot has a span too.
  double span() const;
  // `share` is from 0 to 1.
  Pose2 At(double share) const;
  Piece Part(double from_share, double to_share) const;
};

using Pieces = std::vector<Piece>;

// The planned path of a route or a coverage. A station is a distance along it, in metres.
class Course {
 public:
  // A piece with no span is left out.
  void Add(const Piece& piece);
  // Adds the part of another course between those stations.
  void Add(const Course& other, double from, double to);
  // Adds a gap to `to` from the course's end, or from `start` if the course is empty.
  void AddGap(Vec2 start, Vec2 to);

  const Pieces& pieces() const { return pieces_; }
  bool empty() const { return pieces_.empty(); }
  double length() const { return ends_.empty() ? 0 : ends_.back(); }

  // The functions below need a course that is not empty. A station beyond an end counts as that
  // end, and a station between two pieces belongs to the later one.
  std::size_t IndexAt(double station) const;
  double StartOf(std::size_t index) const { return index == 0 ? 0 : ends_[index - 1]; }
  double EndOf(std::size_t index) const { return ends_[index]; }
  const Piece& PieceAt(double station) const { return pieces_[IndexAt(station)]; }
  Pose2 At(double station) const;
  // The first station from `station` on that lies on a route or a row, or else the course's end.
  double NextOrdered(double station) const;
  // The length of the pieces with that purpose between two stations.
  double LengthFor(Purpose purpose, double from, double to) const;

 private:
  double ShareAt(std::size_t index, double station) const;

  Pieces pieces_;
  std::vector<double> ends_;
};

}  // namespace screeway
