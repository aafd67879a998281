import { alarmOf, NEEDS_LINK, NO_CONNECTION, showAlarm } from "./alarm.js";
import { Basemap } from "./basemap.js";
import { Camera } from "./camera.js";
import { Commands } from "./commands.js";
import { ignoreSecondClicks, press, say } from "./dom.js";
import { EventList } from "./events.js";
import { GlobalMap } from "./global_map.js";
import { showHealth, showNotes } from "./health.js";
import { ask, Link, pause, poll, WrongToken } from "./link.js";
import { LocalMap } from "./local_map.js";
import { ManualPad } from "./manual_pad.js";
import { MissionControls } from "./mission_controls.js";
import { showOutcome } from "./outcome.js";
import { Plan } from "./plan.js";
import { drawPlan } from "./plan_drawing.js";
import { PlanEditor } from "./plan_editor.js";
import { PlanFiles } from "./plan_files.js";
import { PlanList } from "./plan_list.js";
import { PlanSender } from "./plan_sender.js";
import { pauseAt, PlaybackControls } from "./playback.js";
import { showPointerPlace } from "./pointer_place.js";
import { drawRangeImage } from "./range_image.js";
import { RouteRecorder } from "./route_recorder.js";
import { modeOf, showStatus } from "./status.js";
import { showTab } from "./tabs.js";
import { showBlindZone } from "./tracks.js";
import { Trail } from "./trail.js";
import { drawVotes } from "./votes.js";

/** @returns {Promise<Config>} */
async function connect() {
  for (; ; await pause(1000)) {
    try {
      return await ask("config");
    } catch (error) {
      showAlarm({ text: error instanceof WrongToken ? NEEDS_LINK : NO_CONNECTION });
    }
  }
}

// A new token means another run, whose vehicle's configuration may differ.
addEventListener("hashchange", () => location.reload());
ignoreSecondClicks();

const link = new Link();
const commands = new Commands(link);
const config = await connect();
const [plan, trail] = [new Plan(), new Trail()];
const editor = new PlanEditor(plan, config);
const camera = new Camera(editor);
const basemap = new Basemap(camera, link);
const globalMap = new GlobalMap(config, camera, trail, basemap);
const localMap = new LocalMap(config);
const sender = new PlanSender(plan, link);
const planParts = [editor, sender, new PlanList(plan), new PlanFiles(plan, () => camera.fit())];
const missionControls = new MissionControls(link);
const events = new EventList(link, pauseAt);
const pad = new ManualPad(config, link);
const playback = new PlaybackControls();
new RouteRecorder(plan, trail, link);
showPointerPlace(camera, link);
say("vouch", `I see no hazard within ${config.perception.trusted_ring_m} m`);

let shownAt = 0;
let isFirstState = true;

/** @param {DashboardState} state */
function showGlobalMap(state) {
  const places = () => [...globalMap.places(state), ...plan.shapes().flatMap((shape) => shape.points)];
  if (state.pose) camera.update(state.pose, places, !plan.isEmpty());
  globalMap.draw(state, (pen) => drawPlan(pen, plan, sender.path(), camera.scale));
}

function show() {
  shownAt = performance.now();
  const { state } = link;
  const alarm = alarmOf(link, commands.stopUnconfirmed);
  if (!state) return showAlarm(alarm);
  showStatus(state);
  showOutcome(state, !plan.isEmpty());
  document.body.classList.toggle("planning", !plan.isEmpty());
  showHealth(state);
  showNotes([...state.notes, basemap.trouble]);
  showBlindZone(state);
  const inOurHands = !alarm && modeOf(state) === "manual" && state.controller?.arming === commands.arming;
  press("manual", inOurHands);
  pad.update(inOurHands ? commands.arming : "");
  for (const part of planParts) part.update();
  missionControls.update(state);
  events.update(state);
  playback.update(state.playback);
  showAlarm(alarm);
  showGlobalMap(state);
  localMap.draw(state);
  drawVotes(config, state);
}

/** @param {DashboardState} state */
function takeState(state) {
  trail.extend(state.track);
  if (state.mission) plan.setFenceInForce(state.mission.fence);
  document.body.classList.toggle("as-recorded", Boolean(state.playback?.as_recorded));
  if (isFirstState && (state.controller || state.playback)) {
    isFirstState = false;
    if (state.playback) showTab("events");
    else if (state.simulated) editor.choose("goal");
  }
  show();
}

/** @param {RangePicture} picture */
function takeScan(picture) {
  drawRangeImage(picture, link.state?.scan_age_s);
  if (link.state) localMap.takeEchoes(picture, link.state);
}

link.follow(100, takeState, () => trail.known());
poll("scan", 200, takeScan, () => ({}));
poll("local_map", 500, (raster) => localMap.takeCells(raster), () => ({}));
poll("map_view", 500, (view) => globalMap.take(view), () => camera.surroundings());
setInterval(() => performance.now() - shownAt > 200 && show(), 100);
for (const gesture of ["pointermove", "pointerup", "wheel"]) {
  addEventListener(gesture, (event) => {
    const moved = event.type !== "pointermove" || /** @type {PointerEvent} */ (event).buttons !== 0;
    if (moved && link.state) showGlobalMap(link.state);
  });
}
