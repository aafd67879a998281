#include "console/dashboard/chronicle.h"

#include <random>

#include "common/io/limits.h"

namespace screeway {
namespace {

constexpr std::size_t kMostTrajectoryPoints = 20'000;
constexpr double kTrajectoryStepsPerLength = 8;
constexpr std::size_t kMostEvents = 50'000;
constexpr std::size_t kMostEventsAtOnce = 1000;

}  // namespace

Chronicle::Chronicle(const Config& config)
    : log_([this](const Event& event) {
        if (events_.size() < kMostEvents) events_.push_back(event);
      }),
      edition_(std::random_device()()),
      first_step_m_((config.vehicle().front_m() + config.vehicle().rear_m()) /
                    kTrajectoryStepsPerLength) {}

void Chronicle::Remember(const std::filesystem::path& file) {
  std::ifstream stored(file, std::ios::binary);
  std::uintmax_t whole_bytes = 0;
  for (TrajectoryPoint point{}; stored.read(reinterpret_cast<char*>(&point), sizeof point);
       whole_bytes += sizeof point) {
    if (std::isfinite(point.time_s + point.x_m + point.y_m + point.swath_m)) Extend(point);
  }
  std::error_code ignored;
  resize_file(file, whole_bytes, ignored);
  memory_file_ = file;
  memory_.open(file, std::ios::binary | std::ios::app);
}

void Chronicle::Take(double now_s, std::string_view topic, std::string_view bytes) {
  log_.Take(now_s, topic, bytes);
  if (topic == topics::kWork.name && !ParseWithinLimits(bytes, work_)) work_.Clear();
  if (topic != topics::kPose.name) return;
  if (Pose pose; ParseWithinLimits(bytes, pose)) Follow(pose);
}

void Chronicle::Follow(const Pose& pose) {
  // If the clock has gone back, another run has begun.
  if (!trajectory_.empty() && pose.time_s() < trajectory_.back().time_s - 1) {
    trajectory_.clear();
    step_m_ = first_step_m_;
    ++edition_;
    if (memory_.is_open()) memory_ = std::ofstream(memory_file_, std::ios::binary);
  }
  if (!trajectory_.empty() && Distance({pose.x_m(), pose.y_m()},
                                       {trajectory_.back().x_m, trajectory_.back().y_m}) < step_m_)
    return;
  const bool works = work_.on_row() && pose.time_s() < work_.expiry_s();
  const TrajectoryPoint point{
      pose.time_s(), static_cast<float>(pose.x_m()), static_cast<float>(pose.y_m()),
      works ? static_cast<float>(work_.spacing_m()) : 0, pose.speed_m_s() < 0 ? 1U : 0U};
  Extend(point);
  if (memory_.is_open()) memory_.write(reinterpret_cast<const char*>(&point), sizeof point).flush();
}

// A long trajectory loses every other point, so that its memory is bounded.
void Chronicle::Extend(const TrajectoryPoint& point) {
  if (trajectory_.size() == kMostTrajectoryPoints) {
    for (std::size_t k = 0; k < kMostTrajectoryPoints / 2; ++k) trajectory_[k] = trajectory_[2 * k];
    trajectory_.resize(kMostTrajectoryPoints / 2);
    ++edition_;
    step_m_ *= 2;
  }
  trajectory_.push_back(point);
}

void Chronicle::AddTo(DashboardState& state, const DashboardState::Track& known,
                      double until_s) const {
  state.set_event_count(events_.size());
  const auto end = std::ranges::find_if(
      trajectory_, [&](const TrajectoryPoint& point) { return point.time_s > until_s; });
  DashboardState::Track& part = *state.mutable_track();
  part.set_edition(edition_);
  part.set_step_m(step_m_);
  part.set_first(known.edition() == edition_
                     ? std::min<std::size_t>(known.first(), end - trajectory_.begin())
                     : 0);
  for (auto point = trajectory_.begin() + part.first(); point != end; ++point) {
    part.add_xy_m(point->x_m);
    part.add_xy_m(point->y_m);
    part.add_times_s(point->time_s);
    part.add_reverse(point->reverse != 0);
    part.add_swaths_m(point->swath_m);
  }
}

Events Chronicle::EventsFrom(std::uint32_t first) const {
  Events events;
  events.set_first(std::min<std::size_t>(first, events_.size()));
  for (std::size_t k = events.first();
       k < std::min(events_.size(), events.first() + kMostEventsAtOnce); ++k)
    *events.add_events() = events_[k];
  return events;
}

}  // namespace screeway
