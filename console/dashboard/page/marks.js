// The marks that the mission in force and the plan share on the global map.

import * as draw from "./drawing.js";

const BADGE_PX = 11;

/**
 * Draws in the page's pixels, with the origin at `place` on the map.
 * @param {draw.Pen} pen
 * @param {Point} place
 * @param {() => void} drawing
 */
export function at(pen, place, drawing) {
  const { x, y } = pen.getTransform().transformPoint({ x: place.x_m, y: place.y_m });
  pen.save();
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, x, y);
  drawing();
  pen.restore();
}

/**
 * A disc with a number or a sign in it.
 * @param {draw.Pen} pen
 * @param {Point} place
 * @param {string} text
 * @param {string} shade
 */
export function drawBadge(pen, place, text, shade, filled = true) {
  at(pen, place, () => {
    draw.circle(pen, { x_m: 0, y_m: 0 }, BADGE_PX + Math.max(text.length - 2, 0) * 3);
    draw.stroke(pen, "paper", 6);
    draw.fill(pen, filled ? shade : "paper");
    draw.stroke(pen, shade, 2.5);
    draw.setType(pen, "center", 700);
    pen.fillStyle = draw.colour(filled ? "paper" : shade);
    pen.fillText(text, 0, 1);
  });
}

/**
 * @param {draw.Pen} pen
 * @param {Shape} area
 * @param {string} shade
 */
export function drawArea(pen, { kind, points, task }, shade) {
  draw.trace(pen, points);
  pen.closePath();
  if (kind !== "keep_in") draw.fill(pen, shade, kind === "zone" ? 0.1 : 0.3);
  draw.stroke(pen, "paper", kind === "zone" ? 3 : 5);
  draw.stroke(pen, shade, kind === "zone" ? 1.5 : 3, kind === "zone" ? [] : [9, 7]);
  if (kind !== "zone") return;
  const mean = (/** @type {"x_m" | "y_m"} */ axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  at(pen, { x_m: mean("x_m"), y_m: mean("y_m") }, () => draw.label(pen, `${Number(task.speed_m_s?.toFixed(2))} m/s`, 0, 0, "center"));
}
