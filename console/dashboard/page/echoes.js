// The scan's echoes on the ground plan, each in the colour of what perception takes it for.

import * as draw from "./drawing.js";
import { bytesOf } from "./link.js";
import { freshTracks } from "./tracks.js";

const DOT_PX = 2;
const TRACK_MARGIN_M = 0.3;
// Colour names, indexed by Terrain.
const SHADES = ["vetoed", "ground-echo", "obstacle", "hole"];

/**
 * @param {Track} track
 * @param {Point} point
 */
function holds({ position, heading_rad, length_m, width_m }, { x_m, y_m }) {
  if (!position) return false;
  const [east, north, cos, sin] = [x_m - position.x_m, y_m - position.y_m, Math.cos(heading_rad), Math.sin(heading_rad)];
  return Math.abs(east * cos + north * sin) < length_m / 2 + TRACK_MARGIN_M && Math.abs(north * cos - east * sin) < width_m / 2 + TRACK_MARGIN_M;
}

/**
 * @param {RangePicture} picture
 * @param {Raster | undefined} cells
 * @param {DashboardState} state
 * @returns {Map<string, Point[]>} The echoes, by the name of their colour.
 */
export function classifyEchoes({ echoes, centre }, cells, state) {
  const classes = new Map();
  if (!centre || !cells?.corner) return classes;
  const { corner, pixel_size_m: size, width } = cells;
  const [terrain, plants, words] = [bytesOf(cells.pixels), bytesOf(cells.plants ?? ""), new DataView(bytesOf(echoes).buffer)];
  const movers = freshTracks(state)?.tracks.filter((track) => track.state !== "TRACK_STILL") ?? [];
  for (let at = 0; at < words.byteLength; at += 4) {
    const echo = { x_m: centre.x_m + words.getInt16(at, true) / 100, y_m: centre.y_m + words.getInt16(at + 2, true) / 100 };
    const [column, row] = [Math.floor((echo.x_m - corner.x_m) / size), Math.floor((echo.y_m - corner.y_m) / size)];
    const cell = column >= 0 && column < width ? row * width + column : -1;
    const shade = movers.some((track) => holds(track, echo)) ? "mover" : plants[cell] ? "arrived" : SHADES[terrain[cell] ?? 0];
    if (!classes.has(shade)) classes.set(shade, []);
    classes.get(shade).push(echo);
  }
  return classes;
}

/**
 * @param {draw.Pen} pen
 * @param {Map<string, Point[]>} classes
 * @param {number} scale Pixels a metre.
 */
export function drawEchoes(pen, classes, scale) {
  const side = DOT_PX / scale;
  for (const [shade, echoes] of classes) {
    pen.fillStyle = draw.colour(shade);
    for (const { x_m, y_m } of echoes) pen.fillRect(x_m - side / 2, y_m - side / 2, side, side);
  }
}
