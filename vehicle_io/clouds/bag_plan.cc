#include "vehicle_io/clouds/bag_plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "common/geometry.h"
#include "common/input_error.h"
#include "common/io/log.h"
#include "vehicle_io/clouds/bag_reader.h"
#include "vehicle_io/clouds/frame_tree.h"

namespace screeway {
namespace {

// Sources of the pose are listed from the worst to the best.
enum class Kind { kCloud, kFix, kTransform, kOdometry };

struct Stream {
  Kind kind;
  std::string topic;
  std::string parent;
  std::string frame;

  auto operator<=>(const Stream&) const = default;
};

struct Tally {
  std::size_t weight = 0;  // Points or messages.
  double first_time_s = 0;
  double least_delay_s = kInfinity;
};

struct Survey {
  std::map<Stream, Tally> clouds;
  std::map<Stream, Tally> poses;
  FrameTree frames;
};

void Note(const RosMessage& message, Survey& survey) {
  const auto count = [&](Kind kind, const std::string& parent, const std::string& frame,
                         std::size_t weight, double end_s = 0) {
    auto& streams = kind == Kind::kCloud ? survey.clouds : survey.poses;
    Tally& tally =
        streams.try_emplace({kind, message.topic, parent, frame}, Tally{0, TimeOf(message)})
            .first->second;
    tally.weight += weight;
    tally.least_delay_s =
        std::min(tally.least_delay_s, message.log_time_s - TimeOf(message) - end_s);
  };
  if (const auto* cloud = std::get_if<RosCloud>(&message.content)) {
    count(Kind::kCloud, "", message.frame, cloud->cloud.size(), EndOffsetS(*cloud));
  } else if (const auto* odometry = std::get_if<RosOdometry>(&message.content)) {
    count(Kind::kOdometry, odometry->transform.parent, odometry->transform.child, 1);
  } else if (const auto* fix = std::get_if<RosFix>(&message.content)) {
    if (fix->position) count(Kind::kFix, "", message.frame, 1);
  } else if (const auto* transforms = std::get_if<std::vector<RosTransform>>(&message.content)) {
    for (const RosTransform& transform : *transforms) {
      survey.frames.Add(transform, message.topic.ends_with("_static"));
      if (IsFixedFrame(transform.parent) && !IsFixedFrame(transform.child) &&
          !message.topic.ends_with("_static")) {
        count(Kind::kTransform, transform.parent, transform.child, 1);
      }
    }
  }
}

bool IsNamed(const std::string& topic, const std::string& name) {
  return name.empty() || topic == name || topic == "/" + name;
}

Survey Look(const std::filesystem::path& bag, const std::string& cloud_topic) {
  constexpr double kSurveyS = 30;
  Survey survey;
  BagReader reader(bag);
  double until_s = kInfinity;
  for (auto message = reader.Next(); message && message->log_time_s < until_s;
       message = reader.Next()) {
    Note(*message, survey);
    if (std::holds_alternative<RosCloud>(message->content) &&
        IsNamed(message->topic, cloud_topic)) {
      until_s = std::min(until_s, message->log_time_s + kSurveyS);
    }
  }
  if (survey.clouds.empty() && reader.damaged() > 0) LogWarning(reader.first_damage());
  return survey;
}

template <class Merit>
const std::pair<const Stream, Tally>* Best(const std::map<Stream, Tally>& streams, Merit merit) {
  const auto best = std::ranges::max_element(streams, {}, [&](const auto& entry) {
    return std::pair(merit(entry.first), entry.second.weight);
  });
  return best == streams.end() ? nullptr : &*best;
}

}  // namespace

double TimeOf(const RosMessage& message) {
  return message.stamp_s.value_or(0) > 0 ? *message.stamp_s : message.log_time_s;
}

BagPlan PlanBag(const std::filesystem::path& bag, const std::string& cloud_topic) {
  const Survey survey = Look(bag, cloud_topic);
  const FrameTree& frames = survey.frames;
  const auto* clouds = Best(survey.clouds, [&](const Stream& stream) {
    return std::pair(IsNamed(stream.topic, cloud_topic), !IsFixedFrame(stream.frame));
  });
  if (!cloud_topic.empty() && (clouds == nullptr || !IsNamed(clouds->first.topic, cloud_topic))) {
    std::set<std::string> topics;
    for (const auto& [stream, tally] : survey.clouds) topics.insert(stream.topic);
    if (topics.empty()) topics.insert("no topic");
    throw InputError(fmt::format("{}: {} has no clouds; they are on {}", bag.string(), cloud_topic,
                                 fmt::join(topics, ", ")));
  }
  const std::string lidar = clouds != nullptr ? clouds->first.frame : "";
  // The frame "odom" never jumps, as "map" may. A filter's output is better than its inputs.
  const auto* poses = Best(survey.poses, [&](const Stream& stream) {
    return std::tuple(stream.kind, frames.Find(stream.frame, lidar).has_value(),
                      BareName(frames.BaseOf(stream.frame)).starts_with("base_"),
                      BareName(stream.parent).starts_with("odom"),
                      stream.topic.find("filtered") != std::string::npos);
  });

  BagPlan plan;
  plan.base_frame = frames.BaseOf(lidar);
  if (poses != nullptr) {
    plan.pose_topic = poses->first.topic;
    plan.fixed_frame = poses->first.parent;
    plan.moving_frame = poses->first.frame;
    // What tf does not tie to the vehicle's base is taken to be at it.
    const std::string base = frames.BaseOf(plan.moving_frame);
    if (BareName(base).starts_with("base_") || !BareName(plan.base_frame).starts_with("base_")) {
      plan.base_frame = base;
    }
    plan.moving_on_base =
        frames.Find(plan.base_frame, plan.moving_frame).value_or(plan.moving_on_base);
  }
  if (clouds == nullptr) return plan;
  plan.cloud_topic = clouds->first.topic;
  plan.cloud_frame = lidar;
  if (poses != nullptr || lidar != plan.base_frame)
    plan.mount = frames.Find(plan.base_frame, lidar);
  if (poses != nullptr) {
    // A driver may take a few tenths of a second to deliver a cloud.
    constexpr double kOtherClockS = 0.4;
    const double shift_s = clouds->second.least_delay_s - poses->second.least_delay_s;
    const double apart_s = clouds->second.first_time_s - poses->second.first_time_s;
    if (std::min(std::abs(shift_s), std::abs(apart_s)) > kOtherClockS) plan.cloud_shift_s = shift_s;
  }
  return plan;
}

}  // namespace screeway
