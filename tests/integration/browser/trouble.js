// The arguments are the link, a daemon's name, and the process ids of the bridge and the dashboard.
import assert from "node:assert/strict";
import { withPage } from "./session.js";

const [link, name, bridge, dashboard] = process.argv.slice(2);

await withPage(async ({ page, errors, shows, look }) => {
  await page.click("#tab-health");
  await shows("parts", name);
  assert.equal(await page.locator("#parts img").count(), 0);
  await shows("health-sum", "1 in trouble");

  process.kill(Number(bridge), "SIGSTOP");
  await shows("alarm", "The vehicle is not heard");
  await shows("mode", "Unknown");
  await look("lost");
  process.kill(Number(bridge), "SIGCONT");
  await shows("mode", "Autonomous");
  assert.deepEqual(errors, []);

  // The page repeats an unanswered stop until the dashboard has been restarted.
  process.kill(Number(dashboard), "SIGSTOP");
  await page.keyboard.press("Escape");
  await shows("alarm", "No connection");
  await shows("mode", "Stopped");

  // Imitates a tab that was left open from an earlier run.
  await page.evaluate(() => history.replaceState(null, "", "#earlier"));
  await shows("alarm", "needs the new link");
  await page.goto(link.split("#")[0]);
  await shows("alarm", "token");
});
