#include "tests/vehicle_io/actuation/rig_fixture.h"

#include <yaml-cpp/yaml.h>

#include <utility>

#include "common/config.h"
#include "common/geometry.h"
#include "common/io/yaml_message.h"

namespace screeway {
namespace {

constexpr double kStepSeconds = 0.02;

class CableEnd : public Link {
 public:
  CableEnd(Cable& cable, Cable::Strand& from, Cable::Strand& to)
      : cable_(cable), from_(from), to_(to) {}

  std::string Read(double /*now_s*/) override { return std::exchange(from_.waiting, {}); }
  bool Write(double /*now_s*/, std::string_view bytes) override {
    if (cable_.unplugged) return false;
    to_.log += bytes;
    to_.waiting += to_.meddle ? to_.meddle(std::string(bytes)) : bytes;
    return true;
  }
  std::string Trouble() const override { return cable_.unplugged ? "the cable was unplugged" : ""; }
  int Openings() const override { return cable_.openings; }
  std::string Address() const override { return "the cable"; }

 private:
  Cable& cable_;
  Cable::Strand& from_;
  Cable::Strand& to_;
};

}  // namespace

ActuationConfig Wiring(const std::string& name, const std::vector<std::string>& settings) {
  ActuationConfig config;
  if (name == "mavlink") {
    config.mutable_mavlink();
  } else {
    const YAML::Node file = YAML::LoadFile(SourceFile("config/can/" + name));
    if (file["base"].Scalar().ends_with(".yaml")) config = Wiring(file["base"].Scalar());
    MergeYamlFile(Scratch().Write(name, YAML::Dump(file["actuation"])), config);
  }
  for (const std::string& setting : settings) MergeSetting(setting, config);
  return config;
}

std::unique_ptr<Link> Cable::ComputerEnd() { return std::make_unique<CableEnd>(*this, in, out); }
std::unique_ptr<Link> Cable::DeviceEnd() { return std::make_unique<CableEnd>(*this, out, in); }

Rig::Rig(ActuationConfig wiring, bool listen_only, const std::string& body_of)
    : vehicle(LoadConfig({body_of, {}}).vehicle()),
      config(std::move(wiring)),
      actuator(OpenActuator(config, vehicle, {listen_only, {}, cable.ComputerEnd()})) {
  fix.position = Geodetic{-33.9, 151.2};
  fix.heading_rad = 2;
  RestartDevice();
}

void Rig::RestartDevice() { device = SimulateActuator(config, vehicle, cable.DeviceEnd()); }

void Rig::Pass(double seconds, std::optional<Movement> wanted) {
  for (long step = std::lround(seconds / kStepSeconds); step > 0; --step) {
    now_s += kStepSeconds;
    MoveBody(device->Step(now_s, body, fix));
    if (!computer_alive) continue;
    report = actuator->Poll(now_s);
    fixes.insert(fixes.end(), report.fixes.begin(), report.fixes.end());
    if (wanted) actuator->Drive(now_s, *wanted);
  }
}

void Rig::MoveBody(const Movement& demand) {
  late_.push_back(demand);
  Movement order = late_.front();
  late_.pop_front();
  if (order.speed_m_s * body.speed_m_s < 0) order.speed_m_s = 0;
  const double rate = std::abs(order.speed_m_s) > std::abs(body.speed_m_s)
                          ? vehicle.acceleration_m_s2()
                          : vehicle.braking_m_s2();
  body = {MoveToward(body.speed_m_s, order.speed_m_s, rate * kStepSeconds),
          MoveToward(body.curvature_per_m, order.curvature_per_m,
                     vehicle.steering_rate_per_m_s() * kStepSeconds),
          order.spin_rad_s};
  distance_m += std::abs(body.speed_m_s) * kStepSeconds;
  fix.heading_rad = *fix.heading_rad + body.turn_rate_rad_s() * kStepSeconds;
  fix.speed_m_s = std::abs(body.speed_m_s);
  fix.course_rad = *fix.heading_rad + (body.speed_m_s < 0 ? kPi : 0);
}

bool Rig::Engage() {
  actuator->Engage(now_s);
  do {
    Pass(kStepSeconds);
  } while (report.control == Control::kEngaging);
  return report.control == Control::kEngaged;
}

void Rig::SetOff(const Movement& wanted) {
  ASSERT_TRUE(Engage()) << report.reason;
  Pass(10, wanted);
  ASSERT_EQ(report.control, Control::kEngaged) << report.reason;
  ASSERT_NEAR(body.speed_m_s, wanted.speed_m_s, 0.03);
  distance_m = 0;
}

}  // namespace screeway
