// Opens the link that is the first argument in Debian's Chromium. With $SCREEWAY_SCREENSHOTS set to a
// folder, each look is saved there at a desktop's, a tablet's and a phone's sizes.
import { chromium } from "playwright-core";

const SIZES = { desktop: [1440, 900], phone: [390, 844], "tablet-upright": [768, 1024], tablet: [1024, 768] };
const PATIENCE_MS = 1000 * (process.env.SCREEWAY_PATIENCE_S ?? 240);
const link = process.argv[2];

export async function ask(route, question = {}) {
  const { origin, hash } = new URL(link);
  const headers = { Authorization: `Bearer ${hash.slice(1)}` };
  return (await fetch(`${origin}/api/${route}`, { method: "POST", headers, body: JSON.stringify(question) })).json();
}

export const state = () => ask("state");

export async function until(holds) {
  for (const limit = Date.now() + PATIENCE_MS; !(await holds()); ) {
    if (Date.now() > limit) throw new Error(`never came true: ${holds}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

// Runs in the page. What a list has scrolled out of sight is not judged.
function layoutFaults() {
  const parts = [...document.querySelectorAll("button, select, #mission, #mode")].filter((part) => part.offsetHeight > 0 && !part.closest("li"));
  const faults = document.documentElement.scrollWidth > innerWidth ? ["the page is too wide"] : [];
  for (const part of parts) {
    const box = part.getBoundingClientRect();
    const frame = part.closest("section, .why, header, footer").getBoundingClientRect();
    const sticksOut = box.left < frame.left - 1 || box.right > frame.right + 1 || box.bottom > frame.bottom + 1 || box.right > innerWidth;
    if (sticksOut || (part.tagName === "BUTTON" && part.scrollWidth > part.clientWidth + 1)) faults.push(`${part.id} is cut`);
    for (const other of parts.filter((one) => one !== part && one.closest("main") === part.closest("main"))) {
      const { left, right, top, bottom } = other.getBoundingClientRect();
      if (Math.min(right - box.left, box.right - left, bottom - box.top, box.bottom - top) > 2) faults.push(`${part.id} overlaps ${other.id}`);
    }
  }
  return faults;
}

export async function withPage(play, address = link) {
  // Nothing but loopback resolves, for the page or for the browser itself.
  const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server", "--disable-gpu"];
  const browser = await chromium.launch({ executablePath: "/usr/bin/chromium", args });
  try {
    const page = await browser.newPage();
    const resize = ([width, height]) => page.setViewportSize({ width, height });
    const errors = [];
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("console", (message) => ["error", "warning"].includes(message.type()) && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(error.stack));
    page.on("request", (request) => new URL(request.url()).origin === new URL(address).origin || errors.push(request.url()));
    await resize(SIZES.tablet);
    await page.goto(address);

    const shows = async (id, text) => {
      const part = page.locator(`#${id}`);
      await part.filter({ hasText: text }).waitFor().catch(async () => {
        throw new Error(`#${id} never showed ${text}, but "${await part.textContent()}"; ${errors}`);
      });
    };
    const look = async (name) => {
      const faults = [];
      for (const [size, pixels] of Object.entries(SIZES)) {
        await resize(pixels);
        await page.waitForTimeout(400);
        faults.push(...(await page.evaluate(layoutFaults)).map((fault) => `${fault} on a ${size}`));
        const folder = process.env.SCREEWAY_SCREENSHOTS;
        if (folder) await page.screenshot({ path: `${folder}/${name}-${size}.png` });
      }
      if (faults.length > 0) throw new Error(`${name}: ${faults.join("; ")}`);
    };
    // The page coordinates of a point that is given in pixels from the map's middle.
    const onMap = async (right, up) => {
      const { x, y, width, height } = await page.locator("#map").boundingBox();
      return [x + width / 2 + right, y + height / 2 - up];
    };
    const clickMap = async (...places) => {
      for (const place of places) await page.mouse.click(...(await onMap(...place)));
    };
    const colours = (id) =>
      page.$eval(id, (canvas) => {
        const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
        copy.drawImage(canvas, 0, 0);
        return [...new Set(new Uint32Array(copy.getImageData(0, 0, canvas.width, canvas.height).data.buffer))];
      });
    await play({ page, errors, shows, look, onMap, clickMap, colours });
  } finally {
    await browser.close();
  }
}
