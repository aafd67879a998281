# A 1 m car with an ArduPilot Rover autopilot and a VLP-16 on a mast.
base: hmmwv

vehicle:
  front_m: 0.8
  rear_m: 0.2
  width_m: 0.55
  height_m: 0.75
  wheelbase_m: 0.6
  max_curvature_per_m: 0.7
  steering_rate_per_m_s: 1.5
  max_speed_m_s: 3
  max_reverse_speed_m_s: 1
  acceleration_m_s2: 1.5
  braking_m_s2: 2.5
  max_cornering_m_s2: 3
  actuator_lag_s: 0.1

rangefinder:
  address: udp://0.0.0.0:2368
  model: vlp-16
  x_m: 0.3
  z_m: 0.7
  # The next four values also apply to an Ouster that replaces the VLP-16.
  rows: 16
  columns: 900
  vertical_fov_deg: 30
  max_range_m: 60

actuation:
  mavlink: {address: "serial:/dev/ttyACM0:115200"}

arcs: {count: 31}

perception: {step_height_m: 0.12, max_plant_height_m: 0.3}

controller: {cruise_speed_m_s: 2, manual_speed_m_s: 1}

# An autopilot's curvature is its yaw rate over its speed, which is rough.
safety: {steering_tolerance_per_m: 0.3}

simulator: {position_error_m: 0.02, step_height_m: 0.14, grounding_m: 0.15}
