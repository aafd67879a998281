// The side panel shows one of the plan, the events and the health.

import { element, press } from "./dom.js";

const TABS = ["plan", "events", "health"];

/** @param {string} chosen */
export function showTab(chosen) {
  for (const tab of TABS) {
    press(`tab-${tab}`, tab === chosen);
    element(tab).hidden = tab !== chosen;
  }
}

for (const tab of TABS) element(`tab-${tab}`).onclick = () => showTab(tab);
