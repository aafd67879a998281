# A HMMWV with a spinning lidar, and everything that Screeway can do.
# "screeway config" shows the tuning that follows from these facts.
version: 1

vehicle:
  front_m: 3.9
  rear_m: 0.7
  width_m: 2.2
  height_m: 2.8
  wheelbase_m: 3.3
  max_curvature_per_m: 0.125
  steering_rate_per_m_s: 0.1
  max_speed_m_s: 8
  max_reverse_speed_m_s: 3
  acceleration_m_s2: 1.5
  braking_m_s2: 3.5
  max_cornering_m_s2: 4
  actuator_lag_s: 0.1

rangefinder:
  x_m: 1.6
  z_m: 3.0
  rows: 64
  columns: 512
  vertical_fov_deg: 45
  horizontal_fov_deg: 360
  rate_hz: 10
  max_range_m: 80

perception: {step_height_m: 0.27}

controller: {cruise_speed_m_s: 7.5, manual_speed_m_s: 2}

simulator: {position_error_m: 0.05, step_height_m: 0.3, grounding_m: 0.45}
