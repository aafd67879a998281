#include "console/dashboard/board.h"

#include "common/bus/steady_time.h"
#include "common/conversions.h"
#include "common/grid/cell_patch.h"
#include "common/io/limits.h"

namespace screeway {
namespace {

constexpr int kMostWindowRadius = 250;

}  // namespace

Board::Board(EventLoop& loop, const Config& config, const Options& options)
    : loop_(loop),
      config_(config),
      cells_(config.perception().cell_size_m()),
      window_radius_(std::min(cells_.CellsIn(config.perception().range_m()), kMostWindowRadius)),
      as_recorded_(!options.recording.empty()),
      moment_(config_),
      chronicle_(config_),
      pulse_s_(SteadyTime()) {
  loop.Subscribe(topics::kPlayback, [this](const Playback& playback) {
    const std::lock_guard lock(mutex_);
    playback_ = playback;
    pulse_s_ = SteadyTime();
  });
  if (as_recorded_) {
    own_review_ = std::make_unique<Review>(config_, options.recording);
    review_ = own_review_.get();
    is_read_ = false;
    return;
  }
  if (!options.memory_file.empty()) chronicle_.Remember(options.memory_file);
  for (const TopicInfo& topic : Moment::kLightTopics) Hear(topic);
  Hear(topics::kWork);
  Hear(topics::kCells);
  if (options.is_replay) BeginReview();
  Tend();
}

void Board::Hear(const TopicInfo& topic) {
  loop_.SubscribeBytes(topic, [this, name = topic.name](std::string_view bytes) {
    const bool is_clock = name == topics::kClock.name;
    // The daemons of a replay report their health in a pause too, so health is always shown live.
    if (IsReplay() && name != topics::kHealth.name) own_review_->Take(loop_.Now(), name, bytes);
    if (IsReplay() && name != topics::kHealth.name && !is_clock) return;
    const std::lock_guard lock(mutex_);
    moment_.Take(SteadyTime(), name, bytes);
    if (IsReplay()) return;
    chronicle_.Take(loop_.Now(), name, bytes);
    if (is_clock) pulse_s_ = SteadyTime();
    if (name == topics::kPose.name) {
      if (Pose pose; ParseWithinLimits(bytes, pose)) vehicle_ = ToPose2(pose).position;
    } else if (name == topics::kCells.name) {
      if (CellBatch batch; ParseWithinLimits(bytes, batch)) AddCells(batch);
    }
  });
}

void Board::BeginReview() {
  own_review_ = std::make_unique<Review>(config_);
  review_ = own_review_.get();
}

bool Board::Tend() {
  if (as_recorded_) return is_read_ = is_read_ || !own_review_->ReadSome();
  if (playback_ && !IsReplay()) BeginReview();
  if (listening_ || (asked_s_ == -kInfinity && !IsReplay())) return true;
  listening_ = true;
  for (const TopicInfo& topic : Moment::kHeavyTopics) Hear(topic);
  return true;
}

double Board::Now() const {
  const std::lock_guard lock(mutex_);
  return moment_.time_s();
}

double Board::Position() const {
  const std::lock_guard lock(mutex_);
  return playback_ ? playback_->position_s() : 0;
}

DashboardState Board::State(const std::optional<DashboardState::Track>& known) const {
  asked_s_ = SteadyTime();
  DashboardState extras;
  std::unique_lock lock(mutex_);
  const Moment moment = moment_;
  if (playback_) *extras.mutable_playback() = *playback_;
  extras.set_clock_silent_s(SteadyTime() - pulse_s_);
  extras.set_clock_s(moment.time_s());
  if (!IsReplay() && known) chronicle_.AddTo(extras, *known);
  lock.unlock();
  DashboardState state = moment.State(SteadyTime());
  if (Review* review = review_) {
    auto daemons = std::move(*state.mutable_daemons());
    state = review->State(extras.playback().position_s(), known);
    if (!as_recorded_) *state.mutable_daemons() = std::move(daemons);
    if (state.has_vehicle()) state.mutable_vehicle()->set_replayed(true);
  }
  state.MergeFrom(extras);
  return state;
}

RangePicture Board::LatestScan() const {
  asked_s_ = SteadyTime();
  if (Review* review = review_) return review->Picture(Position());
  std::unique_lock lock(mutex_);
  const Moment moment = moment_;
  lock.unlock();
  return moment.Picture();
}

Raster Board::LocalMap() const {
  if (Review* review = review_) {
    const double position_s = Position();
    const Vec2 vehicle = ToPose2(review->State(position_s, std::nullopt).pose()).position;
    const Vec2 reach = window_radius_ * cells_.size() * Vec2{1, 1};
    return review->Cells(position_s, vehicle - reach, vehicle + reach);
  }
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

Events Board::EventsFrom(std::uint32_t first) const {
  if (Review* review = review_) return review->EventsFrom(first);
  const std::lock_guard lock(mutex_);
  return chronicle_.EventsFrom(first);
}

MapView Board::ReplayedMap(const MapViewRequest& request) const {
  MapView view;
  view.set_id(request.id());
  *view.mutable_terrain() =
      review_.load()->Cells(Position(), ToVec2(request.south_west()), ToVec2(request.north_east()));
  return view;
}

// Only some batches carry a whole window, so the board keeps its own window, which follows the
// vehicle and accumulates the changes.
void Board::AddCells(const CellBatch& batch) {
  if (batch.cell_size_m() != cells_.size() || !vehicle_) return;
  const CellBox box = CellBox::Around(cells_.CellAt(*vehicle_), window_radius_);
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
