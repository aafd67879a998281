#include "console/dashboard/moment.h"

#include "common/io/limits.h"
#include "console/dashboard/range_picture.h"
#include "console/events/event_log.h"

namespace screeway {
namespace {

constexpr std::size_t kMostNames = 64;
constexpr auto kMostPoses =
    static_cast<std::size_t>((Moment::kRecentSeconds - 0.5) * topics::kPose.rate_hz);
// An older scan is not shown, so that nobody takes it for the present.
constexpr double kOldestScanSeconds = 1.5;
constexpr double kSameTimeSeconds = 1e-6;

template <class Value>
void Note(std::map<std::string, Value>& latest, const std::string& name, Value value) {
  if (latest.size() < kMostNames || latest.contains(name)) latest[name] = std::move(value);
}

}  // namespace

void Moment::Take(double heard_s, std::string_view topic, std::string_view bytes) {
  const auto kept = [&] { return std::make_shared<const std::string>(bytes); };
  if (topic == topics::kClock.name) {
    if (Clock clock; ParseWithinLimits(bytes, clock)) time_s_ = clock.time_s();
  } else if (topic == topics::kPose.name) {
    if (poses_.size() == kMostPoses) poses_.pop_front();
    poses_.push_back(kept());
  } else if (topic == topics::kScan.name || topic == kPictureTopic) {
    TakeScan(bytes, topic == kPictureTopic);
  } else if (topic == topics::kVotes.name) {
    if (Votes votes; votes.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())))
      Note(votes_, votes.voter(), kept());
  } else if (topic == topics::kHealth.name) {
    if (Health health; ParseWithinLimits(bytes, health))
      Note(daemons_, health.daemon(), {kept(), heard_s});
  } else if (std::ranges::count(kLightTopics, topic, &TopicInfo::name) +
                 std::ranges::count(kHeavyTopics, topic, &TopicInfo::name) >
             0) {
    latest_.insert_or_assign(std::string(topic), kept());
  }
}

// The page shows the main lidar. If there is no other lidar, a scan is parsed only when the page
// asks.
void Moment::TakeScan(std::string_view bytes, bool is_picture) {
  if (Scan scan; !is_picture && !config_->other_rangefinders().empty() &&
                 scan.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())) &&
                 !scan.sensor().empty())
    return;
  if (scans_.size() == 2) scans_.pop_front();
  scans_.push_back({time_s_, std::make_shared<const std::string>(bytes), is_picture});
}

void Moment::ForgetRecent() {
  while (poses_.size() > 1) poses_.pop_front();
  for (HeardScan& scan : scans_) scan.bytes.reset();
}

template <class Message>
bool Moment::Parse(const Topic<Message>& topic, Message& message) const {
  const auto found = latest_.find(topic.name);
  return found != latest_.end() && ParseWithinLimits(*found->second, message);
}

DashboardState Moment::State(double now_s, double until_s) const {
  DashboardState state;
  state.set_time_s(until_s < kInfinity ? until_s : time_s_);
  state.set_simulated(latest_.contains(topics::kSimTruth.name));
  if (!Parse(topics::kVehicle, *state.mutable_vehicle())) state.clear_vehicle();
  if (!Parse(topics::kController, *state.mutable_controller())) state.clear_controller();
  if (Mission mission; Parse(topics::kMission, mission))
    *state.mutable_mission() = WithCounts(std::move(mission));
  if (!Parse(topics::kTracks, *state.mutable_tracks())) state.clear_tracks();
  if (!Parse(topics::kCommand, *state.mutable_command())) state.clear_command();
  if (!Parse(topics::kEnding, *state.mutable_ending())) state.clear_ending();
  for (auto bytes = poses_.rbegin(); bytes != poses_.rend() && !state.has_pose(); ++bytes) {
    if (Pose pose; ParseWithinLimits(**bytes, pose) && pose.time_s() < until_s + kSameTimeSeconds)
      *state.mutable_pose() = pose;
  }
  for (const auto& [voter, bytes] : votes_) {
    if (Votes votes; ParseWithinLimits(*bytes, votes)) *state.add_votes() = votes;
  }
  for (const auto& [name, heard] : daemons_) {
    DashboardState::Daemon& daemon = *state.add_daemons();
    daemon.mutable_health()->ParseFromString(*heard.first);
    daemon.set_silent_s(now_s - heard.second);
  }
  if (!scans_.empty()) state.set_scan_age_s(state.time_s() - scans_.back().time_s);
  return state;
}

RangePicture Moment::Picture(double until_s) const {
  VehicleState vehicle;
  const bool source_ended = Parse(topics::kVehicle, vehicle) && vehicle.source_ended();
  for (auto heard = scans_.rbegin(); heard != scans_.rend(); ++heard) {
    if (!heard->bytes || (time_s_ - heard->time_s > kOldestScanSeconds && !source_ended)) break;
    if (RangePicture picture; heard->is_picture && picture.ParseFromString(*heard->bytes))
      return picture;
    Scan scan;
    if (!ParseWithinLimits(*heard->bytes, scan) || scan.time_s() > until_s + kSameTimeSeconds)
      continue;
    RangePicture picture = PictureOf(scan);
    std::vector<Pose> poses;
    for (const Bytes& bytes : poses_) {
      if (Pose pose; ParseWithinLimits(*bytes, pose)) poses.push_back(pose);
    }
    AddEchoes(*config_, scan, poses, picture);
    return picture;
  }
  return {};
}

}  // namespace screeway
