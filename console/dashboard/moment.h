#pragma once

#include <deque>
#include <map>
#include <memory>

#include "common/geometry.h"
#include "common/topics.h"
#include "proto/config.pb.h"
#include "proto/dashboard.pb.h"

namespace screeway {

// The latest messages of a run, as bytes. A copy is cheap, and messages are parsed only when they
// are asked for. The page shows a Moment both live and in a replay.
class Moment {
 public:
  static constexpr std::array<TopicInfo, 8> kLightTopics{
      topics::kClock,      topics::kPose,    topics::kSimTruth, topics::kVehicle,
      topics::kController, topics::kMission, topics::kHealth,   topics::kEnding};
  static constexpr std::array<TopicInfo, 4> kHeavyTopics{topics::kTracks, topics::kCommand,
                                                         topics::kVotes, topics::kScan};
  // A topic that is not on the bus. It carries a RangePicture in place of the picture's scan.
  static constexpr std::string_view kPictureTopic = "scan_picture";
  // No scan or pose that is older than this is needed to show the newest scan.
  static constexpr double kRecentSeconds = 3;

  explicit Moment(const Config& config) : config_(&config) {}

  // `heard_s` may be by any clock, provided that State's `now_s` is by the same clock.
  void Take(double heard_s, std::string_view topic, std::string_view bytes);
  // For a recording, which has the time of each message in place of the clock's topic.
  void TakeLogged(double time_s, std::string_view topic, std::string_view bytes) {
    time_s_ = time_s;
    Take(time_s, topic, bytes);
  }
  // Drops the scans' bytes and all but the last pose, which kRecentSeconds of messages replace.
  void ForgetRecent();
  void ForgetScans() { scans_.clear(); }

  double time_s() const { return time_s_; }
  // The bridge sends a tick's poses and scans before its clock message, so State and Picture leave
  // out any that are later than `until_s`.
  DashboardState State(double now_s, double until_s = kInfinity) const;
  RangePicture Picture(double until_s = kInfinity) const;

 private:
  using Bytes = std::shared_ptr<const std::string>;
  struct HeardScan {
    double time_s;  // When the scan came, by the bridge's clock.
    Bytes bytes;
    bool is_picture;
  };

  void TakeScan(std::string_view bytes, bool is_picture);
  template <class Message>
  bool Parse(const Topic<Message>& topic, Message& message) const;

  const Config* config_;
  double time_s_ = 0;
  std::map<std::string, Bytes, std::less<>> latest_;  // By topic.
  std::map<std::string, Bytes> votes_;
  std::map<std::string, std::pair<Bytes, double>> daemons_;
  std::deque<Bytes> poses_;
  std::deque<HeardScan> scans_;
};

}  // namespace screeway
