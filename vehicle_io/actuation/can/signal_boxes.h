// Signals on their way into frames and out of them.
#pragma once

#include "vehicle_io/actuation/actuator.h"
#include "vehicle_io/actuation/can/bus.h"
#include "vehicle_io/actuation/can/dbc.h"
#include "vehicle_io/actuation/pacing.h"

namespace screeway {

// A signal of a DBC file; converts to false if it is not mapped.
struct Wire {
  const DbcMessage* message = nullptr;
  const DbcSignal* signal = nullptr;

  explicit operator bool() const { return signal != nullptr; }
  std::string Name() const { return message->name + "." + signal->name; }
};

// A flag is set while its signal has the value `raw`, or, without `raw`, any value but 0.
struct CanFlag {
  Wire wire;
  std::optional<std::uint64_t> raw;
};

// The signals that go one way: all that are sent, or all that are read.
struct Wires {
  std::vector<Wire> all;
  std::vector<Wire> counters;
};

// Packs signal values into one frame for each message.
class Outbox {
 public:
  explicit Outbox(const Wires& wires);

  // The setters ignore a wire that is not mapped. A signal keeps its value until it is set again.
  void SetRaw(const Wire& wire, std::uint64_t raw);
  void Set(const Wire& wire, double value);
  void Set(const std::vector<CanFlag>& flags, bool set);

  // One frame of each message, with its counters moved on.
  std::vector<CanFrame> Frames();

 private:
  std::vector<Wire> counters_;
  std::map<const DbcMessage*, std::string> data_;
};

// The latest value of each signal, until it is older than the time-out.
class Inbox {
 public:
  Inbox(Wires wires, double timeout_s);

  // Ignores a frame that repeats a rolling counter. Returns whether every counter advanced by one.
  bool Hear(double now_s, const std::vector<CanFrame>& frames);

  std::optional<std::uint64_t> Raw(const Wire& wire) const;
  // Nothing if the value is stale, or beyond the signal's range, where kits put "not available".
  std::optional<double> Value(const Wire& wire) const;
  // The first of the flags whose fresh state equals `set`, or nullptr.
  const CanFlag* Find(const std::vector<CanFlag>& flags, bool set) const;
  bool All(const std::vector<CanFlag>& flags, bool set) const;
  // The first signal without a value, or nullptr.
  const Wire* Missing() const;
  std::vector<MessageRate> Rates(double now_s) const;

 private:
  struct Reading {
    std::uint64_t raw;
    double time_s;
  };

  bool Is(const CanFlag& flag, bool set) const;

  Wires wires_;
  double timeout_s_;
  double now_s_ = 0;
  std::map<const DbcSignal*, Reading> readings_;
  std::map<const DbcMessage*, Arrivals> arrivals_;
};

}  // namespace screeway
