// Pause, speed, steps and seeks, in a replay.

import { clockText, element, notifyFailure, say } from "./dom.js";
import { ask } from "./link.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8];
const STEP_S = 0.1;

/** @param {object} request */
function send(request) {
  ask("playback_request", request).catch(notifyFailure);
}

/** @param {number} time_s */
export function pauseAt(time_s) {
  send({ seek_s: time_s, paused: true });
}

export class PlaybackControls {
  #seek = /** @type {HTMLInputElement} */ (element("seek"));
  #pace = /** @type {HTMLSelectElement} */ (element("pace"));
  #dragged = false;
  /** @type {Playback | undefined} */
  #playback;

  constructor() {
    const toggle = () => send({ paused: this.#isPlaying() });
    const steps = { ",": () => send({ step_s: -STEP_S }), ".": () => send({ step_s: STEP_S }) };
    element("pause").onclick = toggle;
    element("step-back").onclick = steps[","];
    element("step-on").onclick = steps["."];
    addEventListener("keydown", (event) => {
      if (!this.#playback || (event.target instanceof HTMLInputElement && event.target.type === "number")) return;
      if (event.key === " " && !event.repeat) toggle();
      if (event.key === "," || event.key === ".") steps[event.key]();
    });
    this.#pace.onchange = () => send({ speed: Number(this.#pace.value) });
    this.#seek.oninput = () => (this.#dragged = true);
    this.#seek.onchange = () => {
      this.#dragged = false;
      send({ seek_s: this.#seek.valueAsNumber });
    };
  }

  /** @param {Playback | undefined} playback */
  update(playback) {
    element("playback").hidden = !playback;
    if (!playback) return;
    const { speed, start_s, position_s, length_s, length_known, seeking } = playback;
    // An empty first request makes the player measure the source's length.
    if (!this.#playback) send({});
    if (speed !== this.#playback?.speed) {
      const speeds = [...new Set([...SPEEDS, speed])].sort((a, b) => a - b);
      this.#pace.replaceChildren(...speeds.map((one) => new Option(`${one}×`, String(one), false, one === speed)));
    }
    this.#playback = playback;
    Object.assign(this.#seek, { min: String(start_s), max: String(length_s) });
    if (!this.#dragged) this.#seek.value = String(position_s);
    say("pause", this.#isPlaying() ? "Pause" : "Play");
    const tenths = Math.round(10 * (this.#seek.valueAsNumber - start_s));
    const length = `${clockText(Math.max(length_s - start_s, 0))}${length_known ? "" : "+"}`;
    say("elapsed", `${seeking ? "Seeking · " : ""}${clockText(tenths / 10)}.${tenths % 10} of ${length}`);
  }

  #isPlaying() {
    return !this.#playback?.paused && !this.#playback?.ended;
  }
}
