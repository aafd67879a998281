#pragma once

#include <functional>

#include "perception/tracking/blind_zone.h"
#include "perception/tracking/free_space.h"

namespace screeway {

// Follows every thing of a person's or a vehicle's size from sweep to sweep, and keeps those that
// have moved out of the terrain map.
//
// The visible side of a rock shifts as the vehicle passes it, so a shift alone proves nothing. A
// thing has moved only if rays go through where it was, or went through where it is.
class Tracker {
 public:
  explicit Tracker(const Config& config);

  // What the tracker needs to know of the vehicle's other lidars, for one lidar's sweep.
  struct Peers {
    // The blind zone is that of one lidar, which leads while it works. These are its rules; null if
    // another lidar leads.
    const PeopleRules* lead;
    // Whether another working lidar would see something of that height at that place.
    std::function<bool(Vec2, double)> see;
  };

  // The sweep has just been added to the map. The first form is for a vehicle with one lidar.
  void Add(const Sweep& sweep, TerrainMap& map);
  void Add(const Sweep& sweep, const Peers& peers, TerrainMap& map);
  // The tracks: what has moved, and what could be a standing person.
  Tracks Report();

  // Takes over the hidden tracks from before perception restarted. Only the first call after a
  // sweep has an effect.
  void Recall(const Tracks& earlier);
  // Takes the blind zone as empty, on the operator's word. Returns the number of hidden movers that
  // are forgotten.
  int Vouch();
  // Takes the ground in the blind zone as clear, but for the tracks that are there.
  void VouchForGround() { zone_.set_unseen_s(0); }

 private:
  // For each detection, the index of its target, or -1.
  std::vector<int> Associate(std::span<const Detection> detections) const;
  void Update(Target& target, const Detection& detection, TerrainMap& map);
  void Begin(const Detection& detection, std::span<const Gate> gates, TerrainMap& map);
  void Miss(Target& target, const Sweep& sweep, const Peers& peers, TerrainMap& map) const;
  bool IsSeenToMove(const Target& target) const;
  bool CouldBePerson(const Target& target, const Detection& detection, const TerrainMap& map) const;

  PeopleRules rules_;
  double column_spacing_ = 0;  // The last sweep's, in radians.
  double near_m_;              // The vehicle can always stop within this distance.
  Detector detector_;
  BlindZone zone_;
  FreeSpaceHistory free_spaces_;
  std::vector<Target> targets_;
  Vec2 lidar_;
  std::optional<double> time_s_;
  std::optional<double> lead_time_s_;
  std::uint32_t last_id_ = 0;
  bool recalled_ = false;
};

}  // namespace screeway
