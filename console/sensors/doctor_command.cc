#include "console/sensors/doctor_command.h"

#include <fmt/core.h>

#include "common/config.h"
#include "common/input_error.h"
#include "common/vehicle/lidar_models.h"
#include "console/scan_points.h"
#include "console/sensors/device_survey.h"
#include "console/sensors/ground_plane.h"
#include "console/sensors/lidar_checks.h"
#include "console/sensors/ros_findings.h"
#include "console/sensors/vehicle_checks.h"
#include "console/setup/mount_writer.h"
#include "console/setup/tf_mounts.h"
#include "vehicle_io/hardware/hardware.h"

namespace screeway {
namespace {

class Doctor {
 public:
  // `file_to_write` gets the measured mounts, unless it is empty.
  Doctor(const MountedConfig& mounted, double seconds, std::string file_to_write)
      : config_(mounted.config),
        file_to_write_(std::move(file_to_write)),
        hardware_(config_, Hardware::Use::kListen),
        survey_(ListenTo(hardware_, config_, seconds)),
        mounts_(mounted.from_tf) {}

  int Examine() {
    if (const RosRobot* ros = hardware_.ros()) CheckRos(*ros);
    for (const auto& lidar : hardware_.lidars()) {
      const std::string name = lidar->name().empty() ? "lidar" : "lidar " + lidar->name();
      if (IsThere(name, lidar->Trouble(hardware_.now_s())))
        CheckLidar(*lidar, survey_.lidars[lidar->name()], report_);
      if (survey_.lidars.contains(lidar->name())) CheckMount(*lidar);
    }
    if (!file_to_write_.empty()) StoreMounts();
    IsThere(kPositioning);
    CheckPositioning(hardware_, survey_, report_);
    if (survey_.pose) CheckClocks(survey_, report_);
    IsThere(kActuator);
    if (hardware_.actuator() != nullptr) CheckActuator(hardware_, config_, report_);
    CheckSpeed(hardware_, config_, survey_.lidars[""].scans.hz(), report_);
    fmt::print("\n{}\n",
               report_.all_sound() ? "Ready for a supervised drive." : "Not ready to drive.");
    return report_.all_sound() ? 0 : 1;
  }

 private:
  // Indices into the devices of Hardware::State.
  enum Device { kLidar, kPositioning, kActuator };

  bool IsThere(Device index) {
    const DeviceState device = hardware_.State().devices(index);
    return IsThere(device.name(), device.trouble());
  }

  bool IsThere(const std::string& name, const std::string& trouble) {
    DoctorReport::Heading(name);
    report_.Say(trouble.empty(), trouble.empty() ? "it is there" : trouble);
    return trouble.empty();
  }

  void CheckRos(const RosRobot& ros) {
    DoctorReport::Heading(fmt::format("ros2, domain {}", ros.network().domain_id()));
    for (const SettingCheck& check : ExamineRos(ros)) report_.Say(check);
  }

  // Measures the lidar's mount, and either keeps it to be written or compares it with the
  // configured one.
  void CheckMount(const Lidar& lidar) {
    const RangefinderConfig& set = lidar.config();
    const std::optional<RangefinderConfig> seen =
        MeasureMount(PointsOf(survey_.lidars[lidar.name()].scan), set);
    if (!seen)
      return report_.Say(false,
                         "no level ground is in sight; park on some, and check the mount's angles");
    const bool is_from_tf = IsOnRos(set) && set.mount_from() == RangefinderConfig::MOUNT_TF;
    if (is_from_tf)
      DoctorReport::Note("the mount is from tf and ros2.base_z_m; correct any fault there");
    if (!file_to_write_.empty() && !is_from_tf) {
      std::ranges::move(SettingsOf(lidar.name(), *seen), back_inserter(mounts_));
      return DoctorReport::Note(
          fmt::format("height {:.2f} m over the ground, pitch {:.1f} and roll {:.1f} degrees",
                      seen->z_m(), seen->pitch_deg(), seen->roll_deg()));
    }
    CompareMount(lidar, *seen, report_);
  }

  void StoreMounts() {
    if (!mounts_.empty()) WriteSettings(file_to_write_, mounts_);
    report_.Say(!mounts_.empty(),
                mounts_.empty() ? "no mount was measured, so " + file_to_write_ + " is unchanged"
                                : "the mount is now in " + file_to_write_);
  }

  Config config_;
  std::string file_to_write_;
  Hardware hardware_;
  Survey survey_;
  std::vector<MountSetting> mounts_;
  DoctorReport report_;
};

}  // namespace

Verb DoctorVerb() {
  const auto seconds = std::make_shared<double>(4);
  const auto write = std::make_shared<bool>();
  return {
      "doctor",
      "Check the configuration and each device, without moving",
      "doctor --config my-vehicle.yaml",
      {{"--seconds", seconds.get(), "For how long to listen (4)"},
       {"--write", write.get(), "Store the lidars' measured height, pitch and roll in the file"}},
      [seconds, write](const CommonFlags& flags) {
        if (!(*seconds >= 1 && *seconds <= 600))
          throw InputError("--seconds must be from 1 to 600");
        LoadConfig(flags.config);
        if (*write) RequireOwnFile(flags.config.name_or_file);
        return Doctor(LoadWithTfMounts(flags.config), *seconds,
                      *write ? flags.config.name_or_file : "")
            .Examine();
      }};
}

}  // namespace screeway
