// Each daemon's and each device's health, and what the launcher has had to assume.

import { element, make, say, sentence } from "./dom.js";
import { SILENT_S } from "./status.js";

/** @param {DashboardState} state */
export function showHealth({ daemons, vehicle }) {
  const parts = [
    ...daemons.map(({ health, silent_s }) => ({
      name: health.daemon === "screeway" ? "launcher" : health.daemon.replace(/^screeway-/, ""),
      trouble: silent_s > SILENT_S ? `silent for ${silent_s.toFixed(0)} s` : health.trouble,
      well: health.dropped === "0" ? "running" : `dropped ${health.dropped}`,
    })),
    ...(vehicle?.devices ?? []).map((device) => ({ ...device, well: "working" })),
  ];
  const troubled = parts.filter((part) => part.trouble);
  say("health-sum", troubled.length > 0 ? `${troubled.length} in trouble` : parts.length > 0 ? "all is well" : "not known");
  element("health-sum").classList.toggle("trouble", troubled.length > 0);
  const rows = [...troubled, ...parts.filter((part) => !part.trouble)].map(({ name, trouble, well }) =>
    make("li", { className: trouble ? "trouble" : "" }, make("span", {}, name), make("span", {}, trouble ? `⚠ ${trouble}` : `${well} ✓`)));
  const list = element("parts");
  if (list.textContent !== rows.map((row) => row.textContent).join("")) list.replaceChildren(...rows);
}

/** @param {string[]} notes Empty ones are left out. */
export function showNotes(notes) {
  const text = notes.filter(Boolean).map(sentence).join("\n");
  say("notes", text);
  element("notes").hidden = text === "";
}
