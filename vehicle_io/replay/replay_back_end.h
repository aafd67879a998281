#pragma once

#include <memory>

#include "vehicle_io/replay/source.h"

namespace screeway {

// Plays a source. A replay has no actuator, so set-points are ignored.
class ReplayBackEnd : public BackEnd {
 public:
  explicit ReplayBackEnd(std::unique_ptr<Source> source)
      : source_(std::move(source)), next_(source_->Next()) {}

  Readings Read(double now_s) override;
  void Actuate(double /*now_s*/, SpeedAndArc /*order*/) override {}
  VehicleState State() const override;

 private:
  void Advance();

  std::unique_ptr<Source> source_;
  std::optional<Cue> next_;
  std::string trouble_;
  std::vector<Request> requests_;
};

}  // namespace screeway
