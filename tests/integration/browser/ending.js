// The goal lies in a rock. The second argument is the launcher's process.
import assert from "node:assert/strict";
import { withPage } from "./session.js";

await withPage(async ({ page, errors, shows, look }) => {
  await shows("outcome", /Waiting.*lies in.*in \d+ s, it gives up/i);
  await shows("mission", "Goal at 20, 0");
  await look("waiting");
  await shows("outcome", "Gave up");
  await look("gave-up");
  assert.deepEqual(errors, []);

  process.kill(Number(process.argv[3]), "SIGINT");
  await shows("alarm", "The run has ended");
  await page.waitForTimeout(3000);
  await look("ended");
  assert.doesNotMatch(await page.textContent("header"), /operator|may still be moving/);
});
