#pragma once

#include "common/geometry.h"
#include "proto/missions.pb.h"

namespace screeway {

// The vehicle's trajectory since it left its home, along which it can go back.
class TrailKeeper {
 public:
  // Points are kept `spacing` apart, and farther on a very long drive.
  explicit TrailKeeper(double spacing) : spacing_(spacing) {}

  void Add(Vec2 position, bool reverse);
  // Forgets the part after the point that is nearest to that place.
  void CutNear(Vec2 position);
  // The route back to the trail's first point. Each part is in the gear that it was driven in,
  // facing the other way.
  Route Back() const;

  void Restore(Trail trail);
  Trail TakeUnsaved();

 private:
  Vec2 At(int index) const { return {trail_.x_m(index), trail_.y_m(index)}; }
  // Keeps `count` points: the first, and every `stride`-th after it.
  void Keep(int count, int stride);

  double spacing_;
  Trail trail_;
  int saved_ = 0;
};

}  // namespace screeway
