// The page's side of the HTTP routes in docs/dashboard.md.

const PATIENCE_MS = 3000;
// For the HTTP routes that read files, draw rasters or plan a whole mission.
export const LONG_PATIENCE_MS = 60000;
// A browser opens six connections to a host. The views take two, the state one and the manual pad two, which leaves one for a stop.
const VIEW_CONNECTIONS = 2;
const ROUND_TRIPS_KEPT = 5;

export class WrongToken extends Error {}

/**
 * @param {string} route
 * @param {object} [question]
 * @returns {Promise<any>} Rejects with a message that can be shown to the operator.
 */
export async function ask(route, question = {}, patienceMs = PATIENCE_MS) {
  const unheard = (/** @type {Error} */ error) => {
    throw new Error(error.name === "TypeError" ? "there is no connection" : "no answer came in time");
  };
  const response = await fetch(`api/${route}`, {
    method: "POST",
    headers: { Authorization: `Bearer ${location.hash.slice(1)}`, "Content-Type": "application/json" },
    body: JSON.stringify(question),
    signal: AbortSignal.timeout(patienceMs),
  }).catch(unheard);
  const text = await response.text().catch(unheard);
  if (response.status === 403) throw new WrongToken("this page needs the link that Screeway printed last");
  if (!response.ok) throw new Error(text);
  return JSON.parse(text);
}

let viewsAsked = 0;
/** @type {((turn?: unknown) => void)[]} */
const viewsWaiting = [];

/**
 * As `ask`, but queues for one of the views' connections. For requests that are not urgent.
 * @type {typeof ask}
 */
export async function askInTurn(route, question, patienceMs) {
  if (++viewsAsked > VIEW_CONNECTIONS) await new Promise((resolve) => viewsWaiting.push(resolve));
  try {
    return await ask(route, question, patienceMs);
  } finally {
    --viewsAsked;
    viewsWaiting.shift()?.();
  }
}

/** @param {number} ms */
export function pause(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/**
 * Polls an HTTP route with one request at a time, so that nothing queues up for a slow page.
 * @template Question
 * @param {string} route
 * @param {number} periodMs
 * @param {(answer: any, question: Question) => unknown} take
 * @param {() => Question & object | undefined} question Returns undefined to skip a turn.
 */
export async function poll(route, periodMs, take, question, patienceMs = PATIENCE_MS) {
  for (;;) {
    const turn = pause(periodMs);
    const asked = document.hidden ? undefined : question();
    // Errors are ignored here, since Link reports a lost connection.
    const answer = asked && (await askInTurn(route, asked, patienceMs).catch(() => undefined));
    if (asked && answer) await take(answer, asked);
    await turn;
  }
}

/** Polls the dashboard's state, and measures the connection's silence and round trip. */
export class Link {
  /** @type {DashboardState | undefined} */
  state;
  tokenRefused = false;
  #heardAt = performance.now();
  /** @type {number[]} */
  #roundTrips = [];

  /**
   * @param {number} periodMs
   * @param {(state: DashboardState) => void} take
   * @param {() => object} question
   */
  async follow(periodMs, take, question) {
    for (;;) {
      const [turn, askedAt] = [pause(periodMs), performance.now()];
      const refused = (/** @type {Error} */ error) => void (this.tokenRefused = error instanceof WrongToken);
      const state = document.hidden ? undefined : await ask("state", question()).catch(refused);
      if (state) {
        this.state = state;
        this.tokenRefused = false;
        this.#heardAt = performance.now();
        this.#roundTrips = [this.#heardAt - askedAt, ...this.#roundTrips].slice(0, ROUND_TRIPS_KEPT);
        take(state);
      }
      await turn;
    }
  }

  /** The seconds since the last state came. */
  silence() {
    return (performance.now() - this.#heardAt) / 1000;
  }

  /** The median of the last few round trips, in seconds. */
  roundTrip() {
    return ([...this.#roundTrips].sort((a, b) => a - b)[this.#roundTrips.length >> 1] ?? 0) / 1000;
  }
}

/** @param {string} base64 As protobuf's JSON mapping writes bytes. */
export function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; ++k) bytes[k] = text.charCodeAt(k);
  return bytes;
}
