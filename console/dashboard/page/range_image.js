// The latest scan, as the rangefinder saw it.

import { element, say } from "./dom.js";
import * as draw from "./drawing.js";

// The colours grow steadily lighter from near to far, so that colour-blind operators can read them.
const RAMP = [[10, 14, 46], [22, 70, 168], [52, 150, 196], [244, 196, 92], [255, 240, 190]];

const PALETTE = [
  draw.channelsOf("desk"),
  ...Array.from({ length: 255 }, (_, shade) => {
    const along = (shade / 255) * (RAMP.length - 1);
    const [from, to] = RAMP.slice(Math.floor(along));
    return [...from.map((value, k) => value + (along % 1) * (to[k] - value)), 255];
  }),
];

const shades = btoa(String.fromCharCode(...Array.from({ length: 255 }, (_, k) => k + 1)));
/** @type {HTMLCanvasElement} */ (element("range-key"))
  .getContext("2d")
  ?.drawImage(draw.imageOf({ width: 255, pixels: shades }, PALETTE), 0, 0);

/**
 * @param {RangePicture} picture
 * @param {number | undefined} age_s The age of the last scan, if there was one.
 */
export function drawRangeImage(picture, age_s) {
  const { pen, width, height } = draw.begin("scan", "desk");
  element("range-scale").hidden = !picture.pixels;
  say("no-scan", picture.pixels ? "" : age_s === undefined ? "No scan yet" : `No scan for ${age_s.toFixed(0)} s`);
  if (!picture.pixels) return;
  say("near", `${Number(picture.near_m.toPrecision(2))} m`);
  say("far", `${Number(picture.far_m.toPrecision(2))} m`);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(draw.imageOf(picture, PALETTE), 0, 0, width, height);
  ["left", "ahead", "right"].forEach((name, k) => {
    const share = (picture.left_rad - ((1 - k) * Math.PI) / 2) / (picture.left_rad - picture.right_rad);
    draw.label(pen, name, share * width, 11, "center");
  });
}
