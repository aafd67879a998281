// The vehicle stands at 0,0 on a basemap, armed. The second argument is a folder for files.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { state, until, withPage } from "./session.js";

const folder = process.argv[3];
const mission = async () => (await state()).mission;

await withPage(async ({ page, errors, shows, look, onMap, clickMap, colours }) => {
  const rows = () => page.locator("#shapes .name").allTextContents();
  const lists = (count) => until(async () => (await rows()).length === count);
  const drag = async (from, to) => {
    await page.mouse.move(...(await onMap(...from)));
    await page.mouse.down();
    await page.mouse.move(...(await onMap(...to)), { steps: 4 });
    await page.mouse.up();
  };
  await shows("mode", "Autonomous");
  await page.click("#follow");
  await page.click("#zoom-out");
  await page.mouse.move(...(await onMap(0, 0)));
  await shows("pointer", /^40\.4\d{5}°, -79\.9\d{5}°/);
  // The basemap's green, which the page has nowhere else.
  await until(async () => (await colours("#map")).some((abgr) => (abgr & 255) < 110 && ((abgr >> 8) & 255) > 130 && ((abgr >> 16) & 255) < 50));

  // A double click is one goal, and a double click on Delete deletes one.
  await page.mouse.dblclick(...(await onMap(150, 0)));
  await clickMap([150, 100], [0, 120]);
  await lists(3);
  const [first, second] = await rows();
  assert.match(first, /^1Goal\d+, -?0$/);
  await page.getByTitle("Delete").first().dblclick({ delay: 120 });
  await lists(2);
  await page.click("#undo");
  await lists(3);
  await page.getByTitle("Later").first().click();
  await until(async () => (await rows())[0] === second.replace(/^2/, "1"));
  await page.keyboard.press("Control+z");
  await until(async () => (await rows())[0] === first);
  await drag([150, 0], [130, 0]);
  await until(async () => (await rows())[0] !== first);
  await page.getByLabel("Speed, m/s").fill("4");
  await page.keyboard.press("Enter");

  await page.click("#tool-route");
  await clickMap([-80, 120], [-160, 60], [-160, -60]);
  await page.click("#finish");
  await drag([-160, 0], [-190, 0]);
  await shows("shapes", "Route4 points");
  await page.click("#tool-zone");
  await clickMap([90, 30], [200, 30], [200, 70], [90, 70]);

  // An area that crosses itself, and then one of no size.
  await page.click("#tool-keep_out");
  await clickMap([20, -60], [120, -120], [120, -60], [20, -120]);
  await shows("verdict", "crosses itself");
  assert(await page.isDisabled("#send"));
  await page.click("#finish");
  await drag([120, -60], [60, -150]);
  await shows("verdict", /^\d+ m, about \d:\d\d/);
  await look("planning");
  await page.click("#tool-keep_out");
  await clickMap([-100, -130], [-70, -130], [-40, -130]);
  await shows("verdict", /no size|no area/);
  await page.keyboard.press("Delete");
  await lists(6);
  assert.equal((await mission()).state, "MISSION_IDLE");

  const planned = await rows();
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  await download.saveAs(`${folder}/saved.geojson`);
  assert.equal(JSON.parse(readFileSync(`${folder}/saved.geojson`)).features.length, 6);
  await page.click("#clear");
  await lists(0);
  await page.setInputFiles("#file", `${folder}/saved.geojson`);
  await lists(6);
  assert.deepEqual((await rows()).sort(), planned.sort());

  await page.click("#send");
  await shows("mission", "Goal 1 of 4");
  const { speed_m_s, fence } = await mission();
  assert.deepEqual([speed_m_s, fence.keep_out.length, fence.speed_zones[0].speed_m_s], [4, 1, 1]);
  await lists(2);
  await shows("mission", "Goal 2 of 4");
  await page.click("#halt");
  await shows("outcome", "Paused");
  await page.click("#tab-events");
  await shows("event-list", "Goal: arrived");
  await look("paused");
  await page.click("#halt");
  await shows("why", "Driving");
  await page.click("#cancel");
  await shows("mission", "No goal");
  await page.click("#home");
  await shows("mission", /Goal at -?0, -?0/);
  await page.click("#cancel");

  await page.click("#follow");
  await page.click("#tool-cover");
  await clickMap([-170, -130], [170, -130], [170, 130], [-170, 130]);
  await page.click("#finish");
  await page.locator("#shapes .name").first().click();
  await page.getByLabel("Spacing, m").fill("6");
  await page.keyboard.press("Enter");
  await page.click("#send");
  await until(async () => (await state()).track.swaths_m.filter((width) => width === 6).length > 12);
  await look("covering");
  assert.deepEqual(errors, []);

  writeFileSync(`${folder}/broken.gpx`, "<gpx><wpt");
  await page.setInputFiles("#file", `${folder}/broken.gpx`);
  await shows("notice", /^Broken.gpx/);

  // A refusal names no configuration key, and a failure does not quote the browser's own error.
  await page.click("#tool-goal");
  for (let k = 0; k < 12; ++k) await page.click("#zoom-out");
  await clickMap([260, 0]);
  await shows("verdict", /m away, and the greatest goal distance is 20000$/);
  await page.route("**/api/request", (route) => route.abort());
  await page.click("#cancel");
  await shows("notice", "Not confirmed: there is no connection");
});
