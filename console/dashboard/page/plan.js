// The mission that is being drawn, with its history. Nothing here reaches the vehicle.

import { areasOf } from "./orders.js";

const MOST_UNDONE = 200;
/** @type {Draft} */
const EMPTY = { steps: [], laps: 1 };

/** @type {Record<Shape["kind"], {name: string, leastPoints: number}>} */
export const KINDS = {
  goal: { name: "Goal", leastPoints: 1 },
  route: { name: "Route", leastPoints: 2 },
  cover: { name: "Cover", leastPoints: 0 },
  keep_in: { name: "Keep in", leastPoints: 3 },
  keep_out: { name: "Keep out", leastPoints: 3 },
  zone: { name: "Slow zone", leastPoints: 3 },
};

/** @param {Shape} shape */
export function isArea({ kind }) {
  return KINDS[kind].leastPoints === 3;
}

/**
 * A draft and its shapes are never changed, only replaced, so that the history can share them.
 * Until an area is edited, the draft has no areas of its own, and shows those of the fence in force.
 */
export class Plan {
  draft = EMPTY;
  /** @type {Shape | undefined} */
  selected;
  /** The index of the selected shape's point that was touched last, or -1. */
  corner = -1;
  /** Whether a click on the map adds a point to the selected shape. */
  extending = false;
  /** @type {Shape[]} */
  #inForce = [];
  #fenceText = "";
  /** @type {{draft: Draft, selected?: Shape, extending: boolean}[]} */
  #history = [];

  /** @param {Fence | undefined} fence */
  setFenceInForce(fence) {
    const text = JSON.stringify(fence) ?? "";
    if (text === this.#fenceText) return;
    this.#fenceText = text;
    this.#inForce = areasOf(fence);
    if (this.selected && !this.shapes().includes(this.selected)) this.select(undefined);
  }

  areas() {
    return this.draft.areas ?? this.#inForce;
  }

  shapes() {
    return [...this.draft.steps, ...this.areas()];
  }

  isEmpty() {
    return this.draft.steps.length === 0 && !this.draft.areas;
  }

  canUndo() {
    return this.#history.length > 0;
  }

  /** @param {Shape | undefined} shape */
  select(shape, corner = -1) {
    this.extending &&= shape === this.selected;
    this.selected = shape;
    this.corner = corner;
  }

  /** Begins one step of the history, which may hold many changes. */
  checkpoint() {
    const { draft, selected, extending } = this;
    this.#history = [...this.#history.slice(-MOST_UNDONE), { draft, selected, extending }];
  }

  undo() {
    Object.assign(this, this.#history.pop(), { corner: -1 });
    if (this.selected && !this.shapes().includes(this.selected)) this.select(undefined);
  }

  /** @param {Draft} draft */
  replaceAll(draft = EMPTY) {
    this.checkpoint();
    this.draft = draft;
    this.select(undefined);
  }

  /** @param {Shape} shape */
  add(shape) {
    this.#edit(shape, (shapes) => [...shapes, shape]);
    this.select(shape);
  }

  /**
   * @param {Shape} shape
   * @param {Partial<Shape>} changes
   */
  change(shape, changes) {
    const changed = { ...shape, ...changes };
    this.#edit(shape, (shapes) => shapes.map((other) => (other === shape ? changed : other)));
    if (this.selected === shape) this.selected = changed;
  }

  /** @param {Shape} shape */
  remove(shape) {
    this.#edit(shape, (shapes) => shapes.filter((other) => other !== shape));
    this.select(undefined);
  }

  /**
   * @param {Shape} step
   * @param {number} by How many positions later in the driving order; negative for earlier.
   */
  move(step, by) {
    this.#edit(step, (steps) => {
      const others = steps.filter((other) => other !== step);
      others.splice(Math.max(steps.indexOf(step) + by, 0), 0, step);
      return others;
    });
  }

  /**
   * @param {Shape} shape
   * @param {(shapes: Shape[]) => Shape[]} edit Transforms the list, of steps or of areas, to which `shape` belongs.
   */
  #edit(shape, edit) {
    const { draft } = this;
    this.draft = isArea(shape) ? { ...draft, areas: edit(this.areas()) } : { ...draft, steps: edit(draft.steps) };
  }
}
