// The tools above the map, and what a click or a drag on the map does to the plan.

import { element, enable, notify, press, say } from "./dom.js";
import { isArea, KINDS } from "./plan.js";
import { distance, isWithinLimits, LIMIT_M } from "./points.js";
import { showTab } from "./tabs.js";

const GRIP_PX = 14;
const FIRST_ZONE_SPEED_M_S = 1;
const HINTS = {
  look: "Drag to pan; scroll or pinch to zoom",
  goal: "Click each goal, then Send",
  route: "Click along the line to keep to",
  cover: "Click the corners of the area to cover",
  keep_in: "Click the corners of the fence",
  keep_out: "Click the corners of the area to avoid",
  zone: "Click the corners of the slow zone",
};

/** @typedef {keyof HINTS} Tool */

/**
 * The middles of a shape's edges, at which a drag puts a new point in. Edges too short to grip have none.
 * @param {Shape} shape
 * @param {number} scale Pixels a metre.
 */
export function middlesOf(shape, scale) {
  const { points } = shape;
  return points.slice(0, isArea(shape) && points.length > 2 ? undefined : -1).flatMap((from, k) => {
    const to = points[(k + 1) % points.length];
    const place = { ...to, x_m: (from.x_m + to.x_m) / 2, y_m: (from.y_m + to.y_m) / 2 };
    return distance(from, to) * scale > 4 * GRIP_PX ? [{ place, index: k + 1 }] : [];
  });
}

export class PlanEditor {
  /** @type {Tool} */
  #tool = "look";
  #plan;
  #config;

  /**
   * @param {import("./plan.js").Plan} plan
   * @param {Config} config
   */
  constructor(plan, config) {
    this.#plan = plan;
    this.#config = config;
    for (const tool of /** @type {Tool[]} */ (Object.keys(HINTS))) element(`tool-${tool}`).onclick = () => this.choose(tool);
    element("finish").onclick = () => this.doubleClick();
    element("remove-point").onclick = () => this.#removePoint();
    element("undo").onclick = () => plan.undo();
    addEventListener("keydown", (event) => {
      if (event.target instanceof HTMLInputElement) return;
      if (event.key === "z" && (event.ctrlKey || event.metaKey)) plan.undo();
      if (event.key === "Delete") this.#removePoint();
    });
    this.choose("look");
  }

  /** @param {Tool} tool */
  choose(tool) {
    this.#tool = tool;
    this.#plan.select(undefined);
    for (const other of Object.keys(HINTS)) press(`tool-${other}`, other === tool);
    element("map").classList.toggle("aiming", tool !== "look");
  }

  update() {
    const { selected, extending, corner } = this.#plan;
    const editable = !extending && (selected?.points.length ?? 0) > 1;
    say("hint", editable ? "Drag a point to move it, or an edge's middle to add one" : HINTS[this.#tool]);
    element("finish").hidden = !extending;
    enable("finish", this.#isWhole());
    element("remove-point").hidden = !editable || corner < 0;
    enable("undo", this.#plan.canUndo());
  }

  /** @param {Point} clicked */
  click(clicked) {
    const [plan, tool, place] = [this.#plan, this.#tool, rounded(clicked)];
    if (tool === "look") return plan.select(undefined);
    if (!isWithinLimits(place)) return notify({ accepted: false, text: `that is more than ${LIMIT_M / 1000} km away` });
    plan.checkpoint();
    showTab("plan");
    if (plan.extending && plan.selected) return plan.change(plan.selected, { points: [...plan.selected.points, place] });
    if (tool === "cover" && !plan.draft.steps.some((step) => step.kind === "cover")) {
      plan.add({ kind: "cover", points: [], task: { cover: { spacing_m: this.#config.vehicle.width_m } } });
    }
    const task = tool === "zone" ? { speed_m_s: FIRST_ZONE_SPEED_M_S } : {};
    plan.add({ kind: tool === "cover" ? "keep_in" : tool, points: [place], task });
    plan.extending = tool !== "goal";
  }

  /** Finishes the line or the area that is being drawn. */
  doubleClick() {
    if (this.#isWhole()) this.#plan.extending = false;
  }

  /**
   * Takes hold of a point of the selected shape, or of any goal.
   * @param {Point} touched
   * @param {number} scale Pixels a metre.
   * @returns {((place: Point) => void) | undefined} The handler for a drag of that point; undefined if no point is near.
   */
  grip(touched, scale) {
    const plan = this.#plan;
    const shapes = plan.shapes().filter((shape) => shape === plan.selected || (shape.kind === "goal" && !plan.extending));
    const grips = shapes.flatMap((shape) => [
      ...shape.points.map((place, index) => ({ shape, place, index, replaces: 1 })),
      ...(plan.extending ? [] : middlesOf(shape, scale)).map((middle) => ({ shape, ...middle, replaces: 0 })),
    ]);
    const apart = (/** @type {{place: Point}} */ { place }) => distance(place, touched) * scale;
    const [nearest] = grips.filter((grip) => apart(grip) < GRIP_PX).sort((a, b) => apart(a) - apart(b));
    if (!nearest) return undefined;
    const { shape, place, index, replaces } = nearest;
    plan.select(shape, replaces ? index : -1);
    return (to) => {
      if (!plan.selected || !isWithinLimits(to)) return;
      if (plan.selected === shape) plan.checkpoint();
      const points = [...shape.points];
      points.splice(index, replaces, { ...place, ...rounded(to) });
      plan.change(plan.selected, { points });
      plan.corner = index;
    };
  }

  #isWhole() {
    const { selected } = this.#plan;
    return selected !== undefined && selected.points.length >= KINDS[selected.kind].leastPoints;
  }

  /** Removes the whole shape if no point is selected, or too few would remain. */
  #removePoint() {
    const plan = this.#plan;
    const { selected, corner } = plan;
    if (!selected) return;
    plan.checkpoint();
    if (corner < 0 || selected.points.length <= KINDS[selected.kind].leastPoints) return plan.remove(selected);
    plan.change(selected, { points: selected.points.filter((_, k) => k !== corner) });
    plan.corner = -1;
  }
}

/** @param {Point} place */
function rounded({ x_m, y_m }) {
  return { x_m: Math.round(10 * x_m) / 10, y_m: Math.round(10 * y_m) / 10 };
}
