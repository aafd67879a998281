// The fields of proto/ that the page reads, as protobuf's JSON mapping gives them.

interface Point { x_m: number; y_m: number }
interface Localization { source: string; warning: string }
interface Pose extends Point { heading_rad: number; speed_m_s: number; uncertainty_m: number; localization?: Localization }
interface Area { corners: Point[] }
interface GeoPoint { lat_deg: number; lon_deg: number }
interface Rectangle { south_west: Point; north_east: Point }
interface Fence { keep_in: Area[]; keep_out: Area[]; speed_zones: { area: Area; speed_m_s: number }[] }
interface Raster { corner?: Point; pixel_size_m: number; width: number; pixels: string; plants?: string }
interface MapView { terrain?: Raster; costs?: Raster }
interface ArcVotes { votes: number[] }
interface Ballot { expiry_s: number; forward?: ArcVotes; reverse?: ArcVotes }
interface Reply { id: string; accepted: boolean; text: string; preview?: { points: Point[]; length_m: number; time_s: number } }
interface RunEvent { time_s: number; kind: string; what: string; reason: string }
interface Section { x_m: number[]; y_m: number[]; speed_m_s?: number; reverse?: boolean; any_way?: boolean }
interface Orders { tasks: Task[]; fence?: Fence; laps: number }

interface Task {
  goal?: { place?: Point; heading_rad?: number; home?: boolean };
  route?: { sections?: Section[]; back?: boolean };
  cover?: { spacing_m?: number; angle_rad?: number };
  speed_m_s?: number;
  radius_m?: number;
  pause_s?: number;
  corridor_m?: number;
}

interface TrailPart {
  edition: number;
  first: number;
  step_m: number;
  xy_m: number[];
  times_s: number[];
  reverse: boolean[];
  swaths_m: number[];
}

interface RangePicture {
  width: number;
  pixels: string;
  near_m: number;
  far_m: number;
  left_rad: number;
  right_rad: number;
  echoes: string;
  centre?: Point;
}

interface Track {
  id: number;
  state: string;
  position?: Point;
  velocity_x_m_s: number;
  velocity_y_m_s: number;
  heading_rad: number;
  length_m: number;
  width_m: number;
  hidden: boolean;
  reach_m: number;
}

interface Mission {
  state: string;
  reason: string;
  recovery: string;
  goal?: Point;
  route: Point[];
  distance_to_go_m: number;
  later_goals: Point[];
  ended_goals: { goal: Point; arrived: boolean }[];
  skipped: { from: Point; to: Point }[];
  home?: Point;
  paused: boolean;
  task: number;
  lap: number;
  laps: number;
  goal_radius_m: number;
  outlook: string;
  fence?: Fence;
  follow?: { track: number; distance_m: number };
}

interface Playback {
  paused: boolean;
  speed: number;
  position_s: number;
  length_s: number;
  length_known: boolean;
  seeking: boolean;
  as_recorded: boolean;
  start_s: number;
  ended: boolean;
}

interface DashboardState {
  time_s: number;
  clock_silent_s: number;
  pose?: Pose;
  vehicle?: { devices: { name: string; trouble: string }[]; replayed: boolean; source_ended: boolean; origin?: GeoPoint };
  controller?: {
    time_s: number;
    mode: string;
    mode_reason: string;
    motion_reason: string;
    hindrance: string;
    by_fault: boolean;
    arming: string;
  };
  mission?: Mission;
  command?: Ballot & { curvature_per_m: number; speed_m_s: number };
  votes: (Ballot & { voter: string })[];
  playback?: Playback;
  daemons: { health: { daemon: string; dropped: string; trouble: string }; silent_s: number }[];
  track: TrailPart;
  tracks?: { time_s: number; tracks: Track[]; yields_to: number; holds: boolean };
  simulated: boolean;
  clock_s: number;
  scan_age_s?: number;
  ending?: { outcome: string; reason: string; closed: boolean; at_rest: boolean };
  event_count: number;
  notes: string[];
  has_basemap: boolean;
}

interface VoterConfig { weight: number; veto: boolean }

interface Config {
  vehicle: { front_m: number; rear_m: number; width_m: number; max_curvature_per_m: number; max_turn_rate_rad_s: number };
  arcs: { count: number; length_m: number };
  perception: { range_m: number; trusted_ring_m: number };
  planner: { buffer_cost: number };
  mission: { goal_radius_m: number };
  arbiter: { voters: Record<string, VoterConfig>; other_voters: VoterConfig };
  controller: { manual_speed_m_s: number };
}
