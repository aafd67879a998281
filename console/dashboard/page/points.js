// Points on the map, in metres east and north.

/** The limit of a Point's x and y in the messages, as kFarthestCoordinate in common/conversions.h. */
export const LIMIT_M = 1e5;

/** @param {Point} place */
export function isWithinLimits({ x_m, y_m }) {
  return Math.max(Math.abs(x_m), Math.abs(y_m)) <= LIMIT_M;
}

/** @param {Point} place */
export function clampedToLimits({ x_m, y_m }) {
  const clamped = (/** @type {number} */ metres) => Math.min(Math.max(metres, -LIMIT_M), LIMIT_M);
  return { x_m: clamped(x_m), y_m: clamped(y_m) };
}

/**
 * @param {Point} a
 * @param {Point} b
 */
export function distance(a, b) {
  return Math.hypot(a.x_m - b.x_m, a.y_m - b.y_m);
}
