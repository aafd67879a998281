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
  rows: 16
  columns: 900
  vertical_fov_deg: 30
  max_range_m: 60

actuation:
  mavlink: {address: "serial:/dev/ttyACM0:115200"}

arcs: {count: 31, length_m: 2.5}

perception:
  cell_size_m: 0.15
  range_m: 18
  ground_range_m: 9
  step_height_m: 0.12
  ditch_depth_m: 0.08
  max_unevenness_m: 0
  headroom_m: 0.1
  max_plant_height_m: 0.3
  max_beam_gap_m: 2.4
  trusted_ring_m: 3.5

obstacle_voter:
  margin_m: 0.18
  ample_clearance_m: 0.3
  veto_within_m: 0.06
  squeeze_speed_m_s: 0.8

planner:
  cell_size_m: 0.3
  cspace_radius_m: 0.42
  buffer_radius_m: 1.4
  exact_within_m: 14
  certainty_half_life_m: 35
  fine_reach_m: 120

manoeuvres:
  horizon_m: 8
  step_m: 0.6
  margin_m: 0.27
  comfort_m: 0.3
  gear_change_cost_m: 2.5

mission:
  goal_radius_m: 0.8
  max_goal_distance_m: 5000
  first_detour_m: 30
  max_detour_m: 500
  fence_margin_m: 0.14

path_follower: {lead_m: 0.6, lead_s: 0.6}

controller: {cruise_speed_m_s: 2, manual_speed_m_s: 1}

# An autopilot's curvature is its yaw rate over its speed, which is rough.
safety: {steering_tolerance_per_m: 0.3, max_pose_jump_m: 1}

simulator:
  position_error_m: 0.02
  step_height_m: 0.14
  grounding_m: 0.15
