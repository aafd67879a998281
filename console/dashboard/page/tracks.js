// People, animals and vehicles: their marks on the maps, and whom the vehicle waits for.

import * as draw from "./drawing.js";
import { element, say } from "./dom.js";

const ARROW_S = 2;
const LEAST_PX = 9;

/**
 * The pen's transform must be in world metres.
 * @param {draw.Pen} pen
 * @param {DashboardState} state
 * @param {number} scale Pixels a metre.
 */
export function drawTracks(pen, state, scale) {
  const tracks = freshTracks(state);
  for (const track of tracks?.tracks ?? []) {
    const { position = { x_m: 0, y_m: 0 }, velocity_x_m_s: east, velocity_y_m_s: north } = track;
    const moved = track.state !== "TRACK_STILL";
    const [length, width] = [track.length_m, track.width_m].map((side) => Math.max(side, LEAST_PX / scale));
    pen.save();
    pen.translate(position.x_m, position.y_m);
    if (track.hidden && moved) {
      draw.circle(pen, { x_m: 0, y_m: 0 }, track.reach_m + length / 2);
      draw.fill(pen, "mover", 0.12);
      draw.stroke(pen, "mover", 1.5, [4, 4]);
    }
    pen.save();
    if (track.state === "TRACK_MOVING") {
      pen.rotate(Math.atan2(north, east));
      const tip = Math.max(ARROW_S * Math.hypot(east, north), (2 * LEAST_PX) / scale);
      const barb = 5 / scale;
      const arrow = [[0, 0], [tip, 0], [tip - barb, barb], [tip, 0], [tip - barb, -barb]];
      draw.trace(pen, arrow.map(([x_m, y_m]) => ({ x_m, y_m })));
      draw.stroke(pen, "mover", 2);
    }
    pen.restore();
    pen.rotate(track.heading_rad);
    pen.beginPath();
    pen.rect(-length / 2, -width / 2, length, width);
    if (track.id === tracks?.yields_to) draw.stroke(pen, "warning", 10);
    if (moved) draw.fill(pen, "mover");
    draw.stroke(pen, "mover", 1.5);
    const { e: across, f: down } = pen.getTransform();
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, across, down);
    if (moved || track.id === tracks?.yields_to) draw.label(pen, String(track.id), LEAST_PX, -LEAST_PX);
    pen.restore();
  }
}

/**
 * Offers to vouch for the blind zone while the vehicle stands because of it.
 * @param {DashboardState} state
 */
export function showBlindZone(state) {
  const tracks = freshTracks(state);
  const hidden = tracks?.tracks.filter((track) => track.hidden && track.state !== "TRACK_STILL") ?? [];
  const stale = Boolean(tracks?.holds) && tracks?.yields_to === 0;
  element("nobody").hidden = hidden.length === 0 && !stale;
  const numbers = hidden.map((track) => track.id).join(", ");
  say("nobody-why", numbers ? `I have looked, and track ${numbers} has gone` : "I have looked all round the vehicle");
}

/** @param {DashboardState} state */
export function freshTracks({ tracks, time_s }) {
  return tracks && Math.abs(tracks.time_s - time_s) < 1 ? tracks : undefined;
}
