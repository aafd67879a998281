// Stop, the modes, vouching, goals and keep-out areas.

import { element, enable, notify, press, say } from "./dom.js";
import { ask, pause } from "./link.js";

// As the dashboard's daemon counts it: from the last time that the operator saw.
const REQUEST_LIFE_S = 2;
const HINTS = {
  look: "Drag to pan; scroll or pinch to zoom",
  goal: "Click where the vehicle is to go",
  area: "Click each corner of the area",
};

export class Commands {
  /** @type {Point[]} */
  corners = [];
  stopUnconfirmed = false;
  /** The id of this page's own request for manual mode. */
  arming = "";
  /** @type {keyof HINTS | undefined} */
  #tool;
  /** @type {DashboardState | undefined} */
  #state;

  constructor() {
    element("stop").onpointerdown = element("stop").onclick = () => this.#stop();
    // The space bar must not also press whichever button has the focus.
    for (const kind of /** @type {const} */ (["keydown", "keyup"])) {
      addEventListener(kind, (event) => {
        if (event.key !== " " && event.key !== "Escape") return;
        event.preventDefault();
        if (kind === "keydown") this.#stop();
      }, true);
    }
    element("arm").onclick = () => this.#send({ mode: "MODE_AUTONOMOUS" });
    element("resume").onclick = () => this.#send({ mode: "MODE_AUTONOMOUS", resume: true });
    element("nobody").onclick = () => this.#send({ vouch: true });
    element("manual").onclick = async () => {
      const reply = await this.#ask({ mode: "MODE_MANUAL" });
      if (reply.accepted) this.arming = reply.id;
    };
    for (const tool of /** @type {(keyof HINTS)[]} */ (Object.keys(HINTS))) {
      element(`tool-${tool}`).onclick = () => this.#choose(tool);
    }
    element("area-undo").onclick = () => this.corners.pop();
    element("area-remove").onclick = () => this.#keepOut((areas) => areas.slice(0, -1));
    element("area-done").onclick = async () => {
      if (await this.#keepOut((areas) => [...areas, { corners: this.corners }])) this.corners = [];
    };
  }

  /** @param {DashboardState} state */
  update(state) {
    this.#state = state;
    if (!this.#tool && state.mission && state.controller) this.#choose(state.simulated ? "goal" : "look");
    enable("area-done", this.corners.length >= 3);
    enable("area-undo", this.corners.length > 0);
    enable("area-remove", Boolean(state.mission?.fence?.keep_out.length));
  }

  /** @param {Point} clicked */
  click({ x_m, y_m }) {
    const place = { x_m: Math.round(10 * x_m) / 10, y_m: Math.round(10 * y_m) / 10 };
    if (this.#tool === "area") this.corners.push(place);
    if (this.#tool !== "goal") return;
    this.#send({ goal: place });
    // A stray touch must not send a real vehicle off.
    if (!this.#state?.simulated) this.#choose("look");
  }

  /** @param {keyof HINTS} tool */
  #choose(tool) {
    this.#tool = tool;
    this.corners = [];
    for (const other of Object.keys(HINTS)) press(`tool-${other}`, other === tool);
    element("area-actions").hidden = tool !== "area";
    element("map").classList.toggle("aiming", tool !== "look");
    say("hint", HINTS[tool]);
  }

  /** @param {(areas: Area[]) => Area[]} change */
  async #keepOut(change) {
    const mission = this.#state?.mission;
    // Orders replace the whole fence, so the one in force must be known.
    if (!mission) return false;
    return this.#send({ orders: { fence: { ...mission.fence, keep_out: change(mission.fence?.keep_out ?? []) } } });
  }

  /** @param {object} request */
  async #send(request) {
    return (await this.#ask(request)).accepted;
  }

  /** @param {object} request */
  async #ask(request) {
    const expiry_s = (this.#state?.time_s ?? 0) + REQUEST_LIFE_S;
    /** @type {Reply} */
    const reply = await ask("request", { ...request, expiry_s }).catch((error) => ({
      accepted: false,
      text: `not confirmed: ${error.message}`,
    }));
    notify(reply);
    return reply;
  }

  async #stop() {
    if (this.stopUnconfirmed) return;
    while (!(await this.#send({ mode: "MODE_STOPPED" }))) {
      this.stopUnconfirmed = true;
      await pause(200);
    }
    this.stopUnconfirmed = false;
  }
}
