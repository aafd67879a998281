// The planner's map, with the route, the trail, the tracks, the goals and the fence.

import * as draw from "./drawing.js";
import { drawTracks } from "./tracks.js";

const LIMIT_M = 1e5; // Of a Point.
const LEAST_VEHICLE_PX = 20;

export class GlobalMap {
  /** @type {draw.Layer[]} */
  #layers = [];
  /** @type {Point[]} */
  #trail = [];
  #edition = 0;
  #config;
  #camera;

  /**
   * @param {Config} config
   * @param {import("./camera.js").Camera} camera
   */
  constructor(config, camera) {
    this.#config = config;
    this.#camera = camera;
  }

  knownTrail() {
    return { edition: this.#edition, first: this.#trail.length };
  }

  /** @param {Trail} trail */
  extendTrail({ edition, first, xy_m }) {
    this.#edition = edition;
    this.#trail.length = first;
    for (let k = 0; k < xy_m.length; k += 2) this.#trail.push({ x_m: xy_m[k], y_m: xy_m[k + 1] });
  }

  wantedView() {
    const within = (/** @type {number} */ metres) => Math.min(Math.max(metres, -LIMIT_M), LIMIT_M);
    const corners = Object.entries(this.#camera.bounds(0.25));
    return Object.fromEntries(corners.map(([name, at]) => [name, { x_m: within(at.x_m), y_m: within(at.y_m) }]));
  }

  /** @param {MapView} view */
  take({ terrain, costs }) {
    if (!terrain) return;
    const fullCost = 8 * Math.max(this.#config.planner.buffer_cost - 1, 1);
    const costly = draw.channelsOf("costly").slice(0, 3);
    const shades = Array.from({ length: 255 }, (_, cost) => [...costly, (400 * (cost - 1)) / fullCost]);
    const [clear, free, obstacle, hole, plants] = draw.TERRAIN;
    this.#layers = [
      ...draw.layerOf(terrain, [clear, free]),
      ...draw.layerOf(costs, [...shades, draw.channelsOf("closed")]),
      ...draw.layerOf(terrain, [clear, clear, obstacle, hole, [...plants.slice(0, 3), 200]]),
    ];
  }

  /**
   * @param {DashboardState} state
   * @param {Point[]} corners Of the area that is being drawn.
   */
  draw(state, corners) {
    const { pose, mission } = state;
    const camera = this.#camera;
    const goals = mission?.goal ? [mission.goal, ...mission.later_goals] : [];
    if (pose) camera.update(pose, [...this.#surroundings([pose, ...goals]), ...this.#trail, ...(mission?.route ?? [])]);
    const { pen, width, height } = draw.begin("map", "unseen");
    pen.save();
    pen.transform(camera.scale, 0, 0, -camera.scale, width / 2, height / 2);
    pen.translate(-camera.centre.x_m, -camera.centre.y_m);
    draw.drawLayers(pen, this.#layers);
    this.#drawGrid(pen);
    if (mission?.fence) drawFence(pen, mission.fence);
    this.#drawTrail(pen, state.track.step_m);
    draw.trace(pen, mission?.route ?? []);
    draw.stroke(pen, "paper", 6);
    draw.stroke(pen, "route", 3);
    for (const goal of goals) this.#drawGoal(pen, goal);
    this.#drawDraft(pen, corners);
    const body = this.#config.vehicle;
    const enlarged = Math.max(1, LEAST_VEHICLE_PX / camera.scale / (body.front_m + body.rear_m));
    if (pose?.localization) {
      circle(pen, pose, pose.uncertainty_m);
      draw.fill(pen, "route", 0.15);
      draw.stroke(pen, "route", 1, [3, 3]);
    }
    if (pose) draw.drawVehicle(pen, body, pose, enlarged);
    drawTracks(pen, state, camera.scale);
    pen.restore();
    draw.drawScaleBar(pen, camera.scale, height - 14);
    if (pose && width > 500) {
      draw.label(pen, `North is up · at ${pose.x_m.toFixed(1)}, ${pose.y_m.toFixed(1)}`, width - 12, height - 16, "right");
    }
  }

  /** @param {Point[]} places */
  #surroundings(places) {
    const reach = 0.7 * this.#config.perception.range_m;
    return places.flatMap(({ x_m, y_m }) => [-reach, reach].map((by) => ({ x_m: x_m + by, y_m: y_m + by })));
  }

  /** @param {draw.Pen} pen */
  #drawGrid(pen) {
    const { south_west: low, north_east: high } = this.#camera.bounds();
    const step = 5 * 10 ** Math.ceil(Math.log10(8 / this.#camera.scale));
    pen.beginPath();
    for (let x = step * Math.ceil(low.x_m / step); x < high.x_m; x += step) pen.rect(x, low.y_m, 0, high.y_m - low.y_m);
    for (let y = step * Math.ceil(low.y_m / step); y < high.y_m; y += step) pen.rect(low.x_m, y, high.x_m - low.x_m, 0);
    draw.stroke(pen, "vetoed", 0.25);
  }

  /**
   * @param {draw.Pen} pen
   * @param {number} step
   */
  #drawTrail(pen, step) {
    pen.beginPath();
    this.#trail.forEach(({ x_m, y_m }, k) => {
      const last = this.#trail[Math.max(k - 1, 0)];
      // A leap, as when a replay seeks, was not driven.
      if (Math.hypot(x_m - last.x_m, y_m - last.y_m) > 10 * step) pen.moveTo(x_m, y_m);
      else pen.lineTo(x_m, y_m);
    });
    draw.stroke(pen, "trail", 3.5, [1, 6]);
  }

  /**
   * @param {draw.Pen} pen
   * @param {Point} goal
   */
  #drawGoal(pen, goal) {
    const pixel = 1 / this.#camera.scale;
    circle(pen, goal, Math.max(this.#config.mission.goal_radius_m, 11 * pixel));
    draw.fill(pen, "paper", 0.8);
    draw.stroke(pen, "route", 3);
    circle(pen, goal, 4 * pixel);
    draw.fill(pen, "route");
  }

  /**
   * @param {draw.Pen} pen
   * @param {Point[]} corners
   */
  #drawDraft(pen, corners) {
    draw.trace(pen, corners);
    draw.fill(pen, "fence", 0.12);
    draw.stroke(pen, "fence", 2);
    for (const corner of corners) {
      circle(pen, corner, 5 / this.#camera.scale);
      draw.fill(pen, "fence");
    }
  }
}

/**
 * @param {draw.Pen} pen
 * @param {Point} centre
 * @param {number} radius
 */
function circle(pen, centre, radius) {
  pen.beginPath();
  pen.arc(centre.x_m, centre.y_m, radius, 0, 2 * Math.PI);
}

/**
 * @param {draw.Pen} pen
 * @param {Fence} fence
 */
function drawFence(pen, fence) {
  for (const area of [...fence.keep_in, ...fence.keep_out]) {
    draw.trace(pen, area.corners);
    pen.closePath();
    if (fence.keep_out.includes(area)) draw.fill(pen, "fence", 0.3);
    draw.stroke(pen, "fence", 3, [9, 7]);
  }
}
