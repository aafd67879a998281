#pragma once

#include <string>
#include <vector>

namespace screeway {

class Scan;

// The geometry of a spinning lidar. It turns clockwise, seen from above, from a zero of its own.
struct LidarOptics {
  struct Beam {
    double elevation_rad = 0;
    double offset_turns = 0;  // Clockwise from where the head points.
    double delay_s = 0;       // After the first beam of the same firing.
  };

  std::string model;
  std::vector<Beam> beams;  // In the order of the packets.
  int columns = 0;          // The number of columns in a Scan.
  double rate_hz = 0;
  double zero_azimuth_rad = 0;  // In the sensor's frame, anticlockwise from x.
  double beam_radius_m = 0;     // How far from the axis the beams leave.
  double beam_height_m = 0;     // How far above the sensor frame's origin they leave.
  double range_bias_m = 0;      // The part of each range that lies inside the sensor.
};

// Where each beam of each firing falls in a Scan. A step is the angle of one column. Steps count
// clockwise from the sensor's zero, and run on below 0 and beyond a whole turn.
class LidarLayout {
 public:
  explicit LidarLayout(LidarOptics optics);

  const LidarOptics& optics() const { return optics_; }
  int beams() const { return static_cast<int>(rows_.size()); }
  int columns() const { return optics_.columns; }

  // The step of a beam while the head is at `turns`, which must be above -1.
  int StepOf(double turns, int beam) const { return Round(turns * columns() + shifts_[beam]); }
  // The step of the middle of the fan of beams.
  int StepOf(double turns) const { return Round(turns * columns() + middle_shift()); }
  // In steps: how far the hindmost, the foremost and the middle of the beams lead the head.
  double least_shift() const { return least_shift_; }
  double most_shift() const { return most_shift_; }
  double middle_shift() const { return (least_shift_ + most_shift_) / 2; }

  int RowOf(int beam) const { return rows_[beam]; }
  // The Scan's column for a step that is within two turns of the first turn.
  int ColumnOf(int step) const { return columns_[step + 2 * columns()]; }
  // A Scan with the layout's angles, a zero for each column's offset, and no ranges.
  Scan EmptyScan() const;

 private:
  // Much quicker than std::lround, for numbers that are not far below zero.
  static int Round(double steps) {
    constexpr int kLift = 1 << 16;
    return static_cast<int>(steps + (kLift + 0.5)) - kLift;
  }

  LidarOptics optics_;
  std::vector<double> shifts_;
  double least_shift_ = 0;
  double most_shift_ = 0;
  std::vector<int> rows_;
  std::vector<int> columns_;
  std::vector<float> elevations_rad_;
  std::vector<float> azimuths_rad_;
};

}  // namespace screeway
