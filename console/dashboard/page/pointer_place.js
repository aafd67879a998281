// The place under the pointer, in metres and, if the vehicle has a place on the earth, in degrees.

import { element, say } from "./dom.js";
import { poll } from "./link.js";
import { isWithinLimits } from "./points.js";

/**
 * @param {import("./camera.js").Camera} camera
 * @param {import("./link.js").Link} link
 */
export function showPointerPlace(camera, link) {
  /** @type {PointerEvent | undefined} */
  let pointer;
  let shown = "";
  const metres = (/** @type {Point} */ { x_m, y_m }) => `${x_m.toFixed(1)}, ${y_m.toFixed(1)} m`;
  const wanted = () => {
    const place = pointer && camera.placeAt(pointer.offsetX, pointer.offsetY);
    if (!place || metres(place) === shown) return undefined;
    const onEarth = link.state?.vehicle?.origin && isWithinLimits(place);
    if (!onEarth) say("pointer", metres(place));
    return onEarth ? place : undefined;
  };
  const take = (/** @type {GeoPoint} */ { lat_deg, lon_deg }, /** @type {Point} */ place) => {
    shown = metres(place);
    say("pointer", `${lat_deg.toFixed(6)}°, ${lon_deg.toFixed(6)}° · ${shown}`);
  };
  for (const kind of /** @type {const} */ (["pointermove", "pointerdown"])) element("map").addEventListener(kind, (event) => (pointer = event));
  poll("locate", 100, take, wanted);
}
