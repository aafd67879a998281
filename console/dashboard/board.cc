#include "console/dashboard/board.h"

#include <random>

#include "common/conversions.h"
#include "common/grid/cell_patch.h"
#include "common/io/limits.h"
#include "console/dashboard/range_picture.h"

namespace screeway {
namespace {

constexpr std::size_t kMostNames = 64;
constexpr int kMostWindowRadius = 250;
constexpr int kMostTrackPoints = 20'000;
constexpr double kTrackStepsPerLength = 8;
constexpr double kFarOverNear = 32;

double SecondsSince(std::chrono::steady_clock::time_point then) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - then).count();
}

template <class Value>
void Note(std::map<std::string, Value>& latest, const std::string& name, Value value) {
  if (latest.size() < kMostNames || latest.contains(name)) latest[name] = std::move(value);
}

}  // namespace

template <class Message, class Handler>
void Board::Hear(const Topic<Message>& topic, Handler handler) {
  loop_.Subscribe(topic, [this, handler](const Message& message) {
    const std::lock_guard lock(mutex_);
    handler(message);
  });
}

template <class Message>
void Board::Keep(const Topic<Message>& topic, Message* (DashboardState::*field)()) {
  Hear(topic, [this, field](const Message& message) { *(state_.*field)() = message; });
}

Board::Board(EventLoop& loop, const Config& config)
    : loop_(loop),
      far_m_(config.rangefinder().max_range_m()),
      several_lidars_(!config.other_rangefinders().empty()),
      cells_(config.perception().cell_size_m()),
      window_radius_(std::min(cells_.CellsIn(config.perception().range_m()), kMostWindowRadius)) {
  track_.set_edition(std::random_device()());
  track_.set_step_m((config.vehicle().front_m() + config.vehicle().rear_m()) /
                    kTrackStepsPerLength);
  Keep(topics::kPlayback, &DashboardState::mutable_playback);
  Hear(topics::kClock, [this](const Clock& clock) {
    state_.set_time_s(clock.time_s());
    clock_heard_ = WallClock::now();
  });
  Hear(topics::kPose, [this](const Pose& pose) {
    *state_.mutable_pose() = pose;
    ExtendTrack(pose);
  });
  Hear(topics::kCells, [this](const CellBatch& batch) { AddCells(batch); });
}

void Board::ListenOnceWatched() {
  // A replay may be over before a page is opened.
  if (listening_ || !(asked_ || state_.has_playback())) return;
  listening_ = true;
  // Before the vehicle's state, so that a page never takes a simulation for the real thing.
  Hear(topics::kSimTruth, [this](const SimTruth&) { state_.set_simulated(true); });
  Keep(topics::kVehicle, &DashboardState::mutable_vehicle);
  Keep(topics::kController, &DashboardState::mutable_controller);
  Keep(topics::kMission, &DashboardState::mutable_mission);
  Keep(topics::kTracks, &DashboardState::mutable_tracks);
  Keep(topics::kCommand, &DashboardState::mutable_command);
  Hear(topics::kVotes, [this](const Votes& votes) { Note(votes_, votes.voter(), votes); });
  Hear(topics::kHealth, [this](const Health& health) {
    Note(daemons_, health.daemon(), {health, WallClock::now()});
  });
  loop_.SubscribeBytes(topics::kScan, [this](std::string_view bytes) {
    // The page shows the main lidar. With no other, a scan is parsed only when the page asks.
    if (Scan scan;
        several_lidars_ && scan.ParseFromString(std::string(bytes)) && !scan.sensor().empty())
      return;
    const std::lock_guard lock(mutex_);
    scan_ = bytes;
  });
}

double Board::Now() const {
  const std::lock_guard lock(mutex_);
  return state_.time_s();
}

DashboardState Board::State(std::uint32_t edition, std::uint32_t first_point) const {
  const std::lock_guard lock(mutex_);
  asked_ = true;
  DashboardState state = state_;
  state.set_clock_silent_s(SecondsSince(clock_heard_));
  for (const auto& [voter, votes] : votes_) *state.add_votes() = votes;
  for (const auto& [name, heard] : daemons_) {
    DashboardState::Daemon& daemon = *state.add_daemons();
    *daemon.mutable_health() = heard.first;
    daemon.set_silent_s(SecondsSince(heard.second));
  }
  DashboardState::Track& track = *state.mutable_track();
  const auto count = static_cast<std::uint32_t>(track_.xy_m_size() / 2);
  track.set_edition(track_.edition());
  track.set_step_m(track_.step_m());
  track.set_first(edition == track_.edition() ? std::min(first_point, count) : 0);
  track.mutable_xy_m()->Add(track_.xy_m().begin() + std::ptrdiff_t{2} * track.first(),
                            track_.xy_m().end());
  return state;
}

RangePicture Board::LatestScan() const {
  asked_ = true;
  std::unique_lock lock(mutex_);
  const std::string bytes = scan_;
  lock.unlock();
  Scan scan;
  if (!scan.ParseFromString(bytes) || !FindBrokenLimit(scan).empty()) scan.Clear();
  return PictureOf(scan, far_m_ / kFarOverNear, far_m_);
}

Raster Board::LocalMap() const {
  const std::lock_guard lock(mutex_);
  Raster raster;
  *raster.mutable_corner() =
      ToPoint({window_.first_i() * cells_.size(), window_.first_j() * cells_.size()});
  raster.set_pixel_size_m(cells_.size());
  raster.set_width(window_.width());
  raster.set_pixels(window_.terrain());
  raster.set_plants(window_.plants());
  return raster;
}

// A long track loses every other point, so that its memory is bounded.
void Board::ExtendTrack(const Pose& pose) {
  auto& xy = *track_.mutable_xy_m();
  const Vec2 place = ToPose2(pose).position;
  if (!xy.empty() && Distance(place, {xy[xy.size() - 2], xy[xy.size() - 1]}) < track_.step_m())
    return;
  if (xy.size() == 2 * kMostTrackPoints) {
    for (int k = 0; k < kMostTrackPoints; ++k) xy[k] = xy[2 * k - k % 2];
    xy.Truncate(kMostTrackPoints);
    track_.set_edition(track_.edition() + 1);
    track_.set_step_m(2 * track_.step_m());
  }
  xy.Add(static_cast<float>(place.x));
  xy.Add(static_cast<float>(place.y));
}

// Only some batches carry a whole window, so this one follows the vehicle and keeps the changes.
void Board::AddCells(const CellBatch& batch) {
  if (batch.cell_size_m() != cells_.size() || !state_.has_pose()) return;
  const CellBox box =
      CellBox::Around(cells_.CellAt(ToPose2(state_.pose()).position), window_radius_);
  std::string terrain(box.area(), TERRAIN_UNSEEN);
  const auto set = [&](Cell cell, Terrain value) {
    if (box.Contains(cell)) terrain[box.IndexOf(cell)] = static_cast<char>(value);
  };
  if (IsWhole(window_)) ForEachSeenCell(window_, set);
  if (IsWhole(batch.window())) ForEachSeenCell(batch.window(), set);
  for (const CellChange& change : batch.changes()) set({change.i(), change.j()}, TerrainOf(change));
  window_ = MakePatch(box, [&](Cell cell) { return terrain[box.IndexOf(cell)]; });
}

}  // namespace screeway
