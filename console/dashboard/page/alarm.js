// The alarm banner: says when the page's data are stale, and what that means for the vehicle.

import { element, enable, say, sentence } from "./dom.js";
import { outcomeText } from "./outcome.js";
import { showMode, SILENT_S } from "./status.js";

/** @typedef {{text: string, calm?: boolean}} Alarm */

export const NEEDS_LINK = "This page needs the new link. Open the whole one that Screeway printed, with its token.";
export const NO_CONNECTION = "No connection. The vehicle may still be moving, and this page cannot stop it.";

/**
 * @param {import("./link.js").Link} link
 * @param {boolean} stopUnconfirmed
 * @returns {Alarm | undefined}
 */
export function alarmOf(link, stopUnconfirmed) {
  const { state } = link;
  const isLost = link.silence() > SILENT_S + Math.min(link.roundTrip(), 1);
  if (link.tokenRefused) return { text: NEEDS_LINK };
  if (state?.playback && isLost) return { text: "No connection. The replay may have been closed.", calm: true };
  if (state?.ending?.closed && !state.playback) {
    const { outcome, reason, at_rest } = state.ending;
    const calm = at_rest || state.simulated;
    const text = `The run has ended. ${outcomeText(outcome)}${reason ? `: ${reason}` : ""}.`;
    return { text: calm ? text : `${text} The vehicle was not seen to stop.`, calm };
  }
  if (isLost) return { text: state?.simulated ? "No connection to the simulation." : NO_CONNECTION };
  if (state && state.clock_silent_s > SILENT_S) return { text: "The vehicle is not heard. What is shown is old." };
  return stopUnconfirmed ? { text: "The stop is not confirmed. Use the hardware stop." } : undefined;
}

/**
 * Greys out all that can no longer be trusted.
 * @param {Alarm | undefined} alarm
 */
export function showAlarm(alarm) {
  document.body.classList.toggle("lost", alarm !== undefined && !alarm.calm);
  document.body.classList.toggle("ended", Boolean(alarm?.calm));
  element("alarm").hidden = !alarm;
  say("alarm-text", sentence(alarm?.text ?? ""));
  if (!alarm) return;
  showMode(alarm.calm ? "ended" : "unknown");
  element("outcome").hidden = true;
  for (const id of ["speed", "to-go"]) say(id, alarm.calm ? "–" : "?");
  for (const id of ["why", "mission", "position"]) say(id, "");
  for (const id of ["arm", "resume", "manual", "halt", "cancel", "home", "back", "send"]) enable(id, false);
}
