// The mode, the figures, the reasons and each part's health, in words.

import { element, enable, say, sentence } from "./dom.js";

const REST_M_S = 0.05;
const SILENT_S = 1.5;

/**
 * Greys out all that can no longer be trusted.
 * @param {string} text Empty while all is well.
 */
export function showAlarm(text) {
  document.body.classList.toggle("lost", text !== "");
  element("alarm").hidden = text === "";
  say("alarm-text", text);
  if (text === "") return;
  showMode("unknown");
  for (const id of ["speed", "to-go"]) say(id, "?");
  for (const id of ["why", "mission", "position"]) say(id, "");
  for (const id of ["arm", "resume", "manual"]) enable(id, false);
}

/** @param {DashboardState} state */
export function vehicleIsSilent(state) {
  const player = state.daemons.find(({ health }) => health.daemon === "screeway-vehicle-io");
  return (state.playback && player ? player.silent_s : state.clock_silent_s) > SILENT_S;
}

/** @param {DashboardState} state */
export function modeOf({ controller, time_s }) {
  if (!controller || controller.time_s < time_s - SILENT_S) return "unknown";
  return controller.by_fault ? "fault" : controller.mode.replace("MODE_", "").toLowerCase();
}

/** @param {DashboardState} state */
export function showStatus(state) {
  const { controller, mission, pose, vehicle } = state;
  const mode = modeOf(state);
  const underWay = mission?.state === "MISSION_DRIVING" || mission?.state === "MISSION_WAITING";
  showMode(mode);
  if (vehicle) say("source", vehicle.replayed ? "Replay" : state.simulated ? "Simulation" : "Real vehicle");
  say("speed", pose ? (Math.round(10 * pose.speed_m_s) / 10).toFixed(1) : "–");
  say("to-go", underWay && mission.route.length > 0 ? mission.distance_to_go_m.toFixed(0) : "–");
  say("why", why(state));
  say("mission", mission ? missionText(mission, underWay) : "");
  say("position", pose?.localization ? positionText(pose.uncertainty_m, pose.localization) : "");

  const hindrance = controller?.hindrance ?? "";
  element("hindrance").hidden = hindrance === "" || mode === "autonomous";
  say("hindrance", `It cannot be armed: ${hindrance}`);
  for (const id of ["arm", "resume"]) enable(id, mode !== "autonomous" && hindrance === "");
  enable("manual", !vehicle?.replayed);
}

/** @param {string} mode */
function showMode(mode) {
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

/**
 * @param {Mission} mission
 * @param {boolean} underWay
 */
function missionText({ state, goal, ended_goals, later_goals, reason, recovery, follow }, underWay) {
  if (!goal) return "No goal";
  if (follow) return `${follow.distance_m.toFixed(0)} m behind track ${follow.track}: ${reason}`;
  const place = `${goal.x_m.toFixed(0)}, ${goal.y_m.toFixed(0)}`;
  if (!underWay) return state === "MISSION_ARRIVED" ? `Arrived at ${place}` : `Gave up: ${reason}`;
  const number = ended_goals.length + 1;
  const count = number + later_goals.length;
  const name = count > 1 ? `Goal ${number} of ${count}` : "Goal";
  return `${name} at ${place}${state === "MISSION_WAITING" || recovery !== "RECOVERY_NONE" ? `: ${reason}` : ""}`;
}

/** @param {DashboardState} state */
export function showHealth({ daemons, vehicle }) {
  const parts = [
    ...daemons.map(({ health, silent_s }) => ({
      name: health.daemon === "screeway" ? "launcher" : health.daemon.replace(/^screeway-/, ""),
      trouble: silent_s > SILENT_S ? `silent for ${silent_s.toFixed(0)} s` : health.trouble,
      well: health.dropped === "0" ? "running" : `dropped ${health.dropped}`,
    })),
    ...(vehicle?.devices ?? []).map((device) => ({ ...device, well: "working" })),
  ];
  const troubled = parts.filter((part) => part.trouble);
  say("health-sum", troubled.length > 0 ? `${troubled.length} in trouble` : "all is well");
  const rows = [...troubled, ...parts.filter((part) => !part.trouble)].map(({ name, trouble, well }) => {
    const row = Object.assign(document.createElement("li"), { className: trouble ? "trouble" : "" });
    for (const textContent of [name, trouble ? `⚠ ${trouble}` : `${well} ✓`]) {
      row.append(Object.assign(document.createElement("span"), { textContent }));
    }
    return row;
  });
  const list = element("parts");
  if (list.textContent !== rows.map((row) => row.textContent).join("")) list.replaceChildren(...rows);
}
