// The vehicle's trajectory, and the ground that its implement has covered.

import * as draw from "./drawing.js";
import { distance } from "./points.js";

export class Trail {
  /** @type {(Point & {time_s: number, reverse: boolean, swath_m: number})[]} */
  points = [];
  #edition = 0;
  #step = 0;

  known() {
    return { edition: this.#edition, first: this.points.length };
  }

  /** @param {TrailPart} part */
  extend({ edition, first, step_m, xy_m, times_s, reverse, swaths_m }) {
    this.#edition = edition;
    this.#step = step_m;
    this.points.length = first;
    times_s.forEach((time_s, k) => {
      this.points.push({ x_m: xy_m[2 * k], y_m: xy_m[2 * k + 1], time_s, reverse: reverse[k], swath_m: swaths_m[k] });
    });
  }

  /** @param {draw.Pen} pen */
  draw(pen) {
    pen.save();
    Object.assign(pen, { strokeStyle: draw.colour("covered"), globalAlpha: 0.45, lineCap: "butt" });
    for (const swath_m of new Set(this.points.map((point) => point.swath_m).filter(Boolean))) {
      this.#trace(pen, swath_m);
      pen.lineWidth = swath_m;
      pen.stroke();
    }
    pen.restore();
    this.#trace(pen);
    draw.stroke(pen, "trail", 3.5, [1, 6]);
  }

  /**
   * @param {draw.Pen} pen
   * @param {number} [swath_m] Only the parts that were covered to this width.
   */
  #trace(pen, swath_m) {
    pen.beginPath();
    this.points.forEach((point, k) => {
      const last = this.points[Math.max(k - 1, 0)];
      // A jump of the pose, as after relocalization, was not driven and is not drawn.
      const leaps = distance(point, last) > 10 * this.#step;
      if (leaps || (swath_m && (point.swath_m !== swath_m || last.swath_m !== swath_m))) pen.moveTo(point.x_m, point.y_m);
      else pen.lineTo(point.x_m, point.y_m);
    });
  }
}
