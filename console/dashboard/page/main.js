import { Camera } from "./camera.js";
import { Commands } from "./commands.js";
import { press, say } from "./dom.js";
import { layerOf, TERRAIN } from "./drawing.js";
import { GlobalMap } from "./global_map.js";
import { ask, pause, poll, WrongToken } from "./link.js";
import { drawLocalMap } from "./local_map.js";
import { ManualPad } from "./manual_pad.js";
import { PlaybackControls } from "./playback.js";
import { drawRangeImage } from "./range_image.js";
import { modeOf, showAlarm, showHealth, showStatus, vehicleIsSilent } from "./status.js";
import { showBlindZone } from "./tracks.js";
import { drawVotes } from "./votes.js";

const LOST_MS = 1500;
const LOST = "No connection. The vehicle may still be moving, and this page cannot stop it.";

/** @returns {Promise<Config>} */
async function connect() {
  for (; ; await pause(1000)) {
    try {
      return await ask("config");
    } catch (error) {
      showAlarm(error instanceof WrongToken ? "Open the whole link that Screeway printed, with its token." : LOST);
    }
  }
}

// Another token is another run, whose vehicle may differ.
addEventListener("hashchange", () => location.reload());

const commands = new Commands();
const config = await connect();
const globalMap = new GlobalMap(config, new Camera((place) => commands.click(place)));
const pad = new ManualPad(config);
const playback = new PlaybackControls();
say("vouch", `I see no hazard within ${config.perception.trusted_ring_m} m`);

/** @type {DashboardState | undefined} */
let state;
/** @type {import("./drawing.js").Layer[]} */
let localLayers = [];
let heardAt = performance.now();
let shownAt = 0;

function alarm() {
  if (performance.now() - heardAt > LOST_MS) return LOST;
  if (state && vehicleIsSilent(state)) return "The vehicle is not heard. What is shown is old.";
  return commands.stopUnconfirmed ? "The stop is not confirmed. Use the hardware stop." : "";
}

function show() {
  shownAt = performance.now();
  const trouble = alarm();
  showAlarm(trouble);
  if (!state) return;
  if (!trouble) showStatus(state);
  showHealth(state);
  showBlindZone(state);
  const inOurHands = !trouble && modeOf(state) === "manual" && state.controller?.arming === commands.arming;
  press("manual", inOurHands);
  pad.update(inOurHands ? commands.arming : "", state.time_s);
  commands.update(state);
  playback.update(state.playback);
  globalMap.draw(state, commands.corners);
  drawLocalMap(config, state, localLayers);
  drawVotes(config, state);
}

/** @param {DashboardState} latest */
function takeState(latest) {
  state = latest;
  heardAt = performance.now();
  globalMap.extendTrail(latest.track);
  show();
}

poll("state", 100, takeState, () => globalMap.knownTrail());
poll("scan", 200, drawRangeImage);
poll("local_map", 500, (raster) => (localLayers = layerOf(raster, TERRAIN)));
poll("map_view", 500, (view) => globalMap.take(view), () => globalMap.wantedView());
setInterval(() => performance.now() - shownAt > 200 && show(), 100);
for (const gesture of ["pointermove", "wheel"]) {
  addEventListener(gesture, (event) => {
    const moved = event.type === "wheel" || /** @type {PointerEvent} */ (event).buttons !== 0;
    if (moved && state) globalMap.draw(state, commands.corners);
  });
}
