// The mission in force on the global map: its fence, planned route, skipped stretches, home and goals.

import * as draw from "./drawing.js";
import { at, drawArea, drawBadge } from "./marks.js";
import { areasOf } from "./orders.js";
import { isUnderWay } from "./status.js";

const HOUSE = [[0, -12], [12, -1], [8, -1], [8, 9], [-8, 9], [-8, -1], [-12, -1]].map(([x_m, y_m]) => ({ x_m, y_m }));

/**
 * @param {draw.Pen} pen
 * @param {Mission} mission
 * @param {Config} config
 */
export function drawMission(pen, mission, config) {
  for (const area of areasOf(mission.fence)) drawArea(pen, area, "fence");
  draw.trace(pen, mission.route);
  draw.stroke(pen, "paper", 6);
  draw.stroke(pen, "route", 3);
  for (const { from, to } of mission.skipped) {
    draw.trace(pen, [from, to]);
    draw.stroke(pen, "ink", 8);
    draw.stroke(pen, "warning", 5);
  }
  if (mission.home) at(pen, mission.home, () => drawHouse(pen));
  // Goals are numbered within a lap, so those of earlier laps are left out.
  const passed = isUnderWay(mission) ? mission.task : mission.task + 1;
  const ended = mission.ended_goals.slice(Math.max(mission.ended_goals.length - passed, 0));
  ended.forEach(({ goal, arrived }, k) => {
    const number = String(passed - ended.length + k + 1);
    drawBadge(pen, goal, arrived ? number : `${number}✕`, arrived ? "arrived" : "stop");
  });
  if (!mission.goal || !isUnderWay(mission)) return;
  mission.later_goals.forEach((goal, k) => drawBadge(pen, goal, String(mission.task + k + 2), "route", false));
  draw.circle(pen, mission.goal, mission.goal_radius_m || config.mission.goal_radius_m);
  draw.stroke(pen, "route", 1.5);
  drawBadge(pen, mission.goal, String(mission.task + 1), "route");
}

/** @param {draw.Pen} pen */
function drawHouse(pen) {
  draw.trace(pen, HOUSE);
  pen.closePath();
  draw.stroke(pen, "paper", 4);
  draw.fill(pen, "ink");
  draw.label(pen, "Home", 0, 20, "center");
}
