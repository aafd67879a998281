# Written by Screeway 0.2.0: every value in force. --config takes a copy of it.
version: 1
base: "hmmwv"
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
  steering: ackermann
  max_turn_rate_rad_s: 0
rangefinder:
  x_m: 0.3
  y_m: 0
  z_m: 0.7
  roll_deg: 0
  pitch_deg: 0
  yaw_deg: 0
  rows: 16
  columns: 900
  vertical_fov_deg: 30
  horizontal_fov_deg: 360
  rate_hz: 10
  max_range_m: 60
  ambiguity_m: 0
  mixed_pixels: false
  address: "udp://0.0.0.0:2368"
  model: "vlp-16"
  metadata: ""
  latency_s: 0
  device_address: ""
  imu_port: 0
  mount_from: auto
arcs:
  count: 31
  length_m: 2.5
  reverse: true
perception:
  cell_size_m: 0.15
  range_m: 18
  ground_range_m: 9
  step_height_m: 0.12
  ditch_depth_m: 0.08
  max_slope_deg: 22
  headroom_m: 0.1
  min_points_per_cell: 1
  max_beam_gap_m: 2.4
  trusted_ring_m: 3.5
  batch_period_s: 0.5
  max_unevenness_m: 0
  max_plant_height_m: 0.3
obstacle_voter:
  max_scan_age_s: 0.3
  max_pose_age_s: 0.3
  margin_m: 0.18
  ample_clearance_m: 0.3
  veto_within_m: 0.06
  unseen_is_free: false
  squeeze_speed_m_s: 0.8
  slope_speed_share: 0.5
planner:
  cell_size_m: 0.3
  cspace_radius_m: 0.42
  buffer_radius_m: 1.4
  buffer_cost: 3
  buffer_fades: true
  exact_within_m: 14
  expansions_per_cycle: 200000
  algorithm: "dstar-lite"
  slope_cost: 2
  roughness_cost: 2
  setback_cost: 3
  certainty_half_life_m: 35
  skip_dead_ends: true
  fine_reach_m: 120
  save_period_s: 5
manoeuvres:
  enabled: true
  horizon_m: 8
  step_m: 0.6
  margin_m: 0.27
  comfort_m: 0.3
  steering_share: 0.92
  reverse_cost: 2.2
  gear_change_cost_m: 2.5
  max_expansions: 20000
mission:
  goal_radius_m: 0.8
  max_goal_distance_m: 5000
  wait_for_route_s: 30
  patience_s: 90
  first_detour_m: 30
  first_detour_share: 0.6
  max_detour_m: 500
  fence_margin_m: 0.14
  corridor_m: 1.5
  when_blocked: skip
  when_link_is_lost: go_on
goal_voter:
  period_s: 0.5
  max_age_s: 1
path_follower:
  max_pose_age_s: 0.3
  max_path_age_s: 1
  lead_m: 0.6
  lead_s: 0.6
  cornering_share: 0.75
  braking_share: 0.65
arbiter:
  period_s: 0.1
  command_life_s: 0.3
  tie_margin: 0.005
  voters:
    goal:
      weight: 0.02
      required: true
      veto: false
    obstacles:
      weight: 0.06
      required: true
      veto: true
    path:
      weight: 1
      required: true
      veto: true
  other_voters:
    weight: 1
    veto: true
controller:
  cruise_speed_m_s: 2
  manual_speed_m_s: 1
  max_pose_age_s: 0.3
simulator:
  position_error_m: 0.02
  heading_error_deg: 0.2
  tilt_error_deg: 0.1
  error_wander_s: 10
  range_noise_m: 0.02
  lost_echo_share: 0.01
  false_echo_share: 0.0002
  step_height_m: 0.14
  rollover_deg: 30
  grounding_m: 0.15
  mount_roll_error_deg: 0
  mount_pitch_error_deg: 0
  mount_yaw_error_deg: 0
  mount_height_error_m: 0
  scan_delay_s: 0
actuation:
  mavlink:
    address: "serial:/dev/ttyACM0:115200"
safety:
  max_lapse_s: 0.5
  steering_tolerance_per_m: 0.3
  stuck_after_s: 6
  max_tilt_deg: 27
  max_pose_jump_m: 1
other_rangefinders:
  {}
