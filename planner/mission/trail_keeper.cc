#include "planner/mission/trail_keeper.h"

#include "common/places/orders_check.h"

namespace screeway {

void TrailKeeper::Add(Vec2 position, bool reverse) {
  const int count = trail_.x_m_size();
  const bool changes_gear = count > 0 && reverse != trail_.reverse(count - 1);
  if (count > 0 && !changes_gear && Distance(position, At(count - 1)) < spacing_) return;
  // The place of a change of gear is both the end of one part and the start of the next.
  for (int copy = changes_gear ? 0 : 1; copy < 2; ++copy) {
    trail_.add_x_m(position.x);
    trail_.add_y_m(position.y);
    trail_.add_reverse(copy == 0 ? !reverse : reverse);
  }
  if (count < kMostRoutePoints) return;
  Keep(count / 2, 2);
  spacing_ *= 2;
}

void TrailKeeper::CutNear(Vec2 position) {
  int nearest = 0;
  for (int k = 1; k < trail_.x_m_size(); ++k) {
    if (Distance(At(k), position) < Distance(At(nearest), position) - spacing_ / 2) nearest = k;
  }
  Keep(std::min(nearest + 1, trail_.x_m_size()), 1);
}

Route TrailKeeper::Back() const {
  Route route;
  for (int k = trail_.x_m_size() - 1; k >= 0; --k) {
    const int last = route.sections_size() - 1;
    const bool goes_on = last >= 0 && route.sections(last).reverse() == trail_.reverse(k);
    Route::Section& section = goes_on ? *route.mutable_sections(last) : *route.add_sections();
    section.set_reverse(trail_.reverse(k));
    section.add_x_m(trail_.x_m(k));
    section.add_y_m(trail_.y_m(k));
  }
  return route;
}

void TrailKeeper::Restore(Trail trail) {
  trail_ = std::move(trail);
  Keep(std::min({trail_.x_m_size(), trail_.y_m_size(), trail_.reverse_size()}), 1);
}

Trail TrailKeeper::TakeUnsaved() {
  Trail unsaved;
  unsaved.set_begins(saved_ == 0);
  for (; saved_ < trail_.x_m_size(); ++saved_) {
    unsaved.add_x_m(trail_.x_m(saved_));
    unsaved.add_y_m(trail_.y_m(saved_));
    unsaved.add_reverse(trail_.reverse(saved_));
  }
  return unsaved;
}

void TrailKeeper::Keep(int count, int stride) {
  const auto keep = [&](auto& values) {
    for (int k = 0; k < count; ++k) values[k] = values[k * stride];
    values.Truncate(count);
  };
  keep(*trail_.mutable_x_m());
  keep(*trail_.mutable_y_m());
  keep(*trail_.mutable_reverse());
  saved_ = 0;
}

}  // namespace screeway
