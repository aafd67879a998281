# The values that do not depend on the vehicle. Every configuration starts from these.

# Cautious figures, for a vehicle whose own are not stated.
vehicle: {acceleration_m_s2: 1, braking_m_s2: 2, max_cornering_m_s2: 2.5, actuator_lag_s: 0.15}

arcs: {count: 51}

perception: {max_slope_deg: 22, min_points_per_cell: 1, batch_period_s: 0.5}

obstacle_voter: {max_pose_age_s: 0.3, unseen_is_free: false, slope_speed_share: 0.5}

planner:
  buffer_cost: 3
  buffer_fades: true
  expansions_per_cycle: 200000
  algorithm: dstar-lite
  slope_cost: 2
  roughness_cost: 2
  setback_cost: 3
  skip_dead_ends: true
  save_period_s: 5

manoeuvres: {enabled: true, steering_share: 0.92, reverse_cost: 2.2, max_expansions: 20000}

mission: {wait_for_route_s: 30, patience_s: 90, first_detour_share: 0.6}

goal_voter: {period_s: 0.5, max_age_s: 1.0}

path_follower: {max_pose_age_s: 0.3, max_path_age_s: 1.0, cornering_share: 0.75, braking_share: 0.65}

arbiter:
  period_s: 0.1
  command_life_s: 0.3
  tie_margin: 0.005
  voters:
    obstacles: {weight: 0.06, required: true, veto: true}
    path: {weight: 1, required: true, veto: true}
    # The goal voter has no veto: a manoeuvre may need the start of an arc whose end is blocked.
    goal: {weight: 0.02, required: true, veto: false}
  other_voters: {weight: 1, veto: true}

controller: {max_pose_age_s: 0.3}

safety: {max_lapse_s: 0.5, stuck_after_s: 6, max_tilt_deg: 27}

simulator:
  heading_error_deg: 0.2
  tilt_error_deg: 0.1
  error_wander_s: 10
  range_noise_m: 0.02
  lost_echo_share: 0.01
  false_echo_share: 0.0002
  rollover_deg: 30
