// The orders that need no plan: pause, resume, cancel, go home, go back, and follow a track.

import { element, enable, say } from "./dom.js";
import { send } from "./requests.js";
import { isUnderWay } from "./status.js";
import { freshTracks } from "./tracks.js";

export class MissionControls {
  #tracks = /** @type {HTMLSelectElement} */ (element("track"));

  /** @param {import("./link.js").Link} link */
  constructor(link) {
    const command = (/** @type {string} */ name) => send(link, { command: `MISSION_COMMAND_${name}` });
    element("halt").onclick = () => command(link.state?.mission?.paused ? "RESUME" : "PAUSE");
    element("cancel").onclick = () => command("CANCEL");
    element("home").onclick = () => send(link, { orders: { tasks: [{ goal: { home: true } }] } });
    element("back").onclick = () => send(link, { orders: { tasks: [{ route: { back: true } }] } });
    element("follow-track").onclick = () => send(link, { orders: { follow: { track: Number(this.#tracks.value) } } });
    this.#tracks.onchange = () => enable("follow-track", this.#tracks.value !== "");
  }

  /** @param {DashboardState} state */
  update(state) {
    const { mission } = state;
    say("halt", mission?.paused ? "Go on" : "Pause");
    for (const id of ["halt", "cancel"]) enable(id, isUnderWay(mission));
    for (const id of ["home", "back"]) enable(id, Boolean(mission?.home));
    const movers = freshTracks(state)?.tracks.filter((track) => track.state !== "TRACK_STILL" && !track.hidden) ?? [];
    this.#offer(movers.map((track) => String(track.id)));
  }

  /**
   * Lists the tracks to follow. If the chosen track vanishes, none is chosen, so that the vehicle never follows another by mistake.
   * @param {string[]} numbers
   */
  #offer(numbers) {
    const list = this.#tracks;
    element("following").hidden = numbers.length === 0;
    if (numbers.join() === [...list.options].slice(1).map((option) => option.value).join()) return;
    const chosen = list.value;
    const options = numbers.map((number) => new Option(`Track ${number}`, number, false, number === chosen));
    list.replaceChildren(new Option("Choose a track", ""), ...options);
    enable("follow-track", list.value !== "");
  }
}
