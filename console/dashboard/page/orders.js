// Converts between the Orders message and the shapes that an operator edits.

/** @type {AreaKind[]} */
const OUTLINES = ["keep_in", "keep_out"];

/**
 * @param {Fence | undefined} fence
 * @returns {Shape[]}
 */
export function areasOf(fence) {
  if (!fence) return [];
  return [
    ...OUTLINES.flatMap((kind) => fence[kind].map(({ corners }) => ({ kind, points: corners, task: {} }))),
    ...fence.speed_zones.map(({ area, speed_m_s }) => /** @type {Shape} */ ({ kind: "zone", points: area.corners, task: { speed_m_s } })),
  ];
}

/**
 * @param {Task} task
 * @returns {Shape}
 */
function stepOf(task) {
  if (task.cover) return { kind: "cover", points: [], task };
  if (!task.route) return { kind: "goal", points: task.goal?.place ? [task.goal.place] : [], task };
  const points = (task.route.sections ?? []).flatMap(({ x_m: xs, y_m: ys, ...section }) => xs.map((x_m, k) => ({ x_m, y_m: ys[k], section })));
  return { kind: "route", points, task: { ...task, route: { back: task.route.back } } };
}

/**
 * @param {Orders} orders
 * @returns {Draft}
 */
export function draftOf({ tasks, fence, laps }) {
  return { steps: tasks.map(stepOf), areas: fence && areasOf(fence), laps: Math.max(laps, 1) };
}

/**
 * Groups consecutive points that share a `section` object into one Section.
 * @param {Corner[]} points
 */
function sectionsOf(points) {
  /** @type {Section[]} */
  const sections = [];
  points.forEach(({ x_m, y_m, section }, k) => {
    if (k === 0 || section !== points[k - 1].section) sections.push({ ...section, x_m: [], y_m: [] });
    sections[sections.length - 1].x_m.push(x_m);
    sections[sections.length - 1].y_m.push(y_m);
  });
  return sections;
}

/**
 * @param {Shape} step
 * @returns {Task}
 */
function taskOf({ kind, points, task }) {
  if (points.length === 0) return task;
  return kind === "goal" ? { ...task, goal: { ...task.goal, place: points[0] } } : { ...task, route: { sections: sectionsOf(points) } };
}

/**
 * @param {Shape[]} areas
 * @returns {Fence}
 */
function fenceOf(areas) {
  const those = (/** @type {string} */ kind) => areas.filter((area) => area.kind === kind);
  const [keep_in, keep_out] = OUTLINES.map((kind) => those(kind).map(({ points }) => ({ corners: points })));
  const speed_zones = those("zone").map(({ points, task }) => ({ area: { corners: points }, speed_m_s: task.speed_m_s ?? 0 }));
  return { keep_in, keep_out, speed_zones };
}

/**
 * @param {Draft} draft
 * @returns {Orders}
 */
export function ordersOf({ steps, areas, laps }) {
  return { tasks: steps.map(taskOf), fence: areas && fenceOf(areas), laps: steps.length > 0 && laps > 1 ? laps : 0 };
}
