#pragma once

#include <fmt/core.h>

#include <string>

#include "vehicle_io/actuation/actuator.h"

namespace screeway {

// Prints the findings of `doctor` under their headings, and remembers whether any was a fault.
class DoctorReport {
 public:
  static void Heading(const std::string& text) { fmt::print("{}\n", text); }
  // A remark, which is neither sound nor a fault.
  static void Note(const std::string& finding) { Print("", finding); }

  void Say(bool sound, const std::string& finding) {
    all_sound_ &= sound;
    Print(sound ? "ok" : "FAULT", finding);
  }
  void Say(const SettingCheck& check) {
    check.is_remark ? Note(check.finding) : Say(check.sound, check.finding);
  }

  bool all_sound() const { return all_sound_; }

 private:
  static void Print(const char* verdict, const std::string& finding) {
    fmt::print("  {:<6} {}\n", verdict, finding);
  }

  bool all_sound_ = true;
};

}  // namespace screeway
