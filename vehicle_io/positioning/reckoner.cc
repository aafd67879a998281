#include "vehicle_io/positioning/reckoner.h"

#include <utility>

namespace screeway {
namespace {

// A fix is carried forward for at most this long: more than the time between fixes, and less than
// the Motion remembers.
constexpr double kLongestCarrySeconds = 2.5;

}  // namespace

void Reckoner::Start(Vec2 position) {
  started_ = true;
  place_.xy = position;
}

void Reckoner::Interrupt() {
  time_s_.reset();
  started_ = false;
}

void Reckoner::Disown() {
  Interrupt();
  if (std::exchange(spent_, false)) fix_.set_series(fix_.series() + 1);
}

void Reckoner::AddFix(double time_s, Vec2 position, double deviation_m, double slack_m) {
  if (!started_) Start(position);
  fix_.set_time_s(time_s);
  fix_.set_x_m(position.x);
  fix_.set_y_m(position.y);
  fix_.clear_z_m();
  fix_.set_deviation_m(deviation_m);
  fix_.set_slack_m(slack_m);
}

void Reckoner::AddAltitude(double altitude_m) {
  if (!datum_m_) datum_m_ = altitude_m - place_.z;
  fix_.set_z_m(altitude_m - *datum_m_);
}

void Reckoner::Advance(const Motion& motion, double turned_rad, Pose& odometry) {
  const double now_s = odometry.time_s();
  const Place travel = motion.Travel(std::exchange(time_s_, now_s).value_or(now_s), now_s);
  place_ = {Frame({place_.xy, turned_rad}).ToWorld(travel.xy), place_.z + travel.z};
  odometry.set_x_m(place_.xy.x);
  odometry.set_y_m(place_.xy.y);
  odometry.set_z_m(place_.z);
  if (fix_.deviation_m() == 0 || now_s - fix_.time_s() > kLongestCarrySeconds) return;
  spent_ = true;
  const Place since = motion.Travel(fix_.time_s(), now_s);
  EarthFix& fix = *odometry.mutable_fix() = fix_;
  fix.set_x_m(fix.x_m() + since.xy.x);
  fix.set_y_m(fix.y_m() + since.xy.y);
  if (fix.has_z_m()) fix.set_z_m(fix.z_m() + since.z);
}

}  // namespace screeway
