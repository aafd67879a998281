#include "planner/course/course.h"

namespace screeway {
namespace {

// A turn on the spot covers no ground, but each of its headings needs a station of its own.
constexpr double kSpanPerRadian = 0.25;
constexpr double kLeastSpan = 1e-6;
constexpr double kShortestGap = 1e-3;

}  // namespace

double Piece::span() const { return length > 0 ? length : kSpanPerRadian * std::abs(angle); }

Pose2 Piece::At(double share) const {
  if (length == 0) return {from.position, from.heading + share * angle};
  return AlongArc(from, curvature(), (reverse ? -share : share) * length);
}

Piece Piece::Part(double from_share, double to_share) const {
  Piece part = *this;
  part.from = At(from_share);
  part.length *= to_share - from_share;
  part.angle *= to_share - from_share;
  return part;
}

void Course::Add(const Piece& piece) {
  if (!(piece.span() > kLeastSpan)) return;
  ends_.push_back(length() + piece.span());
  pieces_.push_back(piece);
}

void Course::Add(const Course& other, double from, double to) {
  if (other.empty()) return;
  for (std::size_t k = other.IndexAt(from); k < other.pieces_.size() && other.StartOf(k) < to; ++k)
    Add(other.pieces_[k].Part(other.ShareAt(k, from), other.ShareAt(k, to)));
}

void Course::AddGap(Vec2 start, Vec2 to) {
  if (!empty()) start = At(length()).position;
  Add({.from = {start, Bearing(to - start)},
       .length = std::max(Distance(start, to), kShortestGap),
       .purpose = Purpose::kGap});
}

std::size_t Course::IndexAt(double station) const {
  return std::upper_bound(ends_.begin(), ends_.end() - 1, station) - ends_.begin();
}

Pose2 Course::At(double station) const {
  const std::size_t index = IndexAt(station);
  return pieces_[index].At(ShareAt(index, station));
}

double Course::NextOrdered(double station) const {
  std::size_t index = IndexAt(station);
  while (index < pieces_.size() && !IsOrdered(pieces_[index].purpose)) ++index;
  return std::max(station, StartOf(index));
}

double Course::LengthFor(Purpose purpose, double from, double to) const {
  double sum = 0;
  for (std::size_t k = IndexAt(from); k < pieces_.size() && StartOf(k) < to; ++k) {
    if (pieces_[k].purpose == purpose)
      sum += pieces_[k].length * std::max(ShareAt(k, to) - ShareAt(k, from), 0.0);
  }
  return sum;
}

double Course::ShareAt(std::size_t index, double station) const {
  return std::clamp((station - StartOf(index)) / pieces_[index].span(), 0.0, 1.0);
}

}  // namespace screeway
