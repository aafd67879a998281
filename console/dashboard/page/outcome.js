// The banner over the map: how the run or the mission ended, a fault, or what a wait will lead to.

import { element, say, sentence } from "./dom.js";

/** @type {Record<string, string>} */
const OUTCOMES = { unreachable: "Gave up", timeout: "Out of time", crashed: "Crashed" };

/** @param {string} outcome As in summary.json. */
export function outcomeText(outcome) {
  return OUTCOMES[outcome] ?? sentence(outcome);
}

/**
 * @param {DashboardState} state
 * @returns {{tone: string, title: string, detail: string} | undefined}
 */
function bannerOf({ ending, controller, mission, playback }) {
  // The ending of a replay itself is not news about the vehicle.
  if (ending && (!playback || playback.as_recorded)) {
    return { tone: ending.outcome === "arrived" ? "good" : "bad", title: outcomeText(ending.outcome), detail: ending.reason };
  }
  if (controller?.by_fault) return { tone: "bad", title: "Stopped by a fault", detail: controller.mode_reason };
  if (!mission || controller?.mode === "MODE_MANUAL") return undefined;
  if (mission.state === "MISSION_ARRIVED") return { tone: "good", title: "Arrived", detail: mission.reason };
  if (mission.state === "MISSION_UNREACHABLE") return { tone: "bad", title: "Gave up", detail: mission.reason };
  if (mission.paused) return { tone: "", title: "Paused", detail: mission.reason };
  if (!mission.outlook || controller?.mode !== "MODE_AUTONOMOUS") return undefined;
  return { tone: "wary", title: "Waiting", detail: `${mission.reason}. ${sentence(mission.outlook)}` };
}

/**
 * @param {DashboardState} state
 * @param {boolean} planning While a plan is being drawn, the banner of an earlier arrival is hidden.
 */
export function showOutcome(state, planning) {
  const banner = bannerOf(state);
  element("outcome").hidden = !banner || (planning && banner.tone === "good");
  if (!banner) return;
  element("outcome").className = banner.tone;
  say("outcome-title", banner.title);
  say("outcome-detail", sentence(banner.detail));
}
