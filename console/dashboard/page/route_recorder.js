// Adds a route to the plan, made from the vehicle's trajectory between two presses of Record.

import { element, notify, press, say } from "./dom.js";

export class RouteRecorder {
  /** @type {{time_s: number, place: Point} | undefined} */
  #start;

  /**
   * @param {import("./plan.js").Plan} plan
   * @param {import("./trail.js").Trail} trail
   * @param {import("./link.js").Link} link
   */
  constructor(plan, trail, link) {
    element("record").onclick = () => {
      const { pose, time_s = 0 } = link.state ?? {};
      if (!pose) return notify({ accepted: false, text: "the vehicle does not know where it is" });
      const [start, place] = [this.#start, { x_m: pose.x_m, y_m: pose.y_m }];
      this.#start = start ? undefined : { time_s, place };
      press("record", !start);
      say("record", start ? "Record" : "Finish");
      if (!start) return notify({ accepted: true, text: "drive the route, then press Finish" });
      const driven = trail.points.filter((point) => point.time_s > start.time_s);
      if (driven.length < 2) return notify({ accepted: false, text: "it has not driven far enough for a route" });
      const gears = [{ reverse: false }, { reverse: true }];
      const marks = [{ ...driven[0], ...start.place }, ...driven, { ...driven[driven.length - 1], ...place }];
      plan.checkpoint();
      plan.add({ kind: "route", points: marks.map(({ x_m, y_m, reverse }) => ({ x_m, y_m, section: gears[Number(reverse)] })), task: {} });
    };
  }
}
