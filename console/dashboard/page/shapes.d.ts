// The mission as an operator edits it. orders.js turns it into the messages.

type AreaKind = "keep_in" | "keep_out";

/** The points of a route that share a `section` object are driven alike. */
interface Corner extends Point { section?: Omit<Section, "x_m" | "y_m"> }

interface Shape {
  kind: "goal" | "route" | "cover" | "zone" | AreaKind;
  points: Corner[];
  /** The shape's settings, without its points. A slow zone has only a speed. */
  task: Task;
}

/** Without `areas`, the fence in force stays. */
interface Draft { steps: Shape[]; areas?: Shape[]; laps: number }
