#include "perception/scan/scan_check.h"

#include <algorithm>

#include "proto/sensors.pb.h"

namespace screeway {

std::string CheckScan(const Scan& scan) {
  const int rows = scan.elevations_rad_size();
  const int columns = scan.azimuths_rad_size();
  const std::pair offsets(scan.row_offsets_s_size(), scan.column_offsets_s_size());
  const int rays = scan.ranges_m_size() + scan.points_m_size() / 3;
  if (!scan.intensities().empty() && std::ssize(scan.intensities()) != rays) {
    return "it needs an intensity for each range or point, or none";
  }
  if (!scan.second_ranges_m().empty() && scan.second_ranges_m_size() != scan.ranges_m_size()) {
    return "it needs a second range for each range, or none";
  }
  if (scan.point_offsets_s_size() > scan.points_m_size() / 3)
    return "it has more times than points";
  if (!scan.points_m().empty()) {
    if (rows + columns + offsets.first + offsets.second + scan.ranges_m_size() > 0) {
      return "it must hold points or a range image, not both";
    }
    return scan.points_m_size() % 3 == 0 ? "" : "it needs three numbers for each point";
  }
  if (rows < 2 || columns < 2 || scan.ranges_m_size() != std::int64_t{rows} * columns) {
    return "it needs one range for each row of each column";
  }
  if (offsets != std::pair(rows, 0) && offsets != std::pair(0, columns)) {
    return "it needs a time for each row or for each column";
  }
  for (const auto* angles : {&scan.elevations_rad(), &scan.azimuths_rad()}) {
    if (std::adjacent_find(angles->begin(), angles->end(), std::greater_equal()) != angles->end()) {
      return "its angles must ascend";
    }
  }
  return "";
}

double ScanStart(const Scan& scan) {
  const auto& offsets = !scan.points_m().empty()       ? scan.point_offsets_s()
                        : scan.row_offsets_s().empty() ? scan.column_offsets_s()
                                                       : scan.row_offsets_s();
  return scan.time_s() + (offsets.empty() ? 0 : *std::min_element(offsets.begin(), offsets.end()));
}

double ScanMiddle(const Scan& scan) { return (ScanStart(scan) + scan.time_s()) / 2; }

}  // namespace screeway
