#pragma once

#include <utility>

#include "common/event_loop.h"
#include "proto/daemons.pb.h"

namespace screeway {

// A loop for one node, which does only what a journal says.
class ScriptedLoop : public EventLoop {
 public:
  struct Effects {
    std::vector<std::pair<TopicInfo, std::string>> outputs;
    std::vector<double> periods_s;
  };

  // `input` is the message that the step names, if it names one.
  void Take(const Step& step, std::string_view input) {
    SetTime(step.time_s());
    if (step.has_input()) Deliver(step.input().topic(), input);
    if (step.has_timer() && step.timer() < ticks_.size()) ticks_[step.timer()]();
  }

  // What the node has done since the last call.
  Effects TakeEffects() { return std::exchange(effects_, {}); }

  void Every(double period_s, std::function<void()> tick, double /*phase_s*/) override {
    effects_.periods_s.push_back(period_s);
    ticks_.push_back(std::move(tick));
  }
  void PublishBytes(const TopicInfo& topic, std::string bytes) override {
    effects_.outputs.emplace_back(topic, std::move(bytes));
  }
  // Nothing happens by itself.
  void RunUntil(const std::function<bool()>& /*done*/) override {}

 private:
  std::vector<std::function<void()>> ticks_;
  Effects effects_;
};

}  // namespace screeway
