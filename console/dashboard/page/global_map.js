// The planner's map over the basemap, with the trajectory, the mission, the plan, the vehicle and the tracks.

import * as draw from "./drawing.js";
import { drawMission } from "./mission_drawing.js";
import { drawTracks } from "./tracks.js";

const LEAST_VEHICLE_PX = 20;
const OPACITY_OVER_BASEMAP = 0.35;

export class GlobalMap {
  /** @type {draw.Layer[]} */
  #ground = [];
  /** @type {draw.Layer[]} */
  #hazards = [];
  #config;
  #camera;
  #trail;
  #basemap;

  /**
   * @param {Config} config
   * @param {import("./camera.js").Camera} camera
   * @param {import("./trail.js").Trail} trail
   * @param {import("./basemap.js").Basemap} basemap
   */
  constructor(config, camera, trail, basemap) {
    this.#config = config;
    this.#camera = camera;
    this.#trail = trail;
    this.#basemap = basemap;
  }

  /** @param {MapView} view */
  take({ terrain, costs }) {
    if (!terrain) return;
    const fullCost = 8 * Math.max(this.#config.planner.buffer_cost - 1, 1);
    const costly = draw.channelsOf("costly").slice(0, 3);
    const shades = Array.from({ length: 255 }, (_, cost) => [...costly, (400 * (cost - 1)) / fullCost]);
    const [clear, free, obstacle, hole, plants] = draw.TERRAIN;
    this.#ground = [...draw.layerOf(terrain, [clear, free]), ...draw.layerOf(costs, [...shades, draw.channelsOf("closed")])];
    this.#hazards = draw.layerOf(terrain, [clear, clear, obstacle, hole, [...plants.slice(0, 3), 200]]);
  }

  /**
   * The places that the Fit button must bring into view.
   * @param {DashboardState} state
   */
  places({ pose, mission }) {
    const reach = 0.7 * this.#config.perception.range_m;
    const centres = [...(pose ? [pose] : []), ...(mission?.goal ? [mission.goal, ...mission.later_goals] : [])];
    const around = centres.flatMap(({ x_m, y_m }) => [-reach, reach].map((by) => ({ x_m: x_m + by, y_m: y_m + by })));
    return [...around, ...this.#trail.points, ...(mission?.route ?? [])];
  }

  /**
   * @param {DashboardState} state
   * @param {(pen: draw.Pen) => void} drawPlan
   */
  draw(state, drawPlan) {
    const { pose, mission } = state;
    const camera = this.#camera;
    const { pen, width, height } = draw.begin("map", "unseen");
    pen.save();
    pen.transform(camera.scale, 0, 0, -camera.scale, width / 2, height / 2);
    pen.translate(-camera.centre.x_m, -camera.centre.y_m);
    this.#basemap.draw(pen);
    draw.drawLayers(pen, this.#ground, this.#basemap.isShown() ? OPACITY_OVER_BASEMAP : 1);
    draw.drawLayers(pen, this.#hazards);
    this.#drawGrid(pen);
    this.#trail.draw(pen);
    if (mission) drawMission(pen, mission, this.#config);
    drawPlan(pen);
    if (pose) this.#drawVehicle(pen, pose);
    drawTracks(pen, state, camera.scale);
    pen.restore();
    draw.drawScaleBar(pen, camera.scale, height - 14, Math.min(130, width / 5));
  }

  /**
   * @param {draw.Pen} pen
   * @param {Pose} pose
   */
  #drawVehicle(pen, pose) {
    if (pose.localization) {
      draw.circle(pen, pose, pose.uncertainty_m);
      draw.fill(pen, "route", 0.15);
      draw.stroke(pen, "route", 1, [3, 3]);
    }
    const body = this.#config.vehicle;
    draw.drawVehicle(pen, body, pose, Math.max(1, LEAST_VEHICLE_PX / this.#camera.scale / (body.front_m + body.rear_m)));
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
}
