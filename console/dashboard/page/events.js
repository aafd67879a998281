// The run's events as a list, newest first, and in a replay as marks on the slider.

import { clockText, element, make, say, sentence } from "./dom.js";
import { poll } from "./link.js";

const MOST_LISTED = 500;
const MARK_SLOTS = 400;

/** @param {RunEvent} event */
function isTrouble({ kind, what, reason }) {
  if (kind === "device") return reason !== "it works";
  return ["fault", "harm", "restart", "skipped"].includes(kind) || ["unreachable", "crashed", "timeout"].includes(what);
}

export class EventList {
  /** @type {RunEvent[]} */
  #events = [];
  #shown = "";
  #onChoose;

  /**
   * @param {import("./link.js").Link} link
   * @param {(time_s: number) => void} onChoose Called when an event is clicked in a replay.
   */
  constructor(link, onChoose) {
    this.#onChoose = onChoose;
    const wanted = () => {
      const count = link.state?.event_count ?? 0;
      if (count < this.#events.length) this.#events = [];
      return count > this.#events.length ? { first: this.#events.length } : undefined;
    };
    poll("events", 200, ({ first, events }) => this.#events.splice(first, Infinity, ...events), wanted);
  }

  /** @param {DashboardState} state */
  update({ playback }) {
    const events = this.#events;
    const past = playback ? events.filter((event) => event.time_s <= playback.position_s + 1e-6).length : events.length;
    const shown = [events.length, past, playback?.length_s.toFixed(0)].join();
    if (shown === this.#shown) return;
    this.#shown = shown;
    say("event-count", events.length > 0 ? String(events.length) : "");
    const first = Math.max(Math.min(past - MOST_LISTED / 2, events.length - MOST_LISTED), 0);
    const rows = events.slice(first, first + MOST_LISTED).map((event, k) => this.#rowOf(event, playback, first + k - past));
    element("event-list").replaceChildren(...rows.reverse());
    if (playback) this.#mark(playback);
  }

  /**
   * @param {RunEvent} event
   * @param {Playback | undefined} playback
   * @param {number} ahead The event's position after the present: -1 for the latest past event, 0 for the next.
   */
  #rowOf(event, playback, ahead) {
    const { time_s, kind, what, reason } = event;
    const text = make("span", {}, make("b", {}, `${sentence(kind)}: ${what.replaceAll("_", " ")}`), make("small", {}, sentence(reason)));
    const parts = [make("time", {}, clockText(time_s - (playback?.start_s ?? 0))), text];
    const row = make("li", {}, playback ? make("button", { onclick: () => this.#onChoose(time_s) }, ...parts) : make("div", {}, ...parts));
    row.classList.toggle("trouble", isTrouble(event));
    row.classList.toggle("future", ahead >= 0);
    row.classList.toggle("selected", Boolean(playback) && ahead === -1);
    return row;
  }

  /** @param {Playback} playback */
  #mark({ start_s, length_s }) {
    /** @type {Map<number, RunEvent>} */
    const slots = new Map();
    for (const event of this.#events) {
      const slot = Math.round((MARK_SLOTS * (event.time_s - start_s)) / Math.max(length_s - start_s, 1e-3));
      const rival = slots.get(slot);
      if (!rival || (isTrouble(event) && !isTrouble(rival))) slots.set(slot, event);
    }
    element("marks").replaceChildren(...[...slots].map(([slot, event]) => {
      const title = `${sentence(event.kind)}: ${event.what}. ${sentence(event.reason)}`;
      const mark = make("i", { title, className: isTrouble(event) ? "trouble" : "", onclick: () => this.#onChoose(event.time_s) });
      mark.style.left = `${Math.min(Math.max((100 * slot) / MARK_SLOTS, 0), 100)}%`;
      return mark;
    }));
  }
}
