// Which part of the global map is shown, and the gestures that change it.

import { element, press } from "./dom.js";
import { clampedToLimits } from "./points.js";

const CLICK_SLACK_PX = 8;
const DOUBLE_CLICK_MS = 500;
const MARGIN_PX = 60;

export class Camera {
  centre = { x_m: 0, y_m: 0 };
  scale = 5; // Pixels a metre.
  /** @type {"fit" | "follow" | "free"} */
  mode = "fit";
  #canvas = element("map");
  /** @type {Map<number, PointerEvent>} */
  #fingers = new Map();
  /** @type {PointerEvent | undefined} */
  #click;
  /** @type {PointerEvent | undefined} */
  #lastClick;
  /** @type {((place: Point) => void) | undefined} */
  #grip;
  #isAskedToMove = false;

  /** @param {import("./plan_editor.js").PlanEditor} editor */
  constructor(editor) {
    const canvas = this.#canvas;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#fingers.set(event.pointerId, event);
      this.#click = this.#fingers.size === 1 && event.button === 0 ? event : undefined;
      this.#grip = this.#click && editor.grip(this.placeAt(event.offsetX, event.offsetY), this.scale);
    };
    canvas.onpointermove = (event) => this.#drag(event);
    canvas.onpointerup = canvas.onpointercancel = (event) => {
      this.#fingers.delete(event.pointerId);
      const [isClick, last] = [this.#click && event.type === "pointerup", this.#lastClick];
      const isSecond = last && event.timeStamp - last.timeStamp < DOUBLE_CLICK_MS && apart(event, last) < CLICK_SLACK_PX;
      if (isClick && isSecond) editor.doubleClick();
      else if (isClick && !this.#grip) editor.click(this.placeAt(event.offsetX, event.offsetY));
      this.#lastClick = isClick ? event : undefined;
      this.#click = this.#grip = undefined;
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.#zoom(Math.exp(-event.deltaY / 400), this.placeAt(event.offsetX, event.offsetY));
    };
    element("zoom-in").onclick = () => this.#zoom(1.6, this.centre);
    element("zoom-out").onclick = () => this.#zoom(1 / 1.6, this.centre);
    for (const mode of /** @type {const} */ (["fit", "follow"])) {
      element(mode).onclick = () => {
        this.#isAskedToMove = true;
        this.mode = element(mode).ariaPressed === "true" ? "free" : mode;
      };
    }
  }

  fit() {
    this.mode = "fit";
    this.#isAskedToMove = true;
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  placeAt(x, y) {
    return {
      x_m: this.centre.x_m + (x - this.#canvas.clientWidth / 2) / this.scale,
      y_m: this.centre.y_m - (y - this.#canvas.clientHeight / 2) / this.scale,
    };
  }

  /** The corners of the view, widened on each side by the share `more` of its size. */
  bounds(more = 0) {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    return {
      south_west: this.placeAt(-more * width, (1 + more) * height),
      north_east: this.placeAt((1 + more) * width, -more * height),
    };
  }

  /** The view with a margin round it, clamped to the limits of a Point. */
  surroundings() {
    const [south_west, north_east] = Object.values(this.bounds(0.25)).map(clampedToLimits);
    return { south_west, north_east };
  }

  /**
   * @param {Point} vehicle
   * @param {() => Point[]} places The places that Fit must show.
   * @param {boolean} planning Holds the camera still, so that the map does not move between two clicks of a plan.
   */
  update(vehicle, places, planning) {
    for (const mode of ["fit", "follow"]) press(mode, this.mode === mode && !planning);
    if (this.#fingers.size > 0 || (planning && !this.#isAskedToMove)) return;
    this.#isAskedToMove = false;
    if (this.mode === "follow") this.centre = { x_m: vehicle.x_m, y_m: vehicle.y_m };
    if (this.mode !== "fit") return;
    let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
    for (const { x_m, y_m } of places()) {
      [west, east, south, north] = [Math.min(west, x_m), Math.max(east, x_m), Math.min(south, y_m), Math.max(north, y_m)];
    }
    const room = (/** @type {number} */ pixels) => Math.max(pixels - MARGIN_PX, MARGIN_PX);
    this.centre = { x_m: (west + east) / 2, y_m: (south + north) / 2 };
    this.scale = Math.min(room(this.#canvas.clientWidth) / (east - west), room(this.#canvas.clientHeight) / (north - south));
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    const last = this.#fingers.get(event.pointerId);
    if (!last || (this.#click && apart(event, this.#click) < CLICK_SLACK_PX)) return;
    this.#click = undefined;
    if (this.#grip) return this.#grip(this.placeAt(event.offsetX, event.offsetY));
    this.#fingers.set(event.pointerId, event);
    this.mode = "free";
    const other = [...this.#fingers.values()].find((finger) => finger !== event);
    if (other) {
      this.#zoom(apart(event, other) / apart(last, other) || 1, this.placeAt(other.offsetX, other.offsetY));
    } else {
      this.centre.x_m -= (event.clientX - last.clientX) / this.scale;
      this.centre.y_m += (event.clientY - last.clientY) / this.scale;
    }
  }

  /**
   * @param {number} factor
   * @param {Point} fixed
   */
  #zoom(factor, fixed) {
    const scale = Math.min(Math.max(this.scale * factor, 0.01), 200);
    const shrink = this.scale / scale;
    this.scale = scale;
    if (this.mode === "follow") return;
    this.mode = "free";
    this.centre = {
      x_m: fixed.x_m + shrink * (this.centre.x_m - fixed.x_m),
      y_m: fixed.y_m + shrink * (this.centre.y_m - fixed.y_m),
    };
  }
}

/**
 * @param {PointerEvent} a
 * @param {PointerEvent} b
 */
function apart(a, b) {
  return Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
}
