// The page reaches the dashboard through a relay that holds back every byte.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { state, until, withPage } from "./session.js";

const link = new URL(process.argv[2]);
let delayMs = 200; // Each way.

const relay = createServer((near) => {
  const far = connect(link.port, link.hostname);
  for (const [from, to] of [[near, far], [far, near]]) {
    let earlier = Promise.resolve();
    const later = (act) => {
      const delay = new Promise((resolve) => setTimeout(resolve, delayMs));
      earlier = earlier.then(() => delay).then(act);
    };
    from.setNoDelay().on("error", () => {});
    from.on("data", (bytes) => later(() => to.write(bytes)));
    from.on("close", () => later(() => to.destroy()));
  }
});
await once(relay.listen(0, "127.0.0.1"), "listening");

await withPage(async ({ page, shows, look }) => {
  await shows("mode", "Autonomous");
  await page.click("#manual");
  await shows("brakes", /brakes within (0\.9|1\.0) s/);
  // A busy computer may make the link too slow for a moment, and the key must then be pressed anew.
  await until(async () => {
    const { pose } = await state();
    if (pose.speed_m_s === 0) await page.keyboard.up("ArrowUp");
    await page.keyboard.down("ArrowUp");
    await page.waitForTimeout(1000);
    return pose.speed_m_s > 1.4 && pose.x_m > 6;
  });
  delayMs = 600;
  await shows("slow-link", "too slow");
  await until(async () => (await state()).pose.speed_m_s === 0);
  await look("slow-link");
  await page.click("#stop");
  await shows("mode", "Stopped");
}, `http://127.0.0.1:${relay.address().port}/${link.hash}`);
relay.close();
