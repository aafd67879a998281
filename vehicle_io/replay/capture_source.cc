#include "vehicle_io/replay/capture_source.h"

#include "common/input_error.h"
#include "common/topics.h"
#include "common/vehicle/pose_history.h"
#include "perception/localization/localizer.h"
#include "vehicle_io/fix_message.h"
#include "vehicle_io/lidar/lidar_capture.h"
#include "vehicle_io/positioning/clock_map.h"
#include "vehicle_io/positioning/pose_estimator.h"
#include "vehicle_io/replay/nmea_log.h"
#include "vehicle_io/replay/posed_source.h"

namespace screeway {
namespace {

// Poses start this long before the first sweep ends.
constexpr double kLeadInSeconds = 0.5;
constexpr double kLongestCoastSeconds = 2;
// A log that begins later than this into the capture is taken to be by another clock.
constexpr double kLongestWaitSeconds = 600;

class CaptureSource : public PosedSource {
 public:
  CaptureSource(const SourceOptions& options, const Config& config)
      : capture_(options.path, options.model, options.metadata),
        clock_offset_s_(options.clock_offset_s.value_or(0)),
        scan_(NextScan()) {
    if (!options.nmea.empty() && FollowLog(options.nmea, config)) {
      AlignLog(options.nmea);
    } else {
      FollowScans(config);
    }
  }

  std::optional<Geodetic> Origin() const override { return origin_; }

 private:
  static double TimeOf(const Item& item) {
    const auto* pose = std::get_if<TimedPose>(&item);
    return pose != nullptr ? pose->time_s : std::get<GnssFix>(item).time_s();
  }

  std::optional<Item> NextItem() override {
    if (!scan_ && (log_.empty() || TimeOf(log_.front()) > end_s_ + kLeadInSeconds))
      return std::nullopt;
    if (!log_.empty() && (!scan_ || TimeOf(log_.front()) <= scan_->time_s())) {
      Item item = std::move(log_.front());
      log_.pop_front();
      return item;
    }
    end_s_ = scan_->time_s();
    return *std::exchange(scan_, NextScan());
  }

  std::optional<Scan> NextScan() {
    while (const std::optional<LidarCapture::Item> item = capture_.Next()) {
      const auto* sweep = std::get_if<LidarSweep>(&*item);
      if (sweep == nullptr) continue;
      Scan scan =
          sweep->ToScan(clock_.Add(sweep->sensor_end_s, sweep->arrival_end_s) + clock_offset_s_);
      scan.set_echoes(sweep->PointCount());
      return scan;
    }
    for (const std::string& warning : capture_.Warnings()) LogWarning(warning);
    return std::nullopt;
  }

  // Fills log_ with the poses that a vehicle would have made from the log, by the log's clock.
  // False if there are none.
  bool FollowLog(const std::string& file, const Config& config) {
    PositioningConfig positioning = config.positioning();
    positioning.clear_latency_s();
    PoseEstimator estimator(positioning, PoseUse::kReplay);
    Localizer localizer(config);
    std::string reason = "it is too short";
    bool any_pose = false;
    constexpr double kPeriod = 1 / topics::kPose.rate_hz;
    double last_s = -kInfinity;
    double next_s = 0;
    for (const NmeaReport& epoch : MergeEpochs(ReadNmeaLog(file))) {
      const double time_s = epoch.fix.device_time_s.value_or(-kInfinity);
      if (time_s <= last_s) continue;
      if (time_s - last_s > kLongestCoastSeconds) next_s = time_s + kPeriod;
      while (next_s < time_s) {
        const double now_s = std::exchange(next_s, next_s + kPeriod);
        const PoseEstimate estimate = estimator.Estimate(now_s);
        reason = estimate.reason;
        const std::optional<Pose> pose =
            estimate.pose ? localizer.Add(*estimate.pose) : std::nullopt;
        if (!pose) continue;
        any_pose = true;
        log_.emplace_back(TimedPose{now_s, TransformOf(*pose)});
      }
      last_s = time_s;
      estimator.Add(epoch.fix, time_s);
      if (epoch.fix.position) log_.emplace_back(ToMessage(epoch.fix, time_s));
    }
    if (any_pose && estimator.frame()) origin_ = estimator.frame()->origin();
    if (any_pose) return true;
    if (log_.empty()) throw InputError(file + ": it holds no NMEA fix");
    LogWarning(
        fmt::format("{}: it gives no pose ({}), so the motion comes from the scans", file, reason));
    log_.clear();
    return false;
  }

  // Moves the log to the capture's clock, by the time of day if the two overlap.
  void AlignLog(const std::string& file) {
    const double start_s = scan_->time_s() - kLeadInSeconds;
    const double first_s = TimeOf(*std::ranges::find(log_, std::size_t{0}, &Item::index));
    double offset_s = kDayS * std::ceil((start_s - TimeOf(log_.back())) / kDayS);
    if (first_s + offset_s > start_s + kLongestWaitSeconds) {
      LogWarning(file +
                 ": its times of day are not the capture's, so the two are started together");
      offset_s = start_s - first_s;
    }
    for (Item& item : log_) {
      if (auto* pose = std::get_if<TimedPose>(&item)) pose->time_s += offset_s;
      if (auto* fix = std::get_if<GnssFix>(&item)) fix->set_time_s(fix->time_s() + offset_s);
    }
    std::erase_if(log_, [&](const Item& item) { return TimeOf(item) < start_s; });
  }

  LidarCapture capture_;
  ClockMap clock_;
  double clock_offset_s_;
  std::optional<Scan> scan_;
  double end_s_ = 0;
  std::deque<Item> log_;
  std::optional<Geodetic> origin_;
};

}  // namespace

std::unique_ptr<Source> PlayCapture(const SourceOptions& options, const Config& config) {
  return std::make_unique<CaptureSource>(options, config);
}

}  // namespace screeway
