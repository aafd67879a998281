#include "common/tracks.h"

#include <fmt/core.h>

#include "common/conversions.h"
#include "common/vehicle/sensor_model.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

constexpr double kLeastDiscRadius = 0.25;
constexpr double kMostDiscs = 8;

const char* SizeOf(const Track& track) {
  const double longest = std::max(track.length_m(), track.width_m());
  if (longest > kShortestVehicleMetres) return "a vehicle's";
  if (track.height_m() < 0.8) return "an animal's";
  return longest > 1.2 ? "a group's" : "a person's";
}

}  // namespace

PeopleRules::PeopleRules(const Config& config) {
  const PeopleConfig& given = config.people();
  slow_within_m = given.has_slow_within_m() ? given.slow_within_m() : 1;
  slow_speed_m_s = given.has_slow_speed_m_s() ? given.slow_speed_m_s() : 1;
  stop_within_m = given.has_stop_within_m() ? given.stop_within_m() : 0.5;
  least_height_m = given.has_least_height_m() ? given.least_height_m() : 0.8;
  max_unseen_s = given.has_max_unseen_s() ? given.max_unseen_s() : 600;
  wait_for_movers_s =
      config.mission().has_wait_for_movers_s() ? config.mission().wait_for_movers_s() : 300;
  blind_radius_m =
      std::min(SensorModel(config).blind_radius_m(), config.perception().ground_range_m());
  lidar_height_m = config.rangefinder().z_m();
}

std::vector<Disc> DiscsOf(const Track& track) {
  const double longer = std::max(track.length_m(), track.width_m());
  const double shorter =
      std::max(std::min(track.length_m(), track.width_m()), 2 * kLeastDiscRadius);
  const Vec2 middle = ToVec2(track.position());
  if (longer < 3 * kLeastDiscRadius) return {{middle, std::max(longer, shorter) / 2}};
  const Vec2 along =
      Direction(track.heading_rad() + (track.length_m() >= track.width_m() ? 0 : kPi / 2));
  const int count = static_cast<int>(std::min(std::ceil(2 * longer / shorter), kMostDiscs));
  const double spacing = longer / count;
  std::vector<Disc> discs;
  discs.reserve(count);
  for (int k = 0; k < count; ++k) {
    discs.push_back(
        {middle + (k - (count - 1) / 2.0) * spacing * along, Norm({spacing, shorter}) / 2});
  }
  return discs;
}

const Track* FindTrack(const Tracks& tracks, std::uint32_t id) {
  for (const Track& track : tracks.tracks()) {
    if (track.id() == id) return &track;
  }
  return nullptr;
}

std::string Describe(const Track& track) {
  const char* state = track.hidden()                  ? "hidden"
                      : track.state() == TRACK_MOVING ? "moving"
                                                      : "standing";
  return fmt::format("track {} ({}, of {} size)", track.id(), state, SizeOf(track));
}

}  // namespace screeway
