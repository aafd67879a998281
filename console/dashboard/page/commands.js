// The buttons and keys that stop the vehicle, set its mode and vouch for the blind zone.

import { element } from "./dom.js";
import { pause } from "./link.js";
import { send } from "./requests.js";

export class Commands {
  stopUnconfirmed = false;
  /** The id of this page's own request for manual mode. */
  arming = "";
  #link;

  /** @param {import("./link.js").Link} link */
  constructor(link) {
    this.#link = link;
    element("stop").onpointerdown = element("stop").onclick = () => this.#stop();
    // The space bar must not also press whichever button has the focus.
    for (const kind of /** @type {const} */ (["keydown", "keyup"])) {
      addEventListener(kind, (event) => {
        if (event.key !== " " && event.key !== "Escape") return;
        event.preventDefault();
        // In a replay the space bar pauses.
        if (kind === "keydown" && !(event.key === " " && link.state?.playback)) this.#stop();
      }, true);
    }
    element("arm").onclick = () => send(link, { mode: "MODE_AUTONOMOUS" });
    element("resume").onclick = () => send(link, { mode: "MODE_AUTONOMOUS", resume: true });
    element("nobody").onclick = () => send(link, { vouch: true });
    element("manual").onclick = async () => {
      const reply = await send(link, { mode: "MODE_MANUAL" });
      if (reply.accepted) this.arming = reply.id;
    };
  }

  async #stop() {
    if (this.stopUnconfirmed || this.#link.state?.playback?.as_recorded) return;
    while (!(await send(this.#link, { mode: "MODE_STOPPED" })).accepted) {
      this.stopUnconfirmed = true;
      await pause(200);
    }
    this.stopUnconfirmed = false;
  }
}
