#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace screeway {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

constexpr double Radians(double degrees) { return degrees * kPi / 180; }
constexpr double Degrees(double radians) { return radians * 180 / kPi; }
inline double WrapAngle(double radians) { return std::remainder(radians, 2 * kPi); }

inline double MoveToward(double value, double target, double max_change) {
  return std::clamp(target, value - max_change, value + max_change);
}

struct Vec2 {
  double x = 0;
  double y = 0;
};

inline Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
inline Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
inline Vec2 operator*(double scale, Vec2 a) { return {scale * a.x, scale * a.y}; }
inline double Dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
inline double Cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
inline double Norm(Vec2 a) { return std::sqrt(Dot(a, a)); }
inline Vec2 AtMost(Vec2 vector, double length) {
  return Norm(vector) > length ? length / Norm(vector) * vector : vector;
}
inline double Distance(Vec2 a, Vec2 b) { return Norm(a - b); }
inline double Bearing(Vec2 a) { return std::atan2(a.y, a.x); }
inline Vec2 Direction(double heading) { return {std::cos(heading), std::sin(heading)}; }

struct Pose2 {
  Vec2 position;
  double heading = 0;
};

// Where a car is after `distance` along a circle; a negative distance is in reverse.
inline Pose2 AlongArc(const Pose2& from, double curvature, double distance) {
  const double half_turn = curvature * distance / 2;
  const double chord =
      std::abs(half_turn) < 1e-6 ? distance : distance * std::sin(half_turn) / half_turn;
  return {from.position + chord * Direction(from.heading + half_turn),
          from.heading + 2 * half_turn};
}

// Converts between the world and a pose's own axes (x forward, y left).
class Frame {
 public:
  explicit Frame(const Pose2& pose) : Frame(pose.position, Direction(pose.heading)) {}
  Frame(Vec2 origin, Vec2 forward) : origin_(origin), forward_(forward) {}

  Vec2 origin() const { return origin_; }
  Vec2 forward() const { return forward_; }
  Vec2 ToWorld(Vec2 local) const {
    return origin_ + local.x * forward_ + local.y * Vec2{-forward_.y, forward_.x};
  }
  Vec2 ToLocal(Vec2 world) const {
    return {Dot(forward_, world - origin_), Cross(forward_, world - origin_)};
  }

 private:
  Vec2 origin_;
  Vec2 forward_;
};

// A rectangle about a frame's origin, such as the vehicle seen from above.
struct Footprint {
  double front = 0;
  double rear = 0;
  double half_width = 0;

  // The distance from the rectangle to the point; zero inside it.
  double DistanceTo(Vec2 local) const {
    return Norm({std::max({local.x - front, -rear - local.x, 0.0}),
                 std::max(std::abs(local.y) - half_width, 0.0)});
  }
  // The distance from the origin to the farthest corner.
  double Reach() const { return Norm({std::max(front, rear), half_width}); }
  // How far the fastest corner moves for each metre of the origin's way along that curve.
  double SwingAt(double curvature) const {
    return Norm({1 + std::abs(curvature) * half_width, curvature * std::max(front, rear)});
  }
};

}  // namespace screeway
