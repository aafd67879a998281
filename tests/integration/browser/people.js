// A child walks in under the lidar's beams, and a car drives past.
import assert from "node:assert/strict";
import { state, until, withPage } from "./session.js";

await withPage(async ({ page, errors, shows, look }) => {
  await shows("nobody", /track \d+ has gone/);
  await look("people");
  await page.locator("#nobody").click();
  await page.locator("#nobody").waitFor({ state: "hidden" });
  await page.selectOption("#track", { index: 1 });
  await page.click("#follow-track");
  await until(async () => (await state()).mission.follow);
  assert.deepEqual(errors, []);
});
