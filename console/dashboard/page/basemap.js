// The operator's own orthophoto or elevation raster, which the dashboard's daemon draws for each view.

import { bytesOf, LONG_PATIENCE_MS, poll } from "./link.js";

const MOST_PIXELS = 2048;

export class Basemap {
  trouble = "";
  /** @type {Rectangle & {image: ImageBitmap} | undefined} */
  #picture;
  #scale = 0;

  /**
   * @param {import("./camera.js").Camera} camera
   * @param {import("./link.js").Link} link
   */
  constructor(camera, link) {
    const wanted = () => {
      if (!link.state?.has_basemap || this.#serves(camera)) return undefined;
      const view = camera.surroundings();
      const width = Math.round((view.north_east.x_m - view.south_west.x_m) * camera.scale * devicePixelRatio);
      this.#scale = camera.scale;
      return { ...view, width: Math.min(width, MOST_PIXELS) };
    };
    poll("basemap", 400, (view, asked) => this.#take(view, asked), wanted, LONG_PATIENCE_MS);
  }

  isShown() {
    return this.#picture !== undefined;
  }

  /** @param {import("./drawing.js").Pen} pen */
  draw(pen) {
    if (!this.#picture) return;
    const { image, south_west: low, north_east: high } = this.#picture;
    pen.save();
    pen.scale(1, -1);
    pen.drawImage(image, low.x_m, -high.y_m, high.x_m - low.x_m, high.y_m - low.y_m);
    pen.restore();
  }

  /** @param {import("./camera.js").Camera} camera */
  #serves(camera) {
    if (!this.#picture || Math.abs(Math.log(camera.scale / this.#scale)) > 0.3) return false;
    const [had, { south_west: low, north_east: high }] = [this.#picture, camera.bounds()];
    return low.x_m >= had.south_west.x_m && low.y_m >= had.south_west.y_m && high.x_m <= had.north_east.x_m && high.y_m <= had.north_east.y_m;
  }

  /**
   * @param {{webp: string, trouble: string}} view
   * @param {Rectangle} asked
   */
  async #take({ webp, trouble }, asked) {
    this.trouble = trouble;
    const image = webp && (await createImageBitmap(new Blob([bytesOf(webp)])).catch(() => undefined));
    if (image) this.#picture = { ...asked, image };
  }
}
