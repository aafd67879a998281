// The plan on the global map, with the path that it would give and the grips of the selected shape.

import * as draw from "./drawing.js";
import { drawArea, drawBadge } from "./marks.js";
import { middlesOf } from "./plan_editor.js";
import { distance } from "./points.js";

const GRIP_PX = 6;

/**
 * @param {draw.Pen} pen
 * @param {import("./plan.js").Plan} plan
 * @param {Point[]} path
 * @param {number} scale Pixels a metre.
 */
export function drawPlan(pen, plan, path, scale) {
  const { steps, areas = [] } = plan.draft;
  for (const area of areas) drawArea(pen, area, "draft");
  draw.trace(pen, path);
  draw.stroke(pen, "paper", 5);
  draw.stroke(pen, "draft", 2.5);
  for (const { points } of steps) {
    draw.trace(pen, points);
    draw.stroke(pen, "draft", 1.5, [4, 5]);
  }
  if (plan.selected && plan.selected.kind !== "goal") drawGrips(pen, plan, plan.selected, scale);
  steps.forEach((step, k) => {
    const end = step.points[step.points.length - 1];
    if (end) drawBadge(pen, end, String(k + 1), "draft", step === plan.selected);
  });
}

/**
 * @param {draw.Pen} pen
 * @param {import("./plan.js").Plan} plan
 * @param {Shape} shape
 * @param {number} scale
 */
function drawGrips(pen, { corner, extending }, shape, scale) {
  const grip = (/** @type {Point} */ place, /** @type {number} */ pixels, /** @type {string} */ shade) => {
    draw.circle(pen, place, pixels / scale);
    draw.fill(pen, shade);
    draw.stroke(pen, "draft", pixels / 3);
  };
  /** @type {Point | undefined} */
  let last;
  shape.points.forEach((point, k) => {
    // The grips of a recorded route would hide each other.
    if (last && k !== corner && distance(point, last) * scale < 3 * GRIP_PX) return;
    grip((last = point), GRIP_PX, k === corner ? "draft" : "paper");
  });
  if (!extending) for (const { place } of middlesOf(shape, scale)) grip(place, 0.6 * GRIP_PX, "paper");
}
