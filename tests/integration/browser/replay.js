// A recording in which the vehicle drives east, and its lidar is off from 8 s to 11 s.
import assert from "node:assert/strict";
import { ask, state, until, withPage } from "./session.js";

const asRecorded = process.argv[3] === "recorded";
const VIEW = { south_west: { x_m: -50, y_m: -50 }, north_east: { x_m: 150, y_m: 50 } };

async function settled(holds) {
  await until(async () => {
    const { playback } = await state();
    return !playback.seeking && holds(playback);
  });
  return state();
}

// All that the page draws, without what belongs to the player or to the wall clock.
async function moment() {
  const { playback, daemons, ...shown } = await state();
  for (const key of ["clock_s", "clock_silent_s", "event_count"]) delete shown[key];
  const views = [await ask("scan"), await ask("local_map"), await ask("map_view", VIEW)];
  return { ...shown, daemons: asRecorded && daemons, position_s: playback.position_s, views };
}

await withPage(async ({ page, errors, shows, look }) => {
  const seek = async (time_s) => {
    await page.fill("#seek", String(time_s));
    return settled(({ position_s }) => position_s === time_s);
  };
  // The button acts on what the page has last heard, so it must show the right word first.
  const press = async (word) => {
    await shows("pause", word);
    await page.click("#pause");
  };
  await shows("source", asRecorded ? "as recorded" : "run anew");
  await shows("pause", "Pause");
  await page.keyboard.press("Space");
  await shows("pause", "Play");
  await shows("elapsed", /of 0:\d\d$/);

  const early = await seek(2);
  await page.selectOption("#pace", "2");
  await press("Play");
  await settled(({ speed, position_s }) => speed === 2 && position_s > 5);
  await press("Pause");
  const { position_s: reached_s } = (await settled(({ paused }) => paused)).playback;
  const played = await moment();

  const late = await seek(14);
  assert(Math.abs(late.pose.time_s - 14) < 0.05 && late.pose.x_m > early.pose.x_m + 10);
  await shows("elapsed", "0:14.0");
  await page.waitForTimeout(2000);
  assert.equal((await state()).time_s, 14);
  assert(await page.locator("#alarm").isHidden());
  await page.click("#step-back");
  await shows("elapsed", "0:13.9");

  await ask("playback_request", { seek_s: reached_s });
  await settled(({ position_s }) => position_s === reached_s);
  assert.deepEqual(await moment(), played);
  assert.deepEqual((await seek(2)).track, early.track);

  await seek(10.5);
  await shows("no-scan", /No scan for [23] s/);
  if (asRecorded) {
    await shows("mode", "Fault");
    await look("replay-fault");
    await seek(6);
    await shows("mode", "Autonomous");
    await look("replay");
    assert.equal(await page.locator("#marks .trouble").count() > 0, true);
    await page.locator("#event-list .trouble").filter({ hasText: "Fault" }).last().click();
    await shows("outcome", "Stopped by a fault");
  }

  await page.selectOption("#pace", "8");
  await press("Play");
  await settled(({ ended }) => ended);
  await shows("pause", "Play");
  await page.selectOption("#pace", "1");
  await press("Play");
  await settled(({ ended, paused, position_s }) => !ended && !paused && position_s < 8);
  await press("Pause");
  await ask("playback_request", { seek_s: reached_s });
  await settled(({ position_s, paused }) => paused && position_s === reached_s);
  assert.deepEqual(await moment(), played);
  assert.deepEqual(errors, []);
});
