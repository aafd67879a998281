#pragma once

#include <map>
#include <set>

#include "common/tracks.h"
#include "planner/map/aging.h"

namespace screeway {

// Perception's tracks, as far as they bear on the planned route. A mover that stands, and one that
// is being overtaken, are drawn over the map with a wide berth. They never become terrain, and are
// not saved.
class Movers {
 public:
  // Something that stands, and could move. It is remembered for a while out of sight.
  struct Standing {
    Track track;
    double heard_s = 0;
    bool sought = false;  // The vehicle is on its way to see whether the track is still there.
  };

  // Keeps references to the map and its aging.
  Movers(const Config& config, GlobalMap& map, Aging& aging);

  // Redraws the tracks on the map, in each cycle. `leader`, the track that is followed, is left
  // out.
  void Draw(const Tracks& tracks, const Pose2& vehicle, std::uint32_t leader);

  const std::map<std::uint32_t, Standing>& standing() const { return standing_; }
  // The standing track that a hazard there belongs to; null if there is none.
  const Track* At(Vec2 hazard) const;
  // From a standing track's middle to the farthest hazard that belongs to it.
  double RadiusOf(const Track& track) const;

  // Lets the planned route cross that standing track until the vehicle is near enough to look at
  // it. False if the vehicle is that near already.
  bool Seek(std::uint32_t id, Vec2 vehicle);
  bool IsOvertaking() const { return !overtaken_.empty(); }
  // Suspends overtaking for a while. For places that have no room to overtake.
  void StopOvertaking();

 private:
  bool MayOvertake(const Track& track, const Pose2& vehicle) const;
  void Cover(const Track& track, Vec2 shift, double berth, std::set<Cell>& cells) const;

  GlobalMap& map_;
  Aging& aging_;
  double berth_m_;
  double sight_m_;
  double rear_m_;
  double cruise_m_s_;
  double memory_s_;
  double now_s_ = 0;
  double overtakes_from_s_;
  std::map<std::uint32_t, Standing> standing_;
  std::set<std::uint32_t> overtaken_;
  std::set<Cell> drawn_;
};

}  // namespace screeway
