// Perception's map around the vehicle, which faces up, with the echoes, the arcs and the chosen one.

import * as draw from "./drawing.js";
import { classifyEchoes, drawEchoes } from "./echoes.js";
import { drawTracks } from "./tracks.js";
import { chosenCurvature, curvatureOf, gearOf } from "./votes.js";

const STEPS = 12;
// The echoes have the colours of their cells, and must stand out from them.
const PALE_TERRAIN = draw.TERRAIN.map((channels) => channels.map((value, k) => (k < 3 ? (value + 255) / 2 : value)));

/**
 * @param {number} curvature
 * @param {number} length Negative in reverse.
 */
function arc(curvature, length) {
  const bend = curvature || 1e-6;
  return Array.from({ length: STEPS + 1 }, (_, step) => {
    const turn = (bend * length * step) / STEPS;
    return { x_m: Math.sin(turn) / bend, y_m: (1 - Math.cos(turn)) / bend };
  });
}

/**
 * @param {draw.Pen} pen
 * @param {Config} config
 * @param {DashboardState} state
 */
function drawArcs(pen, config, state) {
  const { command } = state;
  if (!command || command.expiry_s <= state.time_s) return;
  const gear = gearOf(state);
  const length = gear === "reverse" ? -config.arcs.length_m : config.arcs.length_m;
  command[gear]?.votes.forEach((vote, k) => {
    draw.trace(pen, arc(curvatureOf(config, k), length));
    if (vote <= -1) draw.stroke(pen, "vetoed", 1, [1, 4]);
    else draw.stroke(pen, "open", 1.2);
  });
  const chosen = chosenCurvature(state);
  draw.trace(pen, chosen === undefined ? [] : arc(chosen, length));
  draw.stroke(pen, "paper", 8);
  draw.stroke(pen, "route", 4.5);
}

export class LocalMap {
  /** @type {draw.Layer[]} */
  #layers = [];
  /** @type {Map<string, Point[]>} */
  #echoes = new Map();
  #config;

  /** @param {Config} config */
  constructor(config) {
    this.#config = config;
  }

  /** @param {Raster} raster */
  takeCells(raster) {
    this.#layers = draw.layerOf(raster, PALE_TERRAIN);
  }

  /**
   * @param {RangePicture} picture
   * @param {DashboardState} state
   */
  takeEchoes(picture, state) {
    this.#echoes = classifyEchoes(picture, this.#layers[0]?.raster, state);
  }

  /** @param {DashboardState} state */
  draw(state) {
    const { pen, width, height } = draw.begin("arcs", "unseen");
    const { pose } = state;
    if (!pose) return;
    const scale = Math.min(width, height) / (3.2 * this.#config.arcs.length_m);
    pen.save();
    pen.transform(0, -scale, -scale, 0, width / 2, 0.66 * height);

    pen.save();
    pen.rotate(-pose.heading_rad);
    pen.translate(-pose.x_m, -pose.y_m);
    draw.drawLayers(pen, this.#layers);
    drawEchoes(pen, this.#echoes, scale);
    drawTracks(pen, state, scale);
    pen.restore();

    drawArcs(pen, this.#config, state);
    draw.drawVehicle(pen, this.#config.vehicle, { ...pose, x_m: 0, y_m: 0, heading_rad: 0 });
    pen.restore();
    draw.drawScaleBar(pen, scale, height - 14, 70);
  }
}
