// Has the planner check and time the plan after each change, and sends it when the operator says so.

import { clockText, element, enable, say, sentence } from "./dom.js";
import { askInTurn, LONG_PATIENCE_MS, pause } from "./link.js";
import { ordersOf } from "./orders.js";
import { KINDS } from "./plan.js";
import { send, withoutKeys } from "./requests.js";

const SETTLE_MS = 200;
// A refused plan is checked again, since the vehicle may have moved or the planner may have been restarting.
const RETRY_MS = 3000;

export class PlanSender {
  /** @type {{draft: Draft, reply: Omit<Reply, "id">, at: number} | undefined} */
  #checked;
  #sending = false;
  #plan;
  #laps = /** @type {HTMLInputElement} */ (element("laps"));

  /**
   * @param {import("./plan.js").Plan} plan
   * @param {import("./link.js").Link} link
   */
  constructor(plan, link) {
    this.#plan = plan;
    element("clear").onclick = () => plan.replaceAll();
    element("send").onclick = async () => {
      const { draft } = plan;
      this.#sending = true;
      const { accepted } = await send(link, { orders: ordersOf(draft) });
      this.#sending = false;
      if (accepted && plan.draft === draft) plan.replaceAll();
    };
    this.#laps.onchange = () => {
      if (!this.#laps.reportValidity()) return;
      plan.checkpoint();
      plan.draft = { ...plan.draft, laps: this.#laps.valueAsNumber };
    };
    this.#keepChecking();
  }

  /** The path that the plan would give on open ground, once that is known. */
  path() {
    return this.#reply()?.preview?.points ?? [];
  }

  update() {
    const plan = this.#plan;
    const reply = this.#reply();
    const text = plan.isEmpty() ? "" : (this.#lack() ?? (reply ? verdictOf(reply, plan.draft) : "Checking…"));
    say("verdict", text);
    element("verdict").classList.toggle("trouble", reply?.accepted === false);
    enable("send", Boolean(reply?.accepted) && !this.#sending);
    enable("clear", !plan.isEmpty());
    element("laps-field").hidden = plan.draft.steps.length === 0;
    if (document.activeElement !== this.#laps) this.#laps.value = String(plan.draft.laps);
  }

  #reply() {
    return this.#checked?.draft === this.#plan.draft ? this.#checked.reply : undefined;
  }

  #lack() {
    const short = this.#plan.shapes().find(({ kind, points }) => points.length > 0 && points.length < KINDS[kind].leastPoints);
    return short && `${KINDS[short.kind].name} needs at least ${KINDS[short.kind].leastPoints} points`;
  }

  async #keepChecking() {
    for (;;) {
      const { draft } = this.#plan;
      await pause(SETTLE_MS);
      const stands = this.#reply()?.accepted || (this.#reply() && performance.now() < (this.#checked?.at ?? 0) + RETRY_MS);
      if (stands || draft !== this.#plan.draft || this.#plan.isEmpty() || this.#lack()) continue;
      const unchecked = (/** @type {Error} */ error) => ({ accepted: false, text: error.message });
      const reply = await askInTurn("request", { preview: ordersOf(draft) }, LONG_PATIENCE_MS).catch(unchecked);
      this.#checked = { draft, reply, at: performance.now() };
    }
  }
}

/**
 * @param {Omit<Reply, "id">} reply
 * @param {Draft} draft
 */
function verdictOf({ accepted, text, preview }, draft) {
  if (!accepted) return sentence(withoutKeys(text));
  if (!preview || draft.steps.length === 0) return "The areas have changed, and are not sent yet";
  return `${preview.length_m.toFixed(0)} m, about ${clockText(preview.time_s)} on open ground`;
}
