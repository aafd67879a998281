#include "perception/tracking/tracker.h"

namespace screeway {
namespace {

constexpr int kMostTracks = 256;
// A target that gives no echo is predicted for this long, as behind a bush.
constexpr double kCoastSeconds = 2;
// The sweeps of different lidars come out of order by less than this.
constexpr double kDisorderSeconds = 0.3;

// A track that is slower than this, in m/s, has not left the cells that it had.
constexpr double kStillSpeed = 0.3;
// The errors of the pose, the mount and the clock can shift a still thing by kShiftMetres, plus
// kShiftPerMetre for each metre of its range.
constexpr double kShiftMetres = 0.3;
constexpr double kShiftPerMetre = 0.025;
constexpr int kLeastDetections = 4;
constexpr int kSweepsToBelieve = 2;
constexpr int kSweepsToLose = 5;
constexpr std::size_t kSightingsPerWake = 4;

// Plants hide a mover when, within kGrowthCells, they cover kGrowthShare of the ground and reach
// kGrowthHeightShare of the mover's height.
constexpr int kGrowthCells = 4;
constexpr double kGrowthShare = 0.15;
constexpr double kGrowthHeightShare = 0.7;

// The shape of a standing person, or of two side by side: the limits of the height and the breadth,
// and of the ratio of height to breadth.
constexpr double kTallestPerson = 2.2;
constexpr double kBroadestPerson = 1.2;
constexpr double kStoutestPerson = 1;
constexpr double kSlenderestPerson = 9;

// Whether solid cells lead away from the detection, as along a wall of which little is in sight.
// The cells that a moving target has left behind do not count, nor do cells that became solid in
// the last `age_s`.
bool IsAttached(const Target& target, const Detection& detection, const TerrainMap& map,
                double age_s) {
  const Lattice& lattice = map.lattice();
  std::vector<Cell> reached = detection.cells;
  for (std::size_t k = 0; k < reached.size(); ++k) {
    if (Distance(lattice.Centre(reached[k]), detection.centroid) > kBroadestPerson) return true;
    CellBox::Around(reached[k], 1).ForEach([&](Cell cell) {
      if (map.occupancy().Get(cell).solid && map.HazardAge(cell) >= age_s &&
          std::ranges::count(reached, cell) == 0 &&
          (target.speed() < kStillSpeed || std::ranges::count(target.cells, cell) == 0)) {
        reached.push_back(cell);
      }
    });
  }
  return false;
}

// Whether the detection stands among plants of its own height, where echoes come and go at random.
bool IsInGrowth(const Detection& detection, const TerrainMap& map) {
  const CellBox around = CellBox::Around(map.lattice().CellAt(detection.centroid), kGrowthCells);
  int growing = 0;
  around.ForEach([&](Cell cell) {
    const OccupancyColumn& column = map.occupancy().Get(cell);
    const bool porous = column.solid ? !column.wide : column.hindrance > 0;
    growing += static_cast<int>(porous && column.top > kGrowthHeightShare * detection.height);
  });
  return growing > kGrowthShare * around.area();
}

// A witness lies on the surface, so a small error puts it outside. The place has been left only if
// this much room round it is empty too, which stops short of the ground.
float ClearanceOf(const Target& target) {
  return static_cast<float>(std::max(std::min(target.outline.longest(), target.height) / 3, 0.05));
}

void Vacate(std::vector<Cell>& cells, TerrainMap& map) {
  for (const Cell cell : cells) map.Vacate(cell);
  cells.clear();
}

// Pieces of a large mover stay in the map as things of their own, and its roof as a step in the
// ground. They came with it, lie where its body was, and give no echo now.
void VacateWake(const Target& target, const Target::Sighting& then, TerrainMap& map) {
  const Lattice& lattice = map.lattice();
  const Outline body{
      {then.centroid + target.outline.frame.origin(), target.outline.frame.forward()},
      target.largest.x,
      target.largest.y};
  const double oldest_s = target.seen_s - then.time_s + kNewHazardSeconds;
  CellBox::Around(lattice.CellAt(body.frame.origin()), lattice.CellsIn(body.longest()))
      .ForEach([&](Cell cell) {
        const OccupancyColumn& column = map.occupancy().Get(cell);
        if (IsHazard(map.TerrainAt(cell)) && !(column.solid && column.hit_lately) &&
            map.HazardAge(cell) < oldest_s &&
            body.DistanceTo(lattice.Centre(cell)) < lattice.size()) {
          map.Vacate(cell);
        }
      });
}

}  // namespace

Tracker::Tracker(const Config& config)
    : rules_(config),
      near_m_(config.perception().ground_range_m()),
      detector_(config),
      zone_(config) {}

void Tracker::Add(const Sweep& sweep, TerrainMap& map) {
  Add(sweep, {&rules_, [](Vec2, double) { return false; }}, map);
}

void Tracker::Add(const Sweep& sweep, const Peers& peers, TerrainMap& map) {
  // A replay that seeks backward is in another place.
  if (time_s_ && sweep.time_s() < *time_s_ - kDisorderSeconds) {
    targets_.clear();
    free_spaces_.Clear();
    time_s_.reset();
  }
  const double now_s = std::max(sweep.time_s(), time_s_.value_or(-kInfinity) + 1e-3);
  lidar_ = sweep.centre();
  column_spacing_ = sweep.column_spacing_rad();
  if (peers.lead != nullptr) {
    zone_.set_rules(*peers.lead);
    zone_.MoveTo(lidar_, sweep.moving(), std::max(now_s - lead_time_s_.value_or(now_s), 0.0));
    lead_time_s_ = now_s;
  }
  time_s_ = now_s;
  free_spaces_.Add(sweep);

  std::vector<Gate> gates;
  for (Target& target : targets_) {
    // A still thing's velocity is noise, and must not carry it off while it gives no echo.
    if (!target.has_moved && now_s > target.seen_s + kNewHazardSeconds) target.filter.Halt();
    const double seconds = std::max(now_s - std::exchange(target.time_s, now_s), 0.0);
    if (!target.hidden) target.filter.Predict(seconds);
    if (target.has_moved && (!target.hidden || target.reach < kBroadestPerson))
      gates.push_back({target.Predicted(), target.Slack() + target.reach, target.height});
  }
  const std::vector<Detection> detections = detector_.Find(sweep, map, gates);
  const std::vector<int> matches = Associate(detections);
  for (std::size_t k = 0; k < detections.size(); ++k) {
    if (matches[k] >= 0) Update(targets_[matches[k]], detections[k], map);
  }
  for (Target& target : targets_) {
    if (target.seen_s < now_s) Miss(target, sweep, peers, map);
  }
  for (std::size_t k = 0; k < detections.size(); ++k) {
    if (matches[k] < 0) Begin(detections[k], gates, map);
  }
  std::erase_if(targets_, [&](const Target& target) {
    const double patience_s = target.detections > 1 ? kCoastSeconds : kNewHazardSeconds;
    return !target.hidden && now_s > target.seen_s + patience_s;
  });
}

Tracks Tracker::Report() {
  std::vector<Target*> reported;
  for (Target& target : targets_) {
    // Far away, any piece of a wall or a tree that one column of rays meets could be a person.
    const bool vague =
        target.MayBeThinPost() && Distance(target.filter.position(), lidar_) > near_m_;
    if (target.has_moved || (target.could_be_person && !vague)) reported.push_back(&target);
  }
  std::ranges::stable_sort(reported, {}, [this](const Target* target) {
    return std::pair(!target->hidden, Distance(target->filter.position(), lidar_));
  });
  reported.resize(std::min<std::size_t>(reported.size(), kMostTracks));
  std::vector<Outline> boxes;
  std::ranges::transform(reported, back_inserter(boxes), &Target::Predicted);
  for (std::size_t k = 0; k < reported.size(); ++k) {
    const auto whole = std::ranges::find_if(reported, [&](const Target* other) {
      return other != nullptr && reported[k]->IsPieceOf(*other);
    });
    if (whole == reported.end()) continue;
    boxes[whole - reported.begin()].GrowToHold(boxes[k]);
    reported[k] = nullptr;
  }
  Tracks tracks;
  tracks.set_time_s(time_s_.value_or(0));
  tracks.set_unseen_s(zone_.unseen_s());
  tracks.set_recalled(recalled_);
  for (std::size_t k = 0; k < reported.size(); ++k) {
    if (reported[k] == nullptr) continue;
    if (reported[k]->id == 0) reported[k]->id = ++last_id_;
    *tracks.add_tracks() = reported[k]->ToTrack(boxes[k]);
  }
  return tracks;
}

void Tracker::Recall(const Tracks& earlier) {
  if (!time_s_ || std::exchange(recalled_, true) || earlier.time_s() == 0) return;
  const double lapse_s = std::max(*time_s_ - earlier.time_s(), 0.0);
  zone_.set_unseen_s(earlier.unseen_s() + lapse_s);
  for (const Track& track : earlier.tracks()) last_id_ = std::max(last_id_, track.id());
  for (Target& target : targets_) target.id = 0;
  BlindZone meanwhile = zone_;
  meanwhile.MoveTo(lidar_, false, lapse_s);
  for (const Track& track : earlier.tracks()) {
    Target target(track, *time_s_);
    const bool in_sight = !track.hidden() && std::ranges::any_of(targets_, [&](const Target& seen) {
      return Distance(seen.filter.position(), target.filter.position()) < kBroadestPerson / 2;
    });
    target.filter.Predict(lapse_s);
    meanwhile.Miss(target);
    if (target.hidden && !in_sight) targets_.push_back(std::move(target));
  }
}

int Tracker::Vouch() {
  VouchForGround();
  return static_cast<int>(std::erase_if(
      targets_, [](const Target& target) { return target.hidden && target.has_moved; }));
}

// Greedy nearest-neighbour association: the nearest pairs are matched first.
std::vector<int> Tracker::Associate(std::span<const Detection> detections) const {
  std::vector<std::tuple<double, int, int>> pairs;
  for (int t = 0; t < std::ssize(targets_); ++t) {
    const Target& target = targets_[t];
    if (target.reach >= kBroadestPerson) continue;
    const double slack =
        target.Slack() + target.reach + kShiftMetres + target.outline.longest() / 3;
    const Vec2 place = target.filter.position();
    for (int d = 0; d < std::ssize(detections); ++d) {
      const Vec2 apart = detections[d].centroid - place;
      if (Dot(apart, apart) > slack * slack || (target.has_moved && !detections[d].gated)) continue;
      // A mover that passes a still thing keeps its own detection.
      pairs.emplace_back(Norm(apart) + (target.has_moved ? 0 : kShiftMetres), t, d);
    }
  }
  std::ranges::sort(pairs);
  std::vector<int> matches(detections.size(), -1);
  std::vector<bool> taken(targets_.size());
  for (const auto& [apart, t, d] : pairs) {
    if (taken[t] || matches[d] >= 0) continue;
    taken[t] = true;
    matches[d] = t;
  }
  return matches;
}

void Tracker::Update(Target& target, const Detection& detection, TerrainMap& map) {
  target.Correct(detection, *time_s_, Distance(detection.centroid, lidar_),
                 zone_.ShowsGround(detection.centroid));
  if (!target.has_moved) {
    target.could_be_person = CouldBePerson(target, detection, map);
    // The spot at which a ray grazes a wall is small, and slides along it as the vehicle moves.
    const bool moves = IsSeenToMove(target) && !IsInGrowth(detection, map) &&
                       (detection.outline.longest() > kBroadestPerson ||
                        !IsAttached(target, detection, map, kCoastSeconds));
    target.evidence = std::max(target.evidence + (moves ? 1 : -1), 0);
    target.has_moved = target.evidence >= kSweepsToBelieve;
  }
  if (target.came_out && target.detections >= kLeastDetections)
    BlindZone::Release(target, targets_);
  // An old cell of anything larger than a person may belong to the tree that a person stepped out
  // from.
  for (const Cell cell : detection.cells) {
    if ((target.could_be_person || map.HazardAge(cell) <= kNewHazardSeconds) &&
        std::ranges::count(target.cells, cell) == 0) {
      target.cells.push_back(cell);
    }
  }
  if (target.largest.x > kShortestVehicleMetres) {
    for (std::size_t k = 0; k < target.sightings.size(); k += kSightingsPerWake)
      VacateWake(target, target.sightings[k], map);
  }
  if (target.has_moved) return Vacate(target.cells, map);
  if (target.could_be_person) return;
  std::erase_if(target.cells, [&](Cell cell) { return map.HazardAge(cell) > kCoastSeconds; });
}

void Tracker::Begin(const Detection& detection, std::span<const Gate> gates, TerrainMap& map) {
  std::vector<Cell> cells;
  std::ranges::copy_if(detection.cells, back_inserter(cells),
                       [&](Cell cell) { return map.HazardAge(cell) <= kNewHazardSeconds; });
  // A mover may show as several pieces.
  if (detection.gated && std::ranges::any_of(gates, [&](const Gate& gate) {
        return gate.outline.DistanceTo(detection.centroid) < map.lattice().size() / 2;
      })) {
    return Vacate(cells, map);
  }
  Target& target = targets_.emplace_back(detection, *time_s_, Distance(detection.centroid, lidar_));
  target.came_out = cells.size() == detection.cells.size() && zone_.IsAtEdge(detection.centroid);
  target.could_be_person = CouldBePerson(target, detection, map);
  target.cells = std::move(cells);
}

void Tracker::Miss(Target& target, const Sweep& sweep, const Peers& peers, TerrainMap& map) const {
  const bool was_hidden = target.hidden;
  if (peers.lead != nullptr && (was_hidden || !peers.see(target.filter.position(), target.height)))
    zone_.Miss(target);
  if (was_hidden && !target.hidden) target.seen_s = -kInfinity;
  if (target.hidden || target.has_moved || !target.could_be_person || target.sightings.empty())
    return;
  // The map is slow to give up a thin solid, but a person is too broad to stand between two rays.
  const Vec2 place = target.filter.position();
  if (!sweep.Covers(place, 0) || Distance(place, lidar_) * column_spacing_ > target.breadth ||
      !free_spaces_.present().IsEmptyAt(target.sightings.back().witness, ClearanceOf(target))) {
    return;
  }
  if (--target.evidence > -kSweepsToLose) return;
  Vacate(target.cells, map);
  target.seen_s = -kInfinity;
}

bool Tracker::IsSeenToMove(const Target& target) const {
  if (target.detections < kLeastDetections) return false;
  const Target::Sighting& now = target.sightings.back();
  for (auto then = target.sightings.rbegin(); then != target.sightings.rend(); ++then) {
    const Vec2 way = now.centroid - then->centroid;
    const double error = kShiftMetres + kShiftPerMetre * std::max(now.range, then->range);
    // The middle of what is in sight wanders over half of a still thing.
    if (Norm(way) < std::max(error, target.outline.longest() / 2)) continue;
    // A hop from one thing to the next is no steady motion.
    const Vec2 velocity = 1 / (now.time_s - then->time_s) * way;
    if (Distance(velocity, target.filter.velocity()) > Norm(velocity) / 2) continue;
    if (free_spaces_.present().IsEmptyAt(then->witness, ClearanceOf(target))) return true;
    const FreeSpace* space = free_spaces_.At(then->time_s);
    if (space != nullptr && space->IsEmptyAt(now.witness, ClearanceOf(target))) return true;
  }
  return false;
}

bool Tracker::CouldBePerson(const Target& target, const Detection& detection,
                            const TerrainMap& map) const {
  // The outline lies somewhere between the last ray that met the thing and the first that did not.
  const double range = Distance(detection.centroid, lidar_);
  const double broadest = target.breadth + 2 * range * column_spacing_;
  return target.height >= rules_.least_height_m && target.height <= kTallestPerson &&
         target.outline.longest() <= std::min(kBroadestPerson, target.height / kStoutestPerson) &&
         broadest >= target.height / kSlenderestPerson && !IsAttached(target, detection, map, 0);
}

}  // namespace screeway
