// The plan as a list, in the order of driving, with the settings of the selected shape.

import { element, make } from "./dom.js";
import { isArea, KINDS } from "./plan.js";

const DEGREE = Math.PI / 180;

/**
 * @typedef {object} Setting
 * @property {string} label
 * @property {number} min
 * @property {number} max
 * @property {string} [blank] What an empty field means. Without `blank`, the field is required.
 * @property {(task: Task) => number | undefined} get
 * @property {(task: Task, value: number | undefined) => Task} set
 */

/**
 * @param {"speed_m_s" | "radius_m" | "pause_s" | "corridor_m"} key
 * @returns {Pick<Setting, "get" | "set">}
 */
function fieldOfTask(key) {
  return { get: (task) => (key === "corridor_m" ? task[key] : task[key] || undefined), set: (task, value) => ({ ...task, [key]: value }) };
}

/**
 * Operators give compass bearings; the messages hold radians anticlockwise from east.
 * @param {"goal" | "cover"} part
 * @param {"heading_rad" | "angle_rad"} key
 * @returns {Pick<Setting, "min" | "max" | "get" | "set">}
 */
function bearingOf(part, key) {
  return {
    min: 0,
    max: 360,
    get: (task) => {
      const angle = /** @type {Record<string, number | undefined> | undefined} */ (task[part])?.[key];
      return angle === undefined ? undefined : Math.round(810 - angle / DEGREE) % 360;
    },
    set: (task, value) => ({ ...task, [part]: { ...task[part], [key]: value === undefined ? undefined : (90 - value) * DEGREE } }),
  };
}

const SPEED = { label: "Speed, m/s", min: 0.1, max: 100, ...fieldOfTask("speed_m_s") };
const CRUISE = { ...SPEED, blank: "cruising" };
const PAUSE = { label: "Pause, s", min: 0, max: 1e5, blank: "none", ...fieldOfTask("pause_s") };

/** @type {Record<Shape["kind"], Setting[]>} */
const SETTINGS = {
  goal: [
    CRUISE,
    { label: "Radius, m", min: 0.1, max: 50, blank: "usual", ...fieldOfTask("radius_m") },
    { label: "Bearing, °", blank: "any", ...bearingOf("goal", "heading_rad") },
    PAUSE,
  ],
  route: [CRUISE, { label: "Corridor, m", min: 0, max: 100, blank: "usual", ...fieldOfTask("corridor_m") }, PAUSE],
  cover: [
    {
      label: "Spacing, m",
      min: 0.1,
      max: 100,
      get: (task) => task.cover?.spacing_m,
      set: (task, spacing_m) => ({ ...task, cover: { ...task.cover, spacing_m } }),
    },
    { label: "Rows' bearing, °", blank: "best", ...bearingOf("cover", "angle_rad") },
    CRUISE,
  ],
  keep_in: [],
  keep_out: [],
  zone: [SPEED],
};

/** @param {Shape} shape */
function detailOf({ kind, points, task }) {
  if (kind === "goal") return points.length > 0 ? `${points[0].x_m.toFixed(0)}, ${points[0].y_m.toFixed(0)}` : "home";
  if (kind === "cover") return `rows ${task.cover?.spacing_m} m apart`;
  if (kind === "zone") return `${Number(task.speed_m_s?.toFixed(2))} m/s`;
  return task.route?.back ? "back home" : `${points.length} ${points.length === 1 ? "point" : "points"}`;
}

export class PlanList {
  #plan;
  /** @type {unknown[]} */
  #shown = [];

  /** @param {import("./plan.js").Plan} plan */
  constructor(plan) {
    this.#plan = plan;
  }

  update() {
    const plan = this.#plan;
    const shapes = plan.shapes();
    const shown = [plan.selected, plan.draft, ...shapes];
    if (shown.length === this.#shown.length && shown.every((part, k) => part === this.#shown[k])) return;
    // Building the list anew would take the focus from a field, or a button from under a click.
    if (element("shapes").matches(":active") || document.activeElement?.matches("#shapes input")) return;
    const selectsAnother = plan.selected !== this.#shown[0];
    this.#shown = shown;
    element("shapes").replaceChildren(...shapes.map((shape, k) => this.#rowOf(shape, k)));
    element("no-shapes").hidden = shapes.length > 0;
    const row = element("shapes").querySelector(".selected");
    if (row instanceof HTMLElement && selectsAnother) element("shapes").scrollTop = row.offsetTop;
  }

  /**
   * @param {Shape} shape
   * @param {number} index
   */
  #rowOf(shape, index) {
    const plan = this.#plan;
    // A field may have replaced the shape since the row was built.
    const current = () => plan.shapes()[index];
    const button = (/** @type {string} */ sign, /** @type {string} */ title, /** @type {() => void} */ edit, disabled = false) => {
      const onclick = () => {
        plan.checkpoint();
        edit();
      };
      return make("button", { title, ariaLabel: title, disabled, onclick }, sign);
    };
    const mark = make("i", { className: `mark ${shape.kind}` }, isArea(shape) ? "" : String(index + 1));
    const name = make("button", { className: "name" }, mark, make("b", {}, KINDS[shape.kind].name), make("small", {}, detailOf(shape)));
    name.onclick = () => plan.select(current() === plan.selected ? undefined : current());
    const row = make("li", { className: shape === plan.selected ? "selected" : "" }, name);
    if (!isArea(shape)) {
      row.append(button("↑", "Earlier", () => plan.move(current(), -1), index === 0));
      row.append(button("↓", "Later", () => plan.move(current(), 1), index === plan.draft.steps.length - 1));
    }
    row.append(button("×", "Delete", () => plan.remove(current())));
    const settings = shape === plan.selected ? SETTINGS[shape.kind] : [];
    if (settings.length > 0) row.append(make("div", { className: "settings" }, ...settings.map((one) => this.#fieldOf(one, current))));
    return row;
  }

  /**
   * @param {Setting} setting
   * @param {() => Shape} shape
   */
  #fieldOf({ label, min, max, blank, get, set }, shape) {
    const limits = { min: String(min), max: String(max), step: "any", required: !blank };
    const input = make("input", { type: "number", placeholder: blank ?? "", value: String(get(shape().task) ?? ""), ...limits });
    input.onchange = () => {
      if (!input.reportValidity()) return void (input.value = String(get(shape().task) ?? ""));
      this.#plan.checkpoint();
      this.#plan.change(shape(), { task: set(shape().task, input.value === "" ? undefined : input.valueAsNumber) });
    };
    return make("label", {}, label, input);
  }
}
