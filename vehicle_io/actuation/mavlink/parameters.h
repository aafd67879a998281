#pragma once

#include <map>
#include <optional>

#include "vehicle_io/actuation/actuator.h"
#include "vehicle_io/actuation/mavlink/messages.h"

namespace screeway::mavlink {

std::string TextOf(const ParameterName& name);
ParameterName NameOf(std::string_view text);

// The parameters of ArduPilot Rover that decide how it follows a speed and a yaw rate.
class Parameters {
 public:
  void Hear(const ParameterValue& parameter);
  // The requests, without their targets, for the parameters that have not come. Each firmware lacks
  // some parameters, so the requests cease after a few calls.
  std::vector<ParameterRequest> TakeRequests();

  // The yaw rate, positive to the left, for which a Rover with steered wheels gives that curvature.
  double YawRateFor(double curvature_per_m, double speed_m_s) const;
  std::vector<SettingCheck> Check(const Config& config) const;

 private:
  std::optional<double> Find(const std::string& name) const;

  std::map<std::string, double> values_;
  int rounds_ = 0;
};

}  // namespace screeway::mavlink
