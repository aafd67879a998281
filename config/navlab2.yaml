# The NAVLAB II as Stentz and Hebert published it in 1995, with its ERIM scanner.
base: hmmwv

rangefinder:
  x_m: 3.0
  z_m: 2.9
  pitch_deg: 15
  rows: 64
  columns: 256
  vertical_fov_deg: 30
  horizontal_fov_deg: 80
  rate_hz: 2
  max_range_m: 40
  ambiguity_m: 20
  mixed_pixels: true

arcs: {count: 51, length_m: 10, reverse: false}

perception:
  range_m: 40
  trusted_ring_m: 10
  max_beam_gap_m: 1.4
  min_points_per_cell: 5
  max_plant_height_m: 0

obstacle_voter:
  max_scan_age_s: 1.2
  veto_within_m: 10
  unseen_is_free: true

planner:
  cspace_radius_m: 2
  buffer_radius_m: 8
  buffer_cost: 5
  buffer_fades: false
  exact_within_m: 100
  slope_cost: 1
  roughness_cost: 1
  setback_cost: 1
  certainty_half_life_m: 0
  skip_dead_ends: false

manoeuvres: {enabled: false}

arbiter:
  tie_margin: 0.0005
  voters:
    obstacles: {weight: 0.9, veto: false}
    goal: {weight: 0.1, veto: false}
    path: {weight: 0, required: false, veto: false}
  other_voters: {veto: false}

controller: {cruise_speed_m_s: 2}
