# A side-by-side utility vehicle, with a 32-beam spinning lidar on its roof.
vehicle:
  front_m: 2.5
  rear_m: 0.4
  width_m: 1.5
  height_m: 1.85
  wheelbase_m: 2.05
  max_curvature_per_m: 0.22
  steering_rate_per_m_s: 0.2
  max_speed_m_s: 8
  acceleration_m_s2: 1.5
  braking_m_s2: 3.5
  max_cornering_m_s2: 4
  actuator_lag_s: 0.1

rangefinder: {x_m: 1.4, z_m: 1.95, rows: 32, columns: 1024, vertical_fov_deg: 45, max_range_m: 80}

perception: {step_height_m: 0.25}

controller: {cruise_speed_m_s: 5}
