#include "vehicle_io/replay/cloud_sources.h"

#include "common/input_error.h"
#include "common/io/log.h"
#include "common/vehicle/pose_history.h"
#include "proto/config.pb.h"
#include "vehicle_io/clouds/bag_source.h"
#include "vehicle_io/clouds/frame_tree.h"
#include "vehicle_io/replay/posed_source.h"

namespace screeway {
namespace {

class KittiSource : public PosedSource {
 public:
  KittiSource(KittiSequence sequence, const Config& config)
      : sequence_(std::move(sequence)), mount_(MountOf(config.rangefinder())) {
    if (!sequence_.has_poses) FollowScans(config);
  }

 private:
  // Gives each sweep's pose, and then its points.
  std::optional<Item> NextItem() override {
    if (items_ / 2 == sequence_.sweeps.size()) return std::nullopt;
    const KittiSweep& sweep = sequence_.sweeps[items_ / 2];
    if (items_++ % 2 == 0) return TimedPose{sweep.time_s, mount_ * sweep.pose * mount_.inverse()};
    return ScanOf(ReadCloud(sweep.file), sweep.time_s);
  }

  KittiSequence sequence_;
  Eigen::Isometry3d mount_;
  std::size_t items_ = 0;
};

class RosSource : public PosedSource {
 public:
  RosSource(std::unique_ptr<BagSource> bag, const Config& config)
      : bag_(std::move(bag)), mount_(MountOf(config.rangefinder())) {
    if (bag_->plan().pose_topic.empty()) FollowScans(config);
  }

  std::string Caveat() const override {
    const BagPlan& plan = bag_->plan();
    const bool needs_mount = !plan.mount && !IsFixedFrame(plan.cloud_frame);
    return needs_mount ? NoMountWarning(plan.cloud_frame, mount_) : "";
  }

  double ClockOffset() const override { return bag_->plan().cloud_shift_s; }

  std::optional<Eigen::Isometry3d> Mount() const override {
    return InBaseFrame() ? std::nullopt : bag_->plan().mount;
  }

  std::optional<Geodetic> Origin() const override {
    if (!bag_->frame()) return std::nullopt;
    // Some drivers count longitude up to 360.
    const Geodetic origin = bag_->frame()->origin();
    return Geodetic{origin.lat_deg, std::remainder(origin.lon_deg, 360)};
  }

 private:
  // Clouds in the base's frame do not say where their sensor is, so the configured mount is used.
  bool InBaseFrame() const {
    return bag_->plan().mount && bag_->plan().mount->matrix().isIdentity();
  }

  std::optional<Item> NextItem() override {
    std::optional<BagEvent> event = bag_->Next();
    if (!event) {
      if (bag_->skipped() > 0)
        LogWarning(fmt::format("{} of the bag's messages were unusable", bag_->skipped()));
      return std::nullopt;
    }
    if (const auto* base = std::get_if<Pose>(&event->content)) {
      return TimedPose{event->time_s,
                       TransformOf(*base) * Mount().value_or(mount_) * mount_.inverse()};
    }
    Cloud& cloud = std::get<Cloud>(event->content);
    if (InBaseFrame()) {
      const Eigen::Isometry3f to_sensor = mount_.inverse().cast<float>();
      for (std::size_t k = 0; k < cloud.size(); ++k) {
        Eigen::Vector3f::Map(&cloud.xyz[3 * k]) = to_sensor * Eigen::Vector3f(&cloud.xyz[3 * k]);
      }
    }
    Scan scan = ScanOf(cloud, event->time_s);
    scan.mutable_point_offsets_s()->Add(event->offsets_s.begin(), event->offsets_s.end());
    return scan;
  }

  std::unique_ptr<BagSource> bag_;
  Eigen::Isometry3d mount_;
};

}  // namespace

std::unique_ptr<Source> PlayKittiSequence(KittiSequence sequence, const Config& config) {
  return std::make_unique<KittiSource>(std::move(sequence), config);
}

std::unique_ptr<Source> PlayBag(const std::filesystem::path& bag, const SourceOptions& options,
                                const Config& config) {
  auto source = std::make_unique<BagSource>(bag, options.topic, MountOf(config.rangefinder()),
                                            options.clock_offset_s);
  if (source->plan().cloud_topic.empty())
    throw InputError(bag.string() + ": it holds no PointCloud2 or Livox CustomMsg");
  return std::make_unique<RosSource>(std::move(source), config);
}

}  // namespace screeway
