// Requests to the vehicle, and their replies in plain words.

import { notify } from "./dom.js";
import { ask, LONG_PATIENCE_MS } from "./link.js";

// As the dashboard's daemon counts it: from the last time that the operator saw.
const REQUEST_LIFE_S = 2;
// Such as mission.max_goal_distance_m. The group is the last name, without its unit.
const KEY = /\b(?:[a-z_]+(?:\[\d+\])?\.)*([a-z]+(?:_[a-z]+)*?)(?:_m_s|_rad|_m|_s)\b/g;

/**
 * A refusal names the field or the setting that it rests on, which an operator has never seen.
 * @param {string} text
 */
export function withoutKeys(text) {
  return text.replace(KEY, (_, name) => `the ${name.replace("max_", "greatest_").replaceAll("_", " ")}`);
}

/**
 * @param {import("./link.js").Link} link
 * @param {object} request
 * @returns {Promise<Reply>} The operator has been shown it.
 */
export async function send(link, request) {
  const expiry_s = (link.state?.clock_s ?? 0) + REQUEST_LIFE_S;
  const patienceMs = "orders" in request ? LONG_PATIENCE_MS : undefined;
  const unconfirmed = (/** @type {Error} */ error) => ({ accepted: false, text: `not confirmed: ${error.message}` });
  const reply = await ask("request", { ...request, expiry_s }, patienceMs).catch(unconfirmed);
  notify({ accepted: reply.accepted, text: withoutKeys(reply.text) });
  return reply;
}
