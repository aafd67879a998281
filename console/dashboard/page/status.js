// The mode, the figures and the reasons, in words.

import { element, enable, say, sentence } from "./dom.js";

const REST_M_S = 0.05;
export const SILENT_S = 1.5;

/** @param {DashboardState} state */
export function modeOf({ controller, time_s }) {
  if (!controller || controller.time_s < time_s - SILENT_S) return "unknown";
  return controller.by_fault ? "fault" : controller.mode.replace("MODE_", "").toLowerCase();
}

/** @param {Mission | undefined} mission */
export function isUnderWay(mission) {
  return mission?.state === "MISSION_DRIVING" || mission?.state === "MISSION_WAITING";
}

/** @param {DashboardState} state */
export function showStatus(state) {
  const { controller, mission, pose, vehicle, playback } = state;
  const mode = modeOf(state);
  showMode(mode);
  if (playback) say("source", playback.as_recorded ? "Replay, as recorded" : "Replay, daemons run anew");
  else if (vehicle) say("source", vehicle.replayed ? "Replay" : state.simulated ? "Simulation" : "Real vehicle");
  say("stop-keys", playback ? "Esc" : "Space or Esc");
  say("speed", pose ? (Math.round(10 * pose.speed_m_s) / 10).toFixed(1) : "–");
  say("to-go", isUnderWay(mission) && mission?.route.length ? mission.distance_to_go_m.toFixed(0) : "–");
  say("why", why(state));
  element("why").title = why(state);
  say("mission", mission ? missionText(mission) : "");
  say("position", pose?.localization ? positionText(pose.uncertainty_m, pose.localization) : "");

  const hindrance = controller?.hindrance ?? "";
  element("hindrance").hidden = hindrance === "" || mode === "autonomous";
  say("hindrance", `It cannot be armed: ${hindrance}`);
  for (const id of ["arm", "resume"]) enable(id, mode !== "autonomous" && hindrance === "");
  enable("manual", !vehicle?.replayed);
}

/** @param {string} mode */
export function showMode(mode) {
  say("mode", sentence(mode));
  element("mode").className = `mode ${mode}`;
}

/** @param {DashboardState} state */
function why(state) {
  if (state.vehicle?.source_ended) return "The replay has come to its end";
  if (modeOf(state) === "unknown") return "The controller is silent";
  const reason = state.controller?.motion_reason;
  const speed = state.pose?.speed_m_s ?? 0;
  const inControl = ["autonomous", "manual"].includes(modeOf(state));
  const doing = Math.abs(speed) <= REST_M_S ? "Standing" : !inControl ? "Moving" : speed > 0 ? "Driving" : "Reversing";
  return reason ? `${doing}: ${reason}` : doing;
}

/**
 * @param {number} uncertainty_m
 * @param {Localization} localization
 */
function positionText(uncertainty_m, { source, warning }) {
  const by = { SOURCE_GNSS: "GNSS", SOURCE_MAP: "the saved map", SOURCE_SCANS: "the lidar" }[source] ?? "the wheels alone";
  return `Position within ${Math.max(uncertainty_m, 0.1).toFixed(1)} m, by ${by}${warning ? `: ${warning}` : ""}`;
}

/** @param {Mission} mission */
function missionText(mission) {
  const { state, goal, task, later_goals, lap, laps, follow, reason, recovery } = mission;
  if (!goal || state === "MISSION_IDLE") return "No goal";
  if (follow) return `${follow.distance_m.toFixed(0)} m behind track ${follow.track}: ${reason}`;
  const place = `${goal.x_m.toFixed(0)}, ${goal.y_m.toFixed(0)}`;
  if (!isUnderWay(mission)) return `Last goal at ${place}: ${state === "MISSION_ARRIVED" ? "arrived" : "gave up"}`;
  const count = task + 1 + later_goals.length;
  const name = `${count > 1 ? `Goal ${task + 1} of ${count}` : "Goal"} at ${place}${laps > 1 ? `, lap ${lap + 1} of ${laps}` : ""}`;
  return state === "MISSION_DRIVING" && recovery !== "RECOVERY_NONE" ? `${name}: ${reason}` : name;
}
