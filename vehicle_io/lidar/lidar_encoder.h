#pragma once

#include <string>
#include <vector>

#include "vehicle_io/lidar/lidar_layout.h"

namespace screeway {

struct TimedPacket {
  double time_s = 0;  // Of its last firing, which is when the sensor would send it.
  std::string bytes;
};

// Turns a simulator's scans into the packets of a real lidar, whose clock is that of the scans.
class LidarEncoder {
 public:
  virtual ~LidarEncoder() = default;

  double rate_hz() const { return layout_.optics().rate_hz; }
  // The angles to cast, and when to cast each column. The turn is clockwise. The turn starts just
  // past the sensor's zero, so that one scan's packets finish a sweep with no wait for the next.
  Scan LayoutToCast() const;

  // Call once a turn, with LayoutToCast's scan and its time and ranges; the time is at least one
  // turn after 0. No packet is later than the scan. Packets cannot say "not measured", which
  // becomes "no echo".
  std::vector<TimedPacket> Encode(const Scan& scan);

 protected:
  static constexpr char kIntensity = 50;  // The intensity of every echo.

  // The cast turn starts `lead_steps` after the sweep does.
  LidarEncoder(LidarOptics optics, int lead_steps);

  // `follows` is true if the scan came one turn after the one before.
  virtual std::vector<TimedPacket> Pack(bool follows) = 0;

  // Turns count from the sensor's zero at the start of the latest scan.
  double TimeAt(double turns) const;
  double TurnsAt(double time_s) const;
  // Whether, with the head at `turns`, every beam is still within the latest scan.
  bool HasCast(double turns) const;
  // The beam's range in units of `unit_m`; zero for no echo, or for more than `most`.
  int RangeAt(double turns, int beam, double unit_m, int most) const;

 private:
  LidarLayout layout_;
  int first_step_;
  double end_s_ = 0;
  std::vector<float> ranges_m_;
  std::vector<float> earlier_ranges_m_;
};

}  // namespace screeway
