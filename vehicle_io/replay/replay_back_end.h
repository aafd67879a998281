#pragma once

#include <memory>

#include "vehicle_io/replay/source.h"

namespace screeway {

// Plays a source. It has no actuator, so set-points end here.
class ReplayBackEnd : public BackEnd {
 public:
  explicit ReplayBackEnd(std::unique_ptr<Source> source)
      : source_(std::move(source)), next_(source_->Next()) {}

  Readings Read(double now_s) override;
  void Actuate(double /*now_s*/, SpeedAndArc /*order*/) override {}
  VehicleState State() const override;

  // Where it has come to, by the source's times.
  double position_s() const { return position_s_; }
  // To go back: `source` is the same one, opened again. PassOver must follow.
  void Rewind(std::unique_ptr<Source> source);
  // Leaves out one more cue on the way to `position_s`. False once it is there, from where it then
  // plays on shortly after `now_s`.
  bool PassOver(double position_s, double now_s);

 private:
  void Advance();
  void Queue(Request request);

  std::unique_ptr<Source> source_;
  std::optional<Cue> next_;
  std::string trouble_;
  double position_s_ = 0;
  double offset_s_ = 0;  // The clock's time, less the source's.
  double resumed_s_ = -kInfinity;
  std::uint64_t rewinds_ = 0;
  std::vector<Request> requests_;
};

}  // namespace screeway
