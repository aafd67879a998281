// What the four views share. Lengths are in metres once a view has set its transform.

import { element } from "./dom.js";

/** @typedef {CanvasRenderingContext2D} Pen */
/** @typedef {{image: HTMLCanvasElement, raster: Raster}} Layer */

const style = getComputedStyle(document.documentElement);

/** @param {string} name A colour variable of style.css, without its dashes. */
export function colour(name) {
  return style.getPropertyValue(`--${name}`).trim();
}

/** @param {string} name */
export function channelsOf(name, opacity = 1) {
  return [...[1, 3, 5].map((at) => parseInt(colour(name).slice(at, at + 2), 16)), 255 * opacity];
}

/** RGBA colours, indexed by Terrain; the last is for free ground with plants. */
export const TERRAIN = [[0, 0, 0, 0], ...["free", "obstacle", "hole", "plants"].map((name) => channelsOf(name))];

/**
 * Clears a canvas, and gives a pen that counts in the page's pixels.
 * @param {string} id
 * @param {string} background
 */
export function begin(id, background) {
  const canvas = /** @type {HTMLCanvasElement} */ (element(id));
  const { clientWidth: width, clientHeight: height } = canvas;
  const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const pen = /** @type {Pen} */ (canvas.getContext("2d"));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.fillStyle = colour(background);
  pen.fillRect(0, 0, width, height);
  pen.lineJoin = pen.lineCap = "round";
  return { pen, width, height };
}

/**
 * @param {{width: number, pixels: string, plants?: string}} picture
 * @param {number[][]} palette Red, green, blue and opacity for each byte.
 */
export function imageOf({ width, pixels, plants = "" }, palette) {
  const bytes = atob(pixels);
  const colours = new Uint32Array(Uint8ClampedArray.from(palette.flat()).buffer);
  const words = new Uint32Array(bytes.length);
  const overgrown = atob(plants);
  for (let k = 0; k < bytes.length; ++k) {
    words[k] = colours[overgrown.charCodeAt(k) ? TERRAIN.length - 1 : bytes.charCodeAt(k)];
  }
  const image = Object.assign(document.createElement("canvas"), { width, height: bytes.length / width });
  image.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(words.buffer), width), 0, 0);
  return image;
}

/**
 * @param {Raster | undefined} raster
 * @param {number[][]} palette
 * @returns {Layer[]} One, or none if the raster is empty.
 */
export function layerOf(raster, palette) {
  return raster?.pixels ? [{ image: imageOf(raster, palette), raster }] : [];
}

/**
 * @param {Pen} pen
 * @param {Layer[]} layers
 */
export function drawLayers(pen, layers, opacity = 1) {
  pen.save();
  pen.globalAlpha = opacity;
  pen.imageSmoothingEnabled = false;
  for (const { image, raster } of layers) {
    const { corner = { x_m: 0, y_m: 0 }, pixel_size_m: size } = raster;
    pen.drawImage(image, corner.x_m, corner.y_m, image.width * size, image.height * size);
  }
  pen.restore();
}

/**
 * @param {Pen} pen
 * @param {Point} centre
 * @param {number} radius
 */
export function circle(pen, centre, radius) {
  pen.beginPath();
  pen.arc(centre.x_m, centre.y_m, radius, 0, 2 * Math.PI);
}

/**
 * @param {Pen} pen
 * @param {Point[]} points
 */
export function trace(pen, points) {
  pen.beginPath();
  for (const point of points) pen.lineTo(point.x_m, point.y_m);
}

/**
 * Strokes the pen's path, with the width and dashes in the page's pixels at any zoom.
 * @param {Pen} pen
 * @param {string} name
 * @param {number} width
 * @param {number[]} dashes
 */
export function stroke(pen, name, width, dashes = []) {
  pen.save();
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.strokeStyle = colour(name);
  pen.lineWidth = width;
  pen.setLineDash(dashes);
  pen.stroke();
  pen.restore();
}

/**
 * @param {Pen} pen
 * @param {string} name
 */
export function fill(pen, name, opacity = 1) {
  pen.globalAlpha = opacity;
  pen.fillStyle = colour(name);
  pen.fill();
  pen.globalAlpha = 1;
}

/**
 * @param {Pen} pen
 * @param {CanvasTextAlign} align
 * @param {number} weight
 */
export function setType(pen, align, weight) {
  Object.assign(pen, { textAlign: align, textBaseline: "middle", font: `${weight} 12px ${style.fontFamily}` });
}

/**
 * Text with a rim, so that it can be read on anything.
 * @param {Pen} pen
 * @param {string} text
 * @param {number} x
 * @param {number} y
 * @param {CanvasTextAlign} align
 */
export function label(pen, text, x, y, align = "left", weight = 600) {
  setType(pen, align, weight);
  Object.assign(pen, { strokeStyle: colour("paper"), fillStyle: colour("ink"), lineWidth: 4 });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/**
 * @param {Pen} pen
 * @param {number} scale Pixels a metre.
 * @param {number} y
 */
export function drawScaleBar(pen, scale, y, longest = 130) {
  const power = 10 ** Math.floor(Math.log10(longest / scale));
  const metres = power * ([5, 2].find((times) => times * power * scale <= longest) ?? 1);
  const [left, right] = [14, 14 + metres * scale];
  trace(pen, [[left, y - 6], [left, y], [right, y], [right, y - 6]].map(([x_m, y_m]) => ({ x_m, y_m })));
  stroke(pen, "paper", 5);
  stroke(pen, "ink", 2);
  label(pen, metres < 1000 ? `${metres} m` : `${metres / 1000} km`, left + 7, y - 12);
}

/**
 * @param {Pen} pen
 * @param {Config["vehicle"]} body
 * @param {Pose} pose
 */
export function drawVehicle(pen, { front_m: front, rear_m: rear, width_m: width }, pose, enlarged = 1) {
  pen.save();
  pen.translate(pose.x_m, pose.y_m);
  pen.rotate(pose.heading_rad);
  pen.scale(enlarged, enlarged);
  pen.beginPath();
  pen.rect(-rear, -width / 2, front + rear, width);
  stroke(pen, "paper", 4);
  fill(pen, "route");
  stroke(pen, "ink", 1.5);
  const nose = 0.85 * front;
  trace(pen, [{ x_m: nose, y_m: 0 }, ...[-0.3, 0.3].map((side) => ({ x_m: nose - 0.7 * width, y_m: side * width }))]);
  fill(pen, "paper");
  pen.restore();
}
