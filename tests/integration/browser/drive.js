// The vehicle stands at 0,0, armed, with a rock 22 m to the east.
import assert from "node:assert/strict";
import { state, until, withPage } from "./session.js";

const speed = async () => (await state()).pose.speed_m_s;

await withPage(async ({ page, errors, shows, look, clickMap, colours }) => {
  await shows("mode", "Autonomous");
  await shows("why", "Standing: it has no goal");
  await page.click("#tab-health");
  await shows("parts", "perception");
  await page.click("#follow");
  await page.click("#zoom-out");

  await page.click("#tool-keep_out");
  await clickMap([40, 50], [120, 50], [120, 110], [40, 110]);
  await page.click("#send");
  await shows("notice", "to keep out of: 1");
  const [{ x_m, y_m }] = (await state()).mission.fence.keep_out[0].corners;
  assert(x_m > 5 && Math.abs(y_m / x_m - 50 / 40) < 0.1);

  await page.click("#tool-goal");
  await clickMap([200, 0]);
  await page.click("#send");
  await shows("why", "Driving");
  const { goal } = (await state()).mission;
  assert(Math.abs(goal.x_m - 5 * x_m) < 2 && Math.abs(goal.y_m) < 1);
  await look("driving");
  for (const view of ["#map", "#scan", "#arcs", "#votes"]) assert((await colours(view)).length > 50, view);

  await page.click("#stop");
  await shows("mode", "Stopped");
  await until(async () => (await speed()) === 0);
  await page.click("#resume");
  await shows("outcome", "Arrived");
  await look("arrived");
  const { pose } = await state();
  assert(Math.hypot(pose.x_m - goal.x_m, pose.y_m - goal.y_m) < 3);

  // The space bar stops, and does not press the button that has the focus.
  await page.focus("#manual");
  await page.keyboard.press("Space");
  await shows("mode", "Stopped");
  await look("stopped");
  assert.equal((await state()).controller.mode, "MODE_STOPPED");

  await page.click("#manual");
  await page.locator("#pad").waitFor();
  await page.click("#record");
  await look("manual");
  await page.hover("#pad", { position: { x: 100, y: 5 } });
  await page.mouse.down();
  await until(async () => {
    const now = (await state()).pose;
    return Math.hypot(now.x_m - pose.x_m, now.y_m - pose.y_m) > 4;
  });
  await page.mouse.up();
  await until(async () => (await speed()) === 0);
  await page.click("#record");
  await shows("shapes", /Route\d+ points/);
  assert.doesNotMatch((await state()).controller.motion_reason + (await state()).mission.reason, /at rest/);
  assert.deepEqual(errors, []);

  // The page goes quiet while a key is held.
  await page.keyboard.down("ArrowDown");
  await until(async () => (await speed()) < -1);
  await page.route("**/api/**", () => {});
  await until(async () => (await speed()) === 0);
  await shows("alarm", "No connection");
});
