#pragma once

#include <optional>

#include "common/places/local_frame.h"
#include "console/run/trajectory.h"
#include "planner/course/polyline.h"
#include "proto/missions.pb.h"

namespace screeway {

// Keeps the vehicle's trajectory on the rows of a coverage, to find what it left uncovered.
class CoverageLog : public Node {
 public:
  struct Result {
    double area_m2;
    double uncovered_m2;
    // A polygon for each patch: in WGS 84, or in the vehicle's x and y if it had no latitude.
    std::string geojson;
  };

  CoverageLog(EventLoop& loop, Vehicle vehicle);

  // Nothing if the run had no coverage.
  std::optional<Result> Measure() const;

 private:
  Work work_;
  double spacing_m_ = 0;
  Fence fence_;
  std::optional<Geodetic> origin_;
  std::vector<Polyline> passes_{1};  // The last pass is still being driven.
};

}  // namespace screeway
