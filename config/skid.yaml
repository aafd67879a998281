# A 1 m skid-steer robot with an ArduPilot Rover autopilot, and a Mid-360 that is tilted forward.
# Lengths count from the middle of the four wheels.
vehicle:
  steering: skid
  front_m: 0.5
  rear_m: 0.5
  width_m: 0.67
  height_m: 0.75
  max_turn_rate_rad_s: 1.2
  max_speed_m_s: 2
  acceleration_m_s2: 1.5
  braking_m_s2: 2.5
  actuator_lag_s: 0.1

rangefinder: {model: mid-360, address: "udp://0.0.0.0:56301", imu_port: 56401, x_m: 0.3, z_m: 0.7, pitch_deg: 25}

actuation:
  mavlink: {address: "serial:/dev/ttyACM0:115200"}

perception: {step_height_m: 0.12}

controller: {cruise_speed_m_s: 1.5}
