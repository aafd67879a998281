// Hold-to-drive. Each message expires within a second, so a page that goes quiet stops the vehicle.

import { element, say } from "./dom.js";
import { ask } from "./link.js";

const HOLD_LIFE_S = 0.5;
const PERIOD_MS = 80;
const MOST_UNDER_WAY = 2;
// The most by which a message's expiry is extended for the link's delay.
const MOST_ALLOWANCE_S = 0.5;
// With a longer round trip, a message would lapse before the next one came.
const SLOWEST_LINK_S = 0.8;
const DEAD_SHARE = 0.12;

export class ManualPad {
  #pad = element("pad");
  /** @type {{ahead: number, left: number} | undefined} */
  #finger;
  /** @type {Set<string>} */
  #keys = new Set();
  #driving = false;
  #arming = "";
  #underWay = 0;
  #sentAt = 0;
  #link;

  /**
   * @param {Config} config
   * @param {import("./link.js").Link} link
   */
  constructor(config, link) {
    this.#link = link;
    const pad = this.#pad;
    const release = () => this.#release();
    pad.onpointerdown = (event) => {
      if (event.button !== 0) return;
      pad.setPointerCapture(event.pointerId);
      this.#aim(event);
    };
    pad.onpointermove = (event) => this.#finger && this.#aim(event);
    pad.onlostpointercapture = release;
    pad.oncontextmenu = (event) => event.preventDefault();
    // A page that has lost the focus gets no keyup events.
    addEventListener("blur", release);
    document.addEventListener("visibilitychange", release);
    addEventListener("keyup", (event) => this.#keys.delete(event.key));
    addEventListener("keydown", (event) => {
      if (pad.hidden || !event.key.startsWith("Arrow")) return;
      event.preventDefault();
      if (!event.repeat) this.#keys.add(event.key);
    });
    setInterval(() => this.#send(config), PERIOD_MS);
  }

  /** @param {string} arming Empty unless this page has manual control. Losing control releases the pad and the keys. */
  update(arming) {
    const roundTrip = this.#link.roundTrip();
    const isTooSlow = arming !== "" && roundTrip > SLOWEST_LINK_S;
    element("slow-link").hidden = !isTooSlow;
    say("slow-link", `The link is too slow to drive by hand: an answer takes ${roundTrip.toFixed(1)} s.`);
    say("brakes", `It brakes within ${(HOLD_LIFE_S + this.#allowance()).toFixed(1)} s of letting go`);
    const active = arming !== "" && !isTooSlow;
    if (active) this.#arming = arming;
    this.#pad.hidden = !active;
    if (!active) this.#release();
    const held = this.#held();
    const knob = element("knob");
    knob.hidden = !held;
    if (held) Object.assign(knob.style, { left: `${50 - 40 * held.left}%`, top: `${50 - 38 * held.ahead}%` });
  }

  #release() {
    this.#finger = undefined;
    this.#keys.clear();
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

  #allowance() {
    return Math.min(this.#link.roundTrip(), MOST_ALLOWANCE_S);
  }

  /** @param {Config} config */
  #send(config) {
    // Messages that are sent together arrive together, and leave a gap as long as the round trip.
    const isEarly = performance.now() - this.#sentAt < (1000 * this.#link.roundTrip()) / MOST_UNDER_WAY - PERIOD_MS / 2;
    const message = this.#underWay < MOST_UNDER_WAY && !isEarly && this.#message(config);
    if (!message) return;
    ++this.#underWay;
    this.#sentAt = performance.now();
    // A message that is lost only lets the vehicle brake.
    ask("manual_drive", message).catch(() => {}).finally(() => --this.#underWay);
  }

  /** @param {Config} config */
  #message(config) {
    const held = this.#held();
    const released = this.#driving && !held;
    this.#driving = Boolean(held);
    if (!held) return released ? { arming: this.#arming } : undefined;
    return {
      arming: this.#arming,
      expiry_s: (this.#link.state?.clock_s ?? 0) + this.#link.silence() + this.#allowance() + HOLD_LIFE_S,
      speed_m_s: held.ahead * config.controller.manual_speed_m_s,
      curvature_per_m: held.left * config.vehicle.max_curvature_per_m,
      turn_rate_rad_s: held.ahead === 0 ? (held.left * config.vehicle.max_turn_rate_rad_s) / 2 : 0,
    };
  }
}
