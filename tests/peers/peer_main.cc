// Screeway's end of the tests against other people's code. It prints JSON lines.
//   mavlink                    decodes standard input, and encodes each message again
//   dbc FILE                   decodes and encodes the frames that JSON lines ask for
//   slcan SYMLINK              sends each frame back with its data reversed
//   drive YAML [SYMLINK]       engages, drives forward and back, and releases
#include <chrono>
#include <iostream>
#include <nlohmann/json.hpp>
#include <thread>

#include "common/io/files.h"
#include "common/io/yaml_message.h"
#include "proto/actuation.pb.h"
#include "proto/config.pb.h"
#include "vehicle_io/actuation/actuator.h"
#include "vehicle_io/actuation/can/bus.h"
#include "vehicle_io/actuation/can/dbc.h"
#include "vehicle_io/actuation/mavlink/codec.h"

namespace screeway::mavlink {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Heartbeat, custom_mode, type, autopilot, base_mode,
                                   system_status, version)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GpsRawInt, time_us, lat_e7, lon_e7, altitude_mm, hdop_e2,
                                   vdop_e2, speed_cm_s, course_cdeg, fix_type, satellites)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Attitude, boot_ms, roll, pitch, yaw, roll_rate, pitch_rate,
                                   yaw_rate)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GlobalPositionInt, boot_ms, lat_e7, lon_e7, altitude_mm,
                                   above_home_mm, north_cm_s, east_cm_s, down_cm_s, heading_cdeg)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CommandLong, parameters, command, target_system,
                                   target_component, confirmation)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CommandAck, command, result, progress, detail, target_system,
                                   target_component)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PositionTarget, boot_ms, position, velocity, acceleration, yaw,
                                   yaw_rate, ignored, target_system, target_component, frame)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StatusText, severity, text)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ParameterRequest, index, target_system, target_component, name)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ParameterValue, value, count, index, name, type)

}  // namespace screeway::mavlink

namespace screeway {
namespace {

using Json = nlohmann::json;
using Bytes = std::vector<std::uint8_t>;

constexpr double kPatienceSeconds = 60;

Bytes BytesOf(const std::string& text) { return {text.begin(), text.end()}; }
void Print(const Json& line) { std::cout << line << std::endl; }

// The time of the next poll.
double Tick() {
  static const auto start = std::chrono::steady_clock::now();
  std::this_thread::sleep_for(std::chrono::milliseconds(10));
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  if (time.count() > kPatienceSeconds) throw std::runtime_error("out of patience");
  return time.count();
}

void Mavlink() {
  const std::string bytes(std::istreambuf_iterator<char>(std::cin), {});
  for (const mavlink::Packet& packet : mavlink::Decoder().Feed(bytes)) {
    Print({{"fields", std::visit([](const auto& kind) { return Json(kind); }, packet.message)},
           {"bytes", BytesOf(Encode(packet))}});
  }
}

void Dbc(const std::string& file) {
  const std::vector<DbcMessage> dbc = ParseDbc(ReadFile(file, 1 << 24), file);
  for (std::string line; std::getline(std::cin, line);) {
    const Json request = Json::parse(line);
    const auto message = std::ranges::find_if(dbc, [&](const DbcMessage& each) {
      return each.id == request["id"] && each.extended == request["extended"];
    });
    if (message == dbc.end()) throw std::runtime_error("no message for " + line);
    const Bytes data = request["data"];
    Json decoded = Json::object();
    Json names = Json::object();
    std::string encoded(message->size, '\0');
    for (const DbcSignal& signal : message->signals) {
      if (const auto raw = message->Read(signal, std::string(data.begin(), data.end()))) {
        decoded[signal.name] = signal.ValueOf(*raw);
        if (signal.value_names.contains(*raw)) names[signal.name] = signal.value_names.at(*raw);
      }
      if (request["values"].contains(signal.name)) {
        message->Write(signal, signal.RawOf(request["values"][signal.name]), encoded);
      }
    }
    Print({{"decoded", decoded}, {"names", names}, {"encoded", BytesOf(encoded)}});
  }
}

void Slcan(const std::string& symlink) {
  const auto bus = OpenSlcan(OpenPseudoTerminal(symlink), 500);
  for (;;) {
    const double now_s = Tick();
    for (CanFrame& frame : bus->Receive(now_s)) {
      Print({frame.id, frame.extended, BytesOf(frame.data)});
      std::ranges::reverse(frame.data);
      bus->Send(now_s, {frame});
    }
  }
}

void Drive(const std::string& file, std::unique_ptr<Link> link) {
  ActuationConfig config;
  MergeYamlFile(file, config);
  Config hmmwv;
  MergeYamlFile(ShareFolder() / "hmmwv.yaml", hmmwv);
  if (config.has_mavlink()) link = OpenLink(config.mavlink().address());
  Print(link->Address());
  const auto actuator = OpenActuator(config, hmmwv.vehicle(), {false, {}, std::move(link)});

  ActuatorReport report;
  Json fix;
  const auto poll = [&] {
    const double now_s = Tick();
    report = actuator->Poll(now_s);
    for (const Fix& each : report.fixes) {
      if (each.position) fix["place"] = {each.position->lat_deg, each.position->lon_deg};
      if (each.heading_rad) fix["angles"] = {*each.heading_rad, *each.pitch_rad, *each.roll_rad};
    }
    return now_s;
  };
  while (!report.connected) poll();
  actuator->Engage(poll());
  do poll();
  while (report.control == Control::kEngaging);
  Json reached = Json::array();
  for (const Movement wanted : {Movement{2, 0.1}, Movement{-1, 0.05}}) {
    while (report.control == Control::kEngaged) {
      actuator->Drive(poll(), wanted);
      if (std::abs(report.odometry.speed_m_s.value_or(0) - wanted.speed_m_s) < 0.02 &&
          std::abs(report.assumed_curvature_per_m - wanted.curvature_per_m) < 0.001) {
        reached.push_back(wanted.speed_m_s);
        break;
      }
    }
  }
  actuator->Release(poll());
  do poll();
  while (report.stopping);
  Print({{"reached", reached}, {"reason", report.reason}, {"fix", fix}});
}

}  // namespace
}  // namespace screeway

int main(int count, char** words) try {
  const std::vector<std::string> arguments(words + 1, words + count);
  const std::string& job = arguments.at(0);
  if (job == "mavlink") screeway::Mavlink();
  if (job == "dbc") screeway::Dbc(arguments.at(1));
  if (job == "slcan") screeway::Slcan(arguments.at(1));
  if (job == "drive") {
    screeway::Drive(arguments.at(1), count > 3 ? screeway::OpenPseudoTerminal(words[3]) : nullptr);
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
