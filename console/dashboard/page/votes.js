// Each voter's votes for the arcs, and the arbiter's sum. Arcs that turn left are drawn on the left.

import { say, sentence } from "./dom.js";
import * as draw from "./drawing.js";

const SIDE_PX = 12;
const TITLE_PX = 18;

/**
 * @param {Config} config
 * @param {number} arc The arc's index, counted from the tightest right turn.
 */
export function curvatureOf(config, arc) {
  return config.vehicle.max_curvature_per_m * ((2 * arc) / (config.arcs.count - 1) - 1);
}

/** @param {DashboardState} state */
export function gearOf(state) {
  return (state.command?.speed_m_s ?? 0) < 0 ? "reverse" : "forward";
}

/**
 * The commanded curvature; undefined while the command is stale, or every arc is vetoed.
 * @param {DashboardState} state
 */
export function chosenCurvature({ command, time_s }) {
  const open = [command?.forward, command?.reverse].some((arcs) => arcs?.votes.some((vote) => vote > -1));
  return command && open && command.expiry_s > time_s ? command.curvature_per_m : undefined;
}

/**
 * @param {draw.Pen} pen
 * @param {number[]} votes
 * @param {{top: number, width: number, height: number}} box
 * @param {string} shade
 * @param {boolean} vetoes
 */
function drawBars(pen, votes, { top, width, height }, shade, vetoes) {
  const slot = width / votes.length;
  pen.beginPath();
  pen.rect(SIDE_PX, top, width, height);
  draw.fill(pen, "desk", 0.6);
  votes.forEach((vote, k) => {
    const left = SIDE_PX + width - (k + 1) * slot;
    pen.beginPath();
    if (vetoes && vote <= -1) {
      pen.rect(left + slot / 2, top + height / 2, 0, height / 2);
      return draw.stroke(pen, "vetoed", 2, [0.1, 4]);
    }
    pen.rect(left + 0.1 * slot, top + height / 2, 0.8 * slot, (-vote * height) / 2);
    draw.fill(pen, shade);
  });
  pen.beginPath();
  pen.rect(SIDE_PX, top + height / 2, width, 0);
  draw.stroke(pen, "soft", 1);
}

/**
 * @param {Config} config
 * @param {DashboardState} state
 */
export function drawVotes(config, state) {
  const { pen, width, height } = draw.begin("votes", "paper");
  const gear = gearOf(state);
  say("gear", `${gear} arcs, left to right`);
  const rows = state.votes.map((ballot) => {
    const { weight, veto } = config.arbiter.voters[ballot.voter] ?? config.arbiter.other_voters;
    return { ballot: /** @type {Ballot} */ (ballot), name: sentence(ballot.voter), note: `weight ${weight}`, veto, shade: "soft" };
  });
  const { command } = state;
  if (command) rows.push({ ballot: command, name: "Sum", note: "", veto: true, shade: "route" });
  const chosen = chosenCurvature(state);
  const pitch = (height - 6) / rows.length;
  const inner = width - 2 * SIDE_PX;
  rows.forEach(({ ballot, name, note, veto, shade }, row) => {
    const fresh = ballot.expiry_s > state.time_s;
    const box = { top: row * pitch + TITLE_PX, width: inner, height: pitch - TITLE_PX - 3 };
    drawBars(pen, (fresh && ballot[gear]?.votes) || [], box, shade, veto);
    draw.label(pen, name, SIDE_PX, box.top - 8);
    draw.label(pen, fresh ? note : "silent", width - SIDE_PX, box.top - 8, "right", 400);
    if (chosen === undefined) return;
    const share = (chosen / config.vehicle.max_curvature_per_m) * (1 - 1 / config.arcs.count);
    pen.beginPath();
    pen.rect(SIDE_PX + (inner * (1 - share)) / 2, box.top, 0, box.height);
    draw.stroke(pen, "paper", 4);
    draw.stroke(pen, "route", 2);
  });
}
