# A Clearpath Jackal with a Mid-360 that is tilted forward, tuned for tight clutter.
vehicle:
  steering: skid
  front_m: 0.23
  rear_m: 0.23
  width_m: 0.42
  height_m: 0.4
  max_turn_rate_rad_s: 1.2
  max_speed_m_s: 2
  acceleration_m_s2: 1.5
  braking_m_s2: 2.5
  max_cornering_m_s2: 3
  actuator_lag_s: 0.1

rangefinder: {model: mid-360, address: "udp://0.0.0.0:56301", imu_port: 56401, x_m: 0.1, z_m: 0.4, pitch_deg: 25}

controller: {cruise_speed_m_s: 2}

# The derived margins would refuse gaps that leave the robot only a few centimetres a side.
perception: {cell_size_m: 0.06, range_m: 10, ground_range_m: 6}
obstacle_voter: {margin_m: 0.06, ample_clearance_m: 0.15}
planner: {cell_size_m: 0.1, cspace_radius_m: 0.25, buffer_radius_m: 0.7}
manoeuvres: {margin_m: 0.1, comfort_m: 0.2}
mission: {fence_margin_m: 0.1}
