# A HMMWV with a spinning lidar, and everything that Screeway can do.
# proto/config.proto explains each key and gives its range.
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

arcs: {count: 51, length_m: 10, reverse: true}

perception:
  cell_size_m: 0.4
  range_m: 50
  ground_range_m: 24
  step_height_m: 0.27
  ditch_depth_m: 0.18
  max_slope_deg: 22
  max_unevenness_m: 0.4
  headroom_m: 0.15
  min_points_per_cell: 1
  max_beam_gap_m: 1.4
  trusted_ring_m: 10
  batch_period_s: 0.5

obstacle_voter:
  max_scan_age_s: 0.3
  max_pose_age_s: 0.3
  margin_m: 0.45
  ample_clearance_m: 0.8
  veto_within_m: 0.2
  unseen_is_free: false
  squeeze_speed_m_s: 3
  slope_speed_share: 0.5

planner:
  cell_size_m: 1
  cspace_radius_m: 1.4
  buffer_radius_m: 4.5
  buffer_cost: 3
  buffer_fades: true
  exact_within_m: 50
  expansions_per_cycle: 200000
  algorithm: dstar-lite
  slope_cost: 2
  roughness_cost: 2
  setback_cost: 3
  certainty_half_life_m: 100
  skip_dead_ends: true
  fine_reach_m: 400
  save_period_s: 5

manoeuvres:
  enabled: true
  horizon_m: 32
  step_m: 2.4
  margin_m: 0.7
  comfort_m: 0.9
  steering_share: 0.92
  reverse_cost: 2.2
  gear_change_cost_m: 10
  max_expansions: 20000

mission:
  goal_radius_m: 2.6
  max_goal_distance_m: 20000
  wait_for_route_s: 30
  patience_s: 90
  first_detour_m: 100
  first_detour_share: 0.6
  max_detour_m: 2000
  fence_margin_m: 0.35

goal_voter: {period_s: 0.5, max_age_s: 1.0}

path_follower:
  max_pose_age_s: 0.3
  max_path_age_s: 1.0
  lead_m: 2.5
  lead_s: 0.7
  cornering_share: 0.75
  braking_share: 0.65

arbiter:
  period_s: 0.1
  command_life_s: 0.3
  tie_margin: 0.005
  voters:
    obstacles: {weight: 0.06, required: true, veto: true}
    path: {weight: 1, required: true, veto: true}
    # The end of an arc may be blocked while its start, which a manoeuvre needs, is not.
    goal: {weight: 0.02, required: true, veto: false}
  other_voters: {weight: 1, veto: true}

controller:
  cruise_speed_m_s: 7.5
  manual_speed_m_s: 2
  max_pose_age_s: 0.3

safety:
  max_lapse_s: 0.5
  steering_tolerance_per_m: 0.015
  stuck_after_s: 6
  max_tilt_deg: 27
  max_pose_jump_m: 2

simulator:
  position_error_m: 0.05
  heading_error_deg: 0.2
  tilt_error_deg: 0.1
  error_wander_s: 10
  range_noise_m: 0.02
  lost_echo_share: 0.01
  false_echo_share: 0.0002
  step_height_m: 0.3
  rollover_deg: 30
  grounding_m: 0.45
