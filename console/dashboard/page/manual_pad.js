// Hold-to-drive. Each message is good for a moment only, so a page that goes quiet stops the vehicle.

import { element } from "./dom.js";
import { poll } from "./link.js";

const HOLD_LIFE_S = 0.5;
const DEAD_SHARE = 0.12;

export class ManualPad {
  #pad = element("pad");
  /** @type {{ahead: number, left: number} | undefined} */
  #finger;
  /** @type {Set<string>} */
  #keys = new Set();
  #driving = false;
  #time = 0;
  #arming = "";

  /** @param {Config} config */
  constructor(config) {
    const pad = this.#pad;
    const release = () => {
      this.#finger = undefined;
      this.#keys.clear();
    };
    pad.onpointerdown = (event) => {
      if (event.button !== 0) return;
      pad.setPointerCapture(event.pointerId);
      this.#aim(event);
    };
    pad.onpointermove = (event) => this.#finger && this.#aim(event);
    pad.onlostpointercapture = release;
    pad.oncontextmenu = (event) => event.preventDefault();
    // Nobody tells a page that has lost the focus when a key comes up.
    addEventListener("blur", release);
    document.addEventListener("visibilitychange", release);
    addEventListener("keyup", (event) => this.#keys.delete(event.key));
    addEventListener("keydown", (event) => {
      if (pad.hidden || !event.key.startsWith("Arrow")) return;
      event.preventDefault();
      if (!event.repeat) this.#keys.add(event.key);
    });
    poll("manual_drive", 80, () => {}, () => this.#message(config));
  }

  /**
   * @param {string} arming Empty unless this page has the vehicle. After that, what was held must be taken hold of again.
   * @param {number} time By the vehicle's clock.
   */
  update(arming, time) {
    const active = arming !== "";
    if (active) this.#arming = arming;
    this.#pad.hidden = !active;
    this.#time = time;
    if (!active) {
      this.#finger = undefined;
      this.#keys.clear();
    }
    const held = this.#held();
    const knob = element("knob");
    knob.hidden = !held;
    if (held) Object.assign(knob.style, { left: `${50 - 40 * held.left}%`, top: `${50 - 38 * held.ahead}%` });
  }

  /** @param {PointerEvent} event */
  #aim({ clientX, clientY }) {
    const { left, top, width, height } = this.#pad.getBoundingClientRect();
    const share = (/** @type {number} */ along) => {
      const offset = Math.min(Math.max(1 - 2 * along, -1), 1);
      return Math.abs(offset) < DEAD_SHARE ? 0 : offset;
    };
    this.#finger = { ahead: share((clientY - top) / height), left: share((clientX - left) / width) };
  }

  #held() {
    const down = (/** @type {string} */ way) => Number(this.#keys.has(`Arrow${way}`));
    if (this.#keys.size === 0) return this.#finger;
    return { ahead: down("Up") - down("Down"), left: down("Left") - down("Right") };
  }

  /** @param {Config} config */
  #message(config) {
    const held = this.#held();
    const released = this.#driving && !held;
    this.#driving = Boolean(held);
    if (!held) return released ? { arming: this.#arming } : undefined;
    return {
      arming: this.#arming,
      expiry_s: this.#time + HOLD_LIFE_S,
      speed_m_s: held.ahead * config.controller.manual_speed_m_s,
      curvature_per_m: held.left * config.vehicle.max_curvature_per_m,
      turn_rate_rad_s: held.ahead === 0 ? (held.left * config.vehicle.max_turn_rate_rad_s) / 2 : 0,
    };
  }
}
