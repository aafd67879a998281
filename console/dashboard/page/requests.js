// Requests to the vehicle, and their replies in plain words.

import { notify } from "./dom.js";
import { ask, LONG_PATIENCE_MS } from "./link.js";

// As in the dashboard's daemon. It counts from the latest vehicle time that the page received.
const REQUEST_LIFE_S = 2;
// Matches a key such as mission.max_goal_distance_m. The group is the last name, without its unit.
const KEY = /\b(?:[a-z_]+(?:\[\d+\])?\.)*([a-z]+(?:_[a-z]+)*?)(?:_m_s|_rad|_m|_s)\b/g;

/**
 * Replaces the field names and configuration keys in a refusal with plain words, since operators do not know them.
 * @param {string} text
 */
export function withoutKeys(text) {
  return text.replace(KEY, (_, name) => `the ${name.replace("max_", "greatest_").replaceAll("_", " ")}`);
}

/**
 * @param {import("./link.js").Link} link
 * @param {object} request
 * @returns {Promise<Reply>} The reply, which has already been shown to the operator.
 */
export async function send(link, request) {
  const expiry_s = (link.state?.clock_s ?? 0) + REQUEST_LIFE_S;
  const patienceMs = "orders" in request ? LONG_PATIENCE_MS : undefined;
  const unconfirmed = (/** @type {Error} */ error) => ({ accepted: false, text: `not confirmed: ${error.message}` });
  const reply = await ask("request", { ...request, expiry_s }, patienceMs).catch(unconfirmed);
  notify({ accepted: reply.accepted, text: withoutKeys(reply.text) });
  return reply;
}
